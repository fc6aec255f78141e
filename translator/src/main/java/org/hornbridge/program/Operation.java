package org.hornbridge.program;

import java.util.List;
import java.util.Map;
import org.hornbridge.catalog.Name;
import org.hornbridge.diagnostic.Span;
import org.jspecify.annotations.Nullable;

/** What one part of a {@link Chain} does. Those that only change something give the status OK. */
public sealed interface Operation {
  /** What must hold of a query's rows. The rows are then not shown. */
  enum Assertion {
    NOTHING,
    NONE,
    SOME
  }

  /**
   * Runs the one query of a program, if there is a program.
   *
   * @param timeoutMillis 0 for none
   * @param sleepMillis how long to wait afterwards
   */
  record Ask(
      @Nullable Program program,
      Assertion assertion,
      @Nullable Store store,
      long timeoutMillis,
      long sleepMillis,
      Span span)
      implements Operation {}

  /** Shows the plan of a program. */
  record Explain(Program program) implements Operation {}

  /** Gives rows that are known already. */
  record Show(List<String> columns, List<List<@Nullable Object>> rows) implements Operation {}

  /** Drops tables. */
  record Remove(List<Name> tables, Span span) implements Operation {}

  /** Renames tables, one after another. */
  record Rename(List<Map.Entry<Name, Name>> tables, Span span) implements Operation {}

  /** Creates an index, or drops it if there are no columns. */
  record Index(Name table, Name index, List<Name> columns, Span span) implements Operation {}

  /** Lists the statements that are running. */
  record Running() implements Operation {}

  /** Cancels one of those. */
  record Kill(long id) implements Operation {}
}
