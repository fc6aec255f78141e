package org.hornbridge.differential;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.hornbridge.differential.RandomProgram.Derived;
import org.hornbridge.differential.RandomProgram.Variable;
import org.hornbridge.driver.TestDatabase;

/** Random programs. -Djqwik.tries.default=10000 makes it run longer. */
class DifferentialTest {
  @Provide
  Arbitrary<RandomProgram> programs() {
    return Arbitraries.randomValue(ProgramMaker::make);
  }

  @Property(seed = "1")
  void enginesAgreeWithTheDefinitionInAnyOrder(
      @ForAll("programs") RandomProgram program, @ForAll Random random) throws SQLException {
    NaiveEvaluator expected = new NaiveEvaluator(program);
    List<Question> questions =
        program.relations().stream().map(relation -> Question.about(relation, random, 0)).toList();
    try (TestDatabase memory =
            TestDatabase.open("engine=memory").run(program.setUp().toArray(String[]::new));
        TestDatabase database = new TestDatabase(memory.url() + ";engine=database")) {
      for (TestDatabase engine : List.of(memory, memory, database)) {
        check(engine, program.rules(random), questions, expected);
      }
    }
  }

  @Property(seed = "2")
  void demandThreadsAndCachesChangeNoAnswer(
      @ForAll("programs") RandomProgram program, @ForAll Random random) throws SQLException {
    String rules = program.rules(random);
    try (TestDatabase reader =
            TestDatabase.open("engine=memory;threads=3")
                .run(program.setUp().toArray(String[]::new));
        TestDatabase writer = reader.another();
        TestDatabase database =
            new TestDatabase(reader.url().replace("engine=memory", "engine=database"))) {
      for (RandomProgram.Table table : program.tables()) {
        if (random.nextBoolean() && !table.types().isEmpty()) {
          writer.run(
              "CREATE INDEX ON "
                  + table.name()
                  + " (c"
                  + random.nextInt(table.types().size())
                  + ")");
        }
      }
      // One at a time, for a relation that any query wants whole is not restricted for another.
      List<Question> questions =
          program.relations().stream()
              .map(relation -> Question.about(relation, random, 0.6))
              .toList();
      RandomProgram state = program;
      for (int round = 0; round < 3; round++) {
        NaiveEvaluator expected = new NaiveEvaluator(state);
        for (Question question : questions) {
          check(reader, rules, List.of(question), expected);
        }
        if (round == 0) {
          check(
              database, rules, List.of(questions.get(random.nextInt(questions.size()))), expected);
        }
        state = rewriteOneTable(state, random.nextBoolean() ? reader : writer, random);
      }
    }
  }

  /** Replaces a table's rows by mixtures of the old ones. */
  private static RandomProgram rewriteOneTable(
      RandomProgram state, TestDatabase database, Random random) throws SQLException {
    List<RandomProgram.Table> tables = new ArrayList<>(state.tables());
    int chosen = random.nextInt(tables.size());
    RandomProgram.Table old = tables.get(chosen);
    List<List<Object>> rows =
        old.rows().stream()
            .map(
                row ->
                    IntStream.range(0, row.size())
                        .mapToObj(i -> old.rows().get(random.nextInt(old.rows().size())).get(i))
                        .toList())
            .toList();
    database.run("DELETE FROM " + old.name());
    for (List<Object> row : rows) {
      database.run("INSERT INTO " + old.name() + " VALUES " + RandomProgram.terms(row));
    }
    tables.set(chosen, new RandomProgram.Table(old.name(), old.types(), rows));
    return new RandomProgram(tables, state.relations());
  }

  /** A query on one relation, with a value for some of its columns. */
  record Question(String relation, List<Object> terms) {
    static Question about(Derived relation, Random random, double boundShare) {
      return new Question(
          relation.name(),
          IntStream.range(0, relation.isText().size())
              .mapToObj(
                  i ->
                      random.nextDouble() < boundShare
                          ? ProgramMaker.value(relation.isText().get(i), false, random)
                          : new Variable("V" + i))
              .toList());
    }

    String text() {
      return "?- " + relation + RandomProgram.terms(terms) + ".\n";
    }

    List<List<Object>> answer(NaiveEvaluator expected) {
      List<Integer> free =
          IntStream.range(0, terms.size())
              .filter(i -> terms.get(i) instanceof Variable)
              .boxed()
              .toList();
      List<List<Object>> rows =
          expected.rows(relation).stream()
              .filter(
                  row ->
                      IntStream.range(0, terms.size())
                          .allMatch(
                              i ->
                                  free.contains(i)
                                      || NaiveEvaluator.canonical(terms.get(i)).equals(row.get(i))))
              .map(row -> free.stream().map(row::get).toList())
              .toList();
      return free.isEmpty() ? List.of(List.of(!rows.isEmpty())) : rows;
    }
  }

  static void check(
      TestDatabase database, String rules, List<Question> questions, NaiveEvaluator expected)
      throws SQLException {
    String text = rules + questions.stream().map(Question::text).collect(joining());
    try (Statement statement = database.connection().createStatement()) {
      statement.execute(text);
      for (Question question : questions) {
        assertThat(rows(statement.getResultSet()))
            .as("%s on %s in\n%s", question.text(), database.url(), text)
            .containsExactlyInAnyOrderElementsOf(question.answer(expected));
        statement.getMoreResults();
      }
    }
  }

  static List<List<Object>> rows(ResultSet result) throws SQLException {
    List<List<Object>> rows = new ArrayList<>();
    int width = result.getMetaData().getColumnCount();
    while (result.next()) {
      List<Object> row = new ArrayList<>();
      for (int column = 1; column <= width; column++) {
        row.add(NaiveEvaluator.canonical(result.getObject(column)));
      }
      rows.add(row);
    }
    return rows;
  }
}
