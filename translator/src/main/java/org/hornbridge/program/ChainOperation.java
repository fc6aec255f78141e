package org.hornbridge.program;

import java.util.List;
import java.util.Map;
import org.hornbridge.catalog.Identifier;
import org.hornbridge.diagnostic.Span;
import org.jspecify.annotations.Nullable;

/**
 * The operation that one link of a {@link QueryChain} performs. Those that only make changes return
 * the status OK.
 */
public sealed interface ChainOperation {
  /** What must hold of a query's rows. The rows are then not shown. */
  enum Assertion {
    UNCHECKED,
    NONE,
    SOME
  }

  /**
   * Runs the one query of a program, if there is a program.
   *
   * @param timeoutMillis 0 for none
   * @param sleepMillis how long to wait afterwards
   */
  record RunQuery(
      @Nullable Program program,
      Assertion assertion,
      @Nullable KeyedMutation mutation,
      long timeoutMillis,
      long sleepMillis,
      Span span)
      implements ChainOperation {}

  /** Shows the plan of a program. */
  record Explain(Program program) implements ChainOperation {}

  /** Returns precomputed rows. */
  record ShowRows(List<String> columns, List<List<@Nullable Object>> rows)
      implements ChainOperation {}

  /** Drops tables. */
  record DropTables(List<Identifier> tables, Span span) implements ChainOperation {}

  /** Renames tables, one after another. */
  record RenameTables(List<Map.Entry<Identifier, Identifier>> tables, Span span)
      implements ChainOperation {}

  /** Creates an index, or drops it if there are no columns. */
  record Index(Identifier table, Identifier index, List<Identifier> columns, Span span)
      implements ChainOperation {}

  /** Lists the statements that are running. */
  record ListRunning() implements ChainOperation {}

  /** Cancels a running statement. */
  record Kill(long id) implements ChainOperation {}
}
