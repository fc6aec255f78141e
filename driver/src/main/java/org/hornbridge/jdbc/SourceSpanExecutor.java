package org.hornbridge.jdbc;

import java.sql.SQLException;
import org.hornbridge.diagnostic.Span;
import org.jspecify.annotations.Nullable;

/** Lets the command line run part of a file, so that messages name the file and its lines. */
public interface SourceSpanExecutor {
  /** As {@link Statement#execute}. Without {@code mayBeSql}, the text is a program in any case. */
  boolean execute(Span text, boolean mayBeSql) throws SQLException;

  /** How far a running program has got, or null. Any thread may ask. */
  @Nullable String progress();
}
