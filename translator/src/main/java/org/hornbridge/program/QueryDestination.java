package org.hornbridge.program;

import java.io.IOException;
import java.util.Iterator;
import java.util.List;
import org.hornbridge.diagnostic.Span;
import org.jspecify.annotations.Nullable;

/** Where the rows of a query go: to a result set, a table, an invariant check or an export. */
public sealed interface QueryDestination {
  QueryDestination RESULT = new Result();

  /** The rows are returned as a result set. */
  record Result() implements QueryDestination {}

  /**
   * The rows are inserted into a table unless already present, or are deleted from it.
   *
   * @param arguments the arguments of the target atom. The rows have a value for each that is not a
   *     wildcard.
   * @param isFact whether the values are literals, in which case later writes may need wider types
   *     than theirs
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

  /** The query must have no rows. Each row is a violation of the invariant. */
  record InvariantCheck(String invariant, Span span) implements QueryDestination {}

  /** The rows are written to a file or the console. */
  record Export(Exporter exporter) implements QueryDestination {}

  /** Writes all the rows of a query. */
  interface Exporter {
    void write(Iterator<List<@Nullable Object>> rows) throws IOException;
  }
}
