package org.hornbridge.session;

import static java.util.stream.Collectors.joining;

import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.hornbridge.algebra.Column;
import org.hornbridge.backend.RowCursor;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.program.Program;
import org.hornbridge.program.Query;
import org.hornbridge.program.QueryDestination;
import org.hornbridge.value.ValueText;

/** Finds a program's invariants, and builds the error for one that is violated. */
public final class InvariantQueries {
  private static final int MAX_SHOWN = 3;

  private InvariantQueries() {}

  /** The queries of a program that stand for its invariants. */
  public static List<Query> of(Program program) {
    return program.queries().stream()
        .filter(query -> query.destination() instanceof QueryDestination.InvariantCheck)
        .toList();
  }

  /** Throws if the query of an invariant gave a row. */
  public static void requireNoViolation(Query query, Command.Heading heading, RowCursor rows)
      throws SQLException {
    QueryDestination.InvariantCheck forbidden =
        (QueryDestination.InvariantCheck) query.destination();
    List<Column> columns = heading.columns();
    List<String> cases = new ArrayList<>();
    try (rows) {
      while (cases.size() <= MAX_SHOWN && rows.next()) {
        cases.add(
            cases.size() == MAX_SHOWN
                ? "and more"
                : IntStream.range(0, columns.size())
                    .mapToObj(i -> columns.get(i).name() + " = " + ValueText.brief(rows.get(i)))
                    .collect(joining(", ")));
      }
    }
    // A relation without columns is shown as one truth value.
    boolean bare = query.order().isEmpty();
    if (bare ? cases.equals(List.of("holds = true")) : !cases.isEmpty()) {
      throw new DatalogException(
          ErrorKind.INVARIANT,
          forbidden.span(),
          "the invariant "
              + forbidden.invariant()
              + " is violated"
              + (bare ? "" : " for " + String.join("; ", cases)),
          null);
    }
  }
}
