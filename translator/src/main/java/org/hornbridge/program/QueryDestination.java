package org.hornbridge.program;

import java.io.IOException;
import java.util.Iterator;
import java.util.List;
import org.hornbridge.diagnostic.Span;
import org.jspecify.annotations.Nullable;

/** What becomes of the rows that a query asks for. */
public sealed interface QueryDestination {
  QueryDestination RESULT = new Result();

  /** They are a result set. */
  record Result() implements QueryDestination {}

  /**
   * They are added to a table that lacks them, or deleted from it.
   *
   * @param arguments what the statement says of the table's columns. The rows have a value for each
   *     that is not a wildcard.
   * @param isFact whether the values are written out, so that later ones may well be larger
   * @param indexes the columns of each further index that the table gets if it must be created
   */
  record Change(
      boolean inserts,
      RelationName.Named table,
      List<Literal.Argument> arguments,
      boolean isFact,
      List<List<Integer>> indexes)
      implements QueryDestination {
    public Change(
        boolean inserts,
        RelationName.Named table,
        List<Literal.Argument> arguments,
        boolean isFact) {
      this(inserts, table, arguments, isFact, List.of());
    }
  }

  /** There must be none. Each holds values for which an invariant fails. */
  record Forbidden(String invariant, Span span) implements QueryDestination {}

  /** They are written out, to a file or the console. */
  record Export(Exporter exporter) implements QueryDestination {}

  /** Writes all the rows of a query. */
  interface Exporter {
    void write(Iterator<List<@Nullable Object>> rows) throws IOException;
  }
}
