package org.hornbridge.differential;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.hornbridge.differential.RandomProgram.Atom;
import org.hornbridge.differential.RandomProgram.Clause;
import org.hornbridge.differential.RandomProgram.Comparison;
import org.hornbridge.differential.RandomProgram.Derived;
import org.hornbridge.differential.RandomProgram.Sum;
import org.hornbridge.differential.RandomProgram.Table;
import org.hornbridge.differential.RandomProgram.Variable;

/**
 * Makes random programs for the best path: left-linear, right-linear, non-linear, and near misses.
 * Weights and nodes may be NULL. A weight may improve a path only if the graph has no cycle.
 */
final class PathProgramMaker {
  private static final Variable A = new Variable("A");
  private static final Variable B = new Variable("B");
  private static final Variable C = new Variable("C");
  private static final Variable D = new Variable("D");
  private static final Variable E = new Variable("E");
  private static final Variable TOTAL = new Variable("Total");

  private PathProgramMaker() {}

  static RandomProgram make(Random random) {
    boolean isMin = random.nextBoolean();
    boolean isAcyclic = !isMin || random.nextBoolean();
    List<Table> tables = List.of(graph("t0", isAcyclic, random), graph("t1", isAcyclic, random));
    List<Clause> clauses = new ArrayList<>();
    for (int i = random.nextInt(2); i >= 0; i--) {
      Object weight = random.nextInt(5) == 0 ? BigDecimal.ONE : D;
      clauses.add(
          new Clause(
              List.of(A, B, weight), List.of(atom(table(random), A, B, D)), List.of(), List.of()));
    }
    for (int i = random.nextInt(4) / 3; i >= 0; i--) {
      clauses.add(step(random));
    }
    return new RandomProgram(
        tables,
        List.of(
            new Derived(
                "r0",
                0,
                List.of(false, false, false),
                List.of("", "", isMin ? "min" : "max"),
                clauses)));
  }

  private static Clause step(Random random) {
    int form = random.nextInt(3);
    List<Atom> atoms =
        List.of(
            atom(form == 0 ? table(random) : "r0", A, B, form == 0 ? E : D),
            atom(form == 1 ? table(random) : "r0", B, C, form == 0 ? D : E));
    Object increment = random.nextInt(6) == 0 ? BigDecimal.ONE : E;
    List<Comparison> tests =
        random.nextInt(5) == 0
            ? List.of(
                new Comparison(
                    List.of(A, B, C).get(random.nextInt(3)), "!=", BigDecimal.valueOf(2)))
            : List.of();
    return new Clause(List.of(A, C, TOTAL), atoms, List.of(new Sum(TOTAL, D, increment)), tests);
  }

  private static String table(Random random) {
    return random.nextInt(4) == 0 ? "t1" : "t0";
  }

  private static Atom atom(String relation, Object... terms) {
    return new Atom(relation, List.of(terms), false);
  }

  private static Table graph(String name, boolean isAcyclic, Random random) {
    String type = List.of("INT", "INT", "BIGINT", "DECIMAL(4, 1)").get(random.nextInt(4));
    List<List<Object>> rows = new ArrayList<>();
    for (int i = random.nextInt(4, 16); i > 0; i--) {
      int from = random.nextInt(5);
      int to = isAcyclic ? random.nextInt(from + 1, 6) : random.nextInt(6);
      int weight = random.nextInt(isAcyclic ? -9 : 0, 10);
      rows.add(
          Stream.of(
                  BigDecimal.valueOf(from),
                  BigDecimal.valueOf(to),
                  BigDecimal.valueOf(weight, type.startsWith("D") ? 1 : 0))
              .<Object>map(value -> random.nextInt(14) == 0 ? null : value)
              .toList());
    }
    return new Table(name, List.of("INT", "INT", type), rows);
  }
}
