package org.hornbridge.session;

import static java.util.stream.Collectors.joining;

import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.hornbridge.algebra.Column;
import org.hornbridge.backend.Cursor;
import org.hornbridge.budget.Budget;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.Fault;
import org.hornbridge.link.Linker;
import org.hornbridge.program.Destination;
import org.hornbridge.program.Program;
import org.hornbridge.program.Query;
import org.hornbridge.value.ValueText;
import org.jspecify.annotations.Nullable;

/** Checks the invariants of the stored rule sets, and words the error for any invariant. */
public final class Invariants {
  private static final int MOST_SHOWN = 3;
  private final Session session;
  private @Nullable Schema schema;
  private List<PreparedProgram> programs = List.of();

  Invariants(Session session) {
    this.session = session;
  }

  /** The queries of a program that stand for its invariants. */
  public static List<Query> of(Program program) {
    return program.queries().stream()
        .filter(query -> query.destination() instanceof Destination.Forbidden)
        .toList();
  }

  /** Throws if the query of an invariant gave a row. */
  public static void requireNone(Query query, Command.Heading heading, Cursor rows)
      throws SQLException {
    Destination.Forbidden forbidden = (Destination.Forbidden) query.destination();
    List<Column> columns = heading.columns();
    List<String> cases = new ArrayList<>();
    try (rows) {
      while (cases.size() <= MOST_SHOWN && rows.next()) {
        cases.add(
            cases.size() == MOST_SHOWN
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
          Fault.INVARIANT,
          forbidden.span(),
          "the invariant "
              + forbidden.invariant()
              + " is violated"
              + (bare ? "" : " for " + String.join("; ", cases)),
          null);
    }
  }

  void check(Budget budget) throws SQLException {
    // Two transactions that each keep an invariant may break it together, so they take turns.
    session.ruleStore().awaitTurn();
    Schema current = session.schema();
    if (!current.equals(schema)) {
      programs =
          current.sets().stream()
              .filter(set -> !set.invariants().isEmpty())
              .map(current::parse)
              .map(
                  set ->
                      new PreparedProgram(
                          Linker.link(set, current)
                              .program()
                              .withQueries(of(set.program().inScope(set.scope()))),
                          session))
              .toList();
      schema = current;
    }
    for (PreparedProgram program : programs) {
      PreparedProgram.Bound bound = program.bind(current, List.of());
      List<Cursor> cursors = bound.run(budget, warning -> {});
      try {
        for (int i = 0; i < cursors.size(); i++) {
          requireNone(
              program.program().queries().get(i),
              bound.compiled().headings().get(i),
              cursors.get(i));
        }
      } finally {
        for (Cursor cursor : cursors) {
          cursor.close();
        }
      }
    }
  }
}
