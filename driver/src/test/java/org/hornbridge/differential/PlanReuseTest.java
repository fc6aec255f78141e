package org.hornbridge.differential;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigDecimal;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.sql.Types;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.hornbridge.differential.DifferentialTest.Question;
import org.hornbridge.differential.RandomProgram.Derived;
import org.hornbridge.differential.RandomProgram.Table;
import org.hornbridge.differential.RandomProgram.Variable;
import org.hornbridge.driver.TestDatabase;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** A prepared query keeps its join plans, which must hold for other parameters and other rows. */
class PlanReuseTest {
  static IntStream seeds() {
    return IntStream.range(0, Integer.getInteger("reuse.seeds", 40));
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void agreesWithTheDefinitionAsRowsAndParametersChange(int seed) throws SQLException {
    Random random = new Random(seed * 7919L);
    RandomProgram program = ProgramMaker.make(random);
    Derived relation = program.relations().get(program.relations().size() - 1);
    List<Object> terms = Question.about(relation, random, 0.5).terms();
    String text =
        program.rules(random)
            + new Question(
                    relation.name(),
                    terms.stream()
                        .<Object>map(term -> term instanceof Variable ? term : new Variable("?"))
                        .toList())
                .text();
    try (TestDatabase database =
        TestDatabase.open("engine=memory;cache=" + (seed % 2 == 0 ? "on" : "off"))
            .run(program.setUp().toArray(String[]::new))) {
      for (Table table : program.tables()) {
        if (random.nextBoolean()) {
          database.run("CREATE INDEX ON " + table.name() + " (c0)");
        }
      }
      try (PreparedStatement query = database.connection().prepareStatement(text)) {
        for (int round = 0; round < 8; round++) {
          List<Table> tables = new ArrayList<>();
          for (Table table : program.tables()) {
            // The first plans are made for tables without NULL.
            tables.add(refill(database, table, round > 1, random));
          }
          List<Object> values = new ArrayList<>(terms);
          for (int i = 0, parameter = 1; i < terms.size(); i++) {
            if (!(terms.get(i) instanceof Variable)) {
              values.set(i, ProgramMaker.value(relation.isText().get(i), false, random));
              query.setObject(
                  parameter++,
                  values.get(i) instanceof BigDecimal number ? number.intValue() : values.get(i));
            }
          }
          RandomProgram state = new RandomProgram(tables, program.relations());
          assertThat(DifferentialTest.rows(query.executeQuery()))
              .as("%s with %s in%n%s", text, values, state)
              .containsExactlyInAnyOrderElementsOf(
                  new Question(relation.name(), values).answer(new NaiveEvaluator(state)));
        }
      }
    }
  }

  @Test
  void aNullParameterEqualsNothingThoughEarlierOnesWereNotNull() throws SQLException {
    try (TestDatabase database =
            TestDatabase.open("engine=memory;cache=off")
                .run("CREATE TABLE t (a INT, b INT)", "INSERT INTO t VALUES (1, 10), (NULL, 20)");
        PreparedStatement query =
            database
                .connection()
                .prepareStatement(
                    "p(A, B) :- t(A, B). p(A, C) :- p(A, B), t(B, C). q(B) :- p(A, B), A = ?. ?- q(B).")) {
      query.setInt(1, 1);
      assertThat(DifferentialTest.rows(query.executeQuery())).hasSize(1);
      query.setNull(1, Types.INTEGER);
      assertThat(DifferentialTest.rows(query.executeQuery())).isEmpty();
    }
  }

  private static Table refill(TestDatabase database, Table table, boolean allowsNull, Random random)
      throws SQLException {
    List<List<Object>> rows =
        Stream.generate(() -> ProgramMaker.row(table.types(), random))
            .filter(row -> allowsNull || row.stream().allMatch(Objects::nonNull))
            .limit(4 + random.nextInt(8))
            .toList();
    database.run(
        "DELETE FROM " + table.name(),
        "INSERT INTO "
            + table.name()
            + " VALUES "
            + rows.stream().map(RandomProgram::terms).collect(joining(", ")));
    return new Table(table.name(), table.types(), rows);
  }
}
