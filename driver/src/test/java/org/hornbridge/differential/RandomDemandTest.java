package org.hornbridge.differential;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigDecimal;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.hornbridge.differential.RandomProgram.Atom;
import org.hornbridge.differential.RandomProgram.Clause;
import org.hornbridge.differential.RandomProgram.Table;
import org.hornbridge.differential.RandomProgram.Variable;
import org.hornbridge.driver.TestDatabase;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Random questions of several atoms, with constants, on random programs. -Ddemand.seeds=2000 makes
 * it run longer.
 */
class RandomDemandTest {
  private static final int QUESTIONS = 6;

  /**
   * This query takes more than the first plan's first allowance, so that a rival gives the answer.
   */
  private static final String PADDING = "?- padding(X).";

  static IntStream seeds() {
    return IntStream.range(0, Integer.getInteger("demand.seeds", 30));
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void everyPlanAgreesWithTheDefinition(int seed) throws SQLException {
    Random random = new Random(seed * 7919L);
    RandomProgram program =
        switch (seed % 3) {
          case 0 -> ProgramMaker.make(random);
          case 1 -> PathProgramMaker.make(random);
          default ->
              new RandomProgram(
                  sparse(ConnectedProgramMaker.component(random)),
                  ConnectedProgramMaker.rules(random));
        };
    NaiveEvaluator model = new NaiveEvaluator(program);
    try (TestDatabase memory =
            TestDatabase.open("engine=memory;cache=off")
                .run(program.setUp().toArray(String[]::new))
                .run("CREATE TABLE padding AS SELECT x FROM SYSTEM_RANGE(1, 1100)");
        TestDatabase database =
            new TestDatabase(memory.url().replace("engine=memory", "engine=database"))) {
      for (int i = 0; i < QUESTIONS; i++) {
        Clause question = question(program, model, random);
        Set<List<Object>> expected =
            model.matches(question).stream()
                .map(
                    match ->
                        question.head().stream()
                            .map(term -> NaiveEvaluator.value(term, match))
                            .toList())
                .collect(Collectors.toSet());
        String rules = program.rules(random);
        String head = RandomProgram.terms(question.head());
        check(memory, rules + "?- " + body(question), expected);
        check(memory, rules + "?- " + body(question) + PADDING, expected);
        check(memory, rules + "q" + head + " :- " + body(question) + "?- q" + head + ".", expected);
        if (i == 0) {
          check(database, rules + "?- " + body(question), expected);
        }
      }
    }
  }

  private static List<Table> sparse(List<Table> tables) {
    return tables.stream()
        .map(
            table ->
                new Table(table.name(), table.types(), table.rows().stream().limit(14).toList()))
        .toList();
  }

  /**
   * Its head has its variables in the order of their first use. Its constants come from real rows,
   * so that it often has an answer.
   */
  private static Clause question(RandomProgram program, NaiveEvaluator model, Random random) {
    Map<String, List<Boolean>> shapes = new LinkedHashMap<>();
    program
        .tables()
        .forEach(
            table ->
                shapes.put(table.name(), table.types().stream().map("VARCHAR"::equals).toList()));
    program.relations().forEach(relation -> shapes.put(relation.name(), relation.isText()));
    List<String> names = List.copyOf(shapes.keySet());
    List<Object> variables = new ArrayList<>();
    List<Atom> atoms = new ArrayList<>();
    for (int left = random.nextInt(4); left >= 0; left--) {
      String name =
          names.get(random.nextInt(left == 0 ? program.tables().size() : 0, names.size()));
      List<List<Object>> rows = List.copyOf(model.rows(name));
      List<Object> row = rows.isEmpty() ? null : rows.get(random.nextInt(rows.size()));
      boolean negated = left == 0 && !atoms.isEmpty() && random.nextInt(3) == 0;
      List<Object> earlier =
          variables.stream().filter(each -> ((Variable) each).name().startsWith("N")).toList();
      List<Object> terms = new ArrayList<>();
      for (boolean isText : shapes.get(name)) {
        Object value = row == null ? null : row.get(terms.size());
        if (value != null && random.nextInt(10) < (atoms.isEmpty() ? 4 : 1)) {
          terms.add(
              value instanceof BigDecimal number ? new BigDecimal(number.toPlainString()) : value);
        } else if (!isText && !earlier.isEmpty() && random.nextInt(10) < 6) {
          terms.add(earlier.get(random.nextInt(earlier.size())));
        } else if (negated) {
          terms.add(new Variable("_"));
        } else {
          variables.add(new Variable((isText ? "T" : "N") + variables.size()));
          terms.add(variables.get(variables.size() - 1));
        }
      }
      atoms.add(new Atom(name, terms, negated));
    }
    return new Clause(variables, atoms, List.of(), List.of());
  }

  private static String body(Clause question) {
    return question.atoms().stream()
        .map(
            atom ->
                (atom.negated() ? "not " : "")
                    + atom.relation()
                    + RandomProgram.terms(atom.terms()))
        .collect(joining(", ", "", ".\n"));
  }

  private static void check(TestDatabase database, String text, Set<List<Object>> expected)
      throws SQLException {
    try (Statement statement = database.connection().createStatement()) {
      statement.execute(text);
      List<List<Object>> rows = new ArrayList<>(DifferentialTest.rows(statement.getResultSet()));
      // A question without variables has one row, which says whether it holds.
      rows.removeIf(List.of(false)::equals);
      rows.replaceAll(row -> row.equals(List.of(true)) ? List.of() : row);
      assertThat(rows)
          .as("on %s in%n%s", database.url(), text)
          .containsExactlyInAnyOrderElementsOf(expected);
    }
  }
}
