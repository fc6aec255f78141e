package org.hornbridge.differential;

import static org.assertj.core.api.Assertions.assertThat;

import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.hornbridge.differential.RandomProgram.Atom;
import org.hornbridge.differential.RandomProgram.Clause;
import org.hornbridge.differential.RandomProgram.Comparison;
import org.hornbridge.differential.RandomProgram.Derived;
import org.hornbridge.differential.RandomProgram.Sum;
import org.hornbridge.differential.RandomProgram.Table;
import org.hornbridge.differential.RandomProgram.Variable;
import org.hornbridge.driver.TestDatabase;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Random joins with inequalities, constants and unused columns, on tables that are large and skewed
 * enough for sorted indexes, selections, projections and sampled join orders. -Dpaths.seeds=2000
 * makes it run longer.
 */
class AccessPathsTest {
  private static final List<String> INEQUALITIES = List.of("<", "<=", ">", ">=");
  private static final Variable ANY = new Variable("_");
  private static final int TAGS = 6;

  private Random random;
  private String type;
  private int domain;

  static IntStream seeds() {
    return IntStream.range(0, Integer.getInteger("paths.seeds", 18));
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void agreesWithTheDefinition(int seed) throws SQLException {
    random = new Random(seed * 7919L);
    type = List.of("INT", "BIGINT", "VARCHAR").get(seed % 3);
    boolean isRecursive = seed % 2 == 0;
    domain = isRecursive ? 8 : 60;
    List<Derived> relations = new ArrayList<>(List.of(isRecursive ? recursion() : copy()));
    for (int i = 1; i <= 4; i++) {
      relations.add(join("r" + i));
    }
    RandomProgram program =
        new RandomProgram(
            List.of(
                table("s"),
                table("t"),
                new Table(
                    "one",
                    List.of(type),
                    List.of(Arrays.asList(seed % 7 == 6 ? null : value(random.nextInt(TAGS)))))),
            relations);
    NaiveEvaluator model = new NaiveEvaluator(program);
    try (TestDatabase database =
            TestDatabase.open("engine=memory;threads=" + (1 + seed % 5))
                .run(program.setUp().toArray(String[]::new));
        Statement statement = database.connection().createStatement()) {
      String rules = program.rules(random);
      // Later questions meet the tables and indexes that earlier ones left in the cache.
      for (Derived relation : relations) {
        String text =
            rules
                + "?- "
                + relation.name()
                + (relation.isText().size() == 3 ? "(A, B, C)." : "(A, B).");
        assertThat(new HashSet<>(DifferentialTest.rows(statement.executeQuery(text))))
            .as(text)
            .isEqualTo(new HashSet<>(model.rows(relation.name())));
      }
    }
  }

  private Table table(String name) {
    List<List<Object>> rows = new ArrayList<>();
    while (rows.size() < 270) {
      List<Object> row = Arrays.asList(value(random.nextInt(TAGS)), valueOrNull(), valueOrNull());
      rows.addAll(Collections.nCopies(random.nextInt(12) == 0 ? 6 : 1, row));
    }
    return new Table(name, Collections.nCopies(3, type), rows);
  }

  private Object valueOrNull() {
    int kind = random.nextInt(20);
    return kind == 0 ? null : value(kind < 4 ? 3 : random.nextInt(domain));
  }

  /** A BIGINT or a text is not its own code, and its code says nothing of its order. */
  private Object value(int number) {
    return type.equals("VARCHAR")
        ? "v" + (100 + number)
        : NaiveEvaluator.canonical(type.equals("INT") ? number - 2L : (number - 2L) << 32);
  }

  private Derived copy() {
    List<Object> all = List.of(variable(0), variable(1), variable(2));
    return relation(
        "r",
        0,
        List.of("", "", ""),
        List.of(new Clause(all, List.of(new Atom("s", all, false)), List.of(), List.of())));
  }

  /**
   * The first column tags the rows, so that the selections and sorted indexes grow between rounds.
   */
  private Derived recursion() {
    List<Clause> clauses = new ArrayList<>(copy().clauses());
    for (int i = 0; i < 3; i++) {
      List<Atom> atoms =
          List.of(
              new Atom(
                  "r",
                  List.of(value(random.nextInt(TAGS)), variable(0), i == 0 ? ANY : variable(1)),
                  false),
              new Atom("r", List.of(value(random.nextInt(TAGS)), variable(2), variable(3)), false));
      List<Comparison> comparisons = new ArrayList<>(List.of(inequality(variable(0), variable(2))));
      if (i > 0) {
        comparisons.add(inequality(variable(1), variable(1 + i)));
      }
      clauses.add(
          new Clause(
              List.of(value(random.nextInt(TAGS)), variable(2), variable(0)),
              atoms,
              List.of(),
              comparisons));
    }
    return relation("r", 0, List.of("", "", ""), clauses);
  }

  private Derived join(String name) {
    Object key = List.of(ANY, variable(4), value(random.nextInt(TAGS))).get(random.nextInt(3));
    List<Atom> atoms =
        new ArrayList<>(
            List.of(
                new Atom(
                    "r", List.of(key == ANY ? value(1) : key, variable(0), variable(1)), false),
                new Atom("t", List.of(key, variable(2), variable(3)), false)));
    List<Sum> sums = new ArrayList<>();
    List<Comparison> comparisons = new ArrayList<>(List.of(inequality(variable(0), variable(2))));
    int shape = random.nextInt(6);
    if (shape < 2) {
      comparisons.add(inequality(variable(shape), variable(2 + random.nextInt(2))));
    } else if (shape < 4 && !type.equals("VARCHAR")) {
      sums.add(new Sum(variable(5), variable(shape == 2 ? 0 : 2), value(5)));
      comparisons.add(inequality(variable(5), variable(shape == 2 ? 2 : 0)));
    } else if (shape == 4) {
      atoms.set(1, new Atom("t", List.of(key, variable(2), variable(1)), false));
      atoms.add(new Atom("s", List.of(ANY, variable(2), variable(3)), false));
    }
    if (random.nextInt(3) == 0) {
      atoms.add(new Atom("s", List.of(value(2), variable(2), ANY), true));
    }
    if (key.equals(variable(4)) && random.nextBoolean()) {
      atoms.add(new Atom("one", List.of(key), false));
    }
    List<String> aggregates =
        type.equals("VARCHAR") ? List.of("") : List.of("", "min", "max", "count_distinct");
    List<Object> head =
        List.of(variable(random.nextInt(2)), variable(random.nextInt(4) == 0 ? 3 : 2));
    return relation(
        name,
        1,
        List.of("", aggregates.get(random.nextInt(aggregates.size()))),
        List.of(new Clause(head, atoms, sums, comparisons)));
  }

  private Derived relation(
      String name, int stratum, List<String> aggregates, List<Clause> clauses) {
    return new Derived(
        name,
        stratum,
        Collections.nCopies(aggregates.size(), type.equals("VARCHAR")),
        aggregates,
        clauses);
  }

  private Comparison inequality(Object left, Object right) {
    String operator = INEQUALITIES.get(random.nextInt(INEQUALITIES.size()));
    return random.nextBoolean()
        ? new Comparison(left, operator, right)
        : new Comparison(right, operator, left);
  }

  private static Variable variable(int number) {
    return new Variable("X" + number);
  }
}
