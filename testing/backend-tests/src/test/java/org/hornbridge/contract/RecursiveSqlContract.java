package org.hornbridge.contract;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigDecimal;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.sql.Types;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.StringJoiner;
import java.util.stream.IntStream;
import org.hornbridge.driver.TestDatabase;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * WITH RECURSIVE over a rule view gives what the backend gives over a table with the same rows.
 * {@code -Drecursion.seeds=100} makes the random tests run longer.
 */
abstract class RecursiveSqlContract {
  private static final int SEEDS = Integer.getInteger("recursion.seeds", 1);
  private static final int STATEMENTS_PER_SEED = 50;

  /** A new, empty database. */
  abstract TestDatabase open(String settings) throws SQLException;

  private TestDatabase withCycle(String settings) throws SQLException {
    return open(settings)
        .run(
            "CREATE TABLE swap (a VARCHAR, b VARCHAR)",
            "INSERT INTO swap VALUES ('p', 'q'), ('q', 'r'), ('r', 'q'), ('x', 'y')",
            "CREATE RULES s AS $$ link(A, B) :- swap(A, B). $$");
  }

  /** Asserts that the table and the view give the same, and gives that. @ stands for either. */
  private static Answer same(TestDatabase database, String text, Object... parameters) {
    Answer expected = answer(database, text.replace("@", "bom"), Arrays.asList(parameters));
    assertThat(answer(database, text.replace("@", "part"), Arrays.asList(parameters)))
        .as(text)
        .isEqualTo(expected);
    return expected;
  }

  private TestDatabase withParts() throws SQLException {
    return open("")
        .run(
            "CREATE TABLE bom (a INT, b INT, qty INT, pct DECIMAL(5, 3), c CHAR(4))",
            "INSERT INTO bom VALUES (1, 2, 2000, 0.4, 'ab'), (2, 3, 2000, 0.25, 'x'), (3, 4, 2000, 1, 'x')",
            "CREATE RULES r AS $$ part(A, B, Qty, Pct, C) :- bom(A, B, Qty, Pct, C). $$");
  }

  @Test
  void keepsFractionsInANumericWithoutAScale() throws SQLException {
    String walk =
        "WITH RECURSIVE t (id, v) AS (SELECT 1, CAST(1 AS NUMERIC) UNION ALL SELECT b, %s FROM t JOIN @ ON a = id) SELECT * FROM t";
    try (TestDatabase database = withParts()) {
      assertThat(same(database, walk.formatted("v * pct")).rows())
          .containsExactly("1|1", "2|0.400", "3|0.100000", "4|0.100000000");
      // H2's NUMERIC rounds to a whole number, and PostgreSQL's does not.
      assertThat(same(database, walk.formatted("CAST(v * 1.5 AS NUMERIC)")).rows())
          .isIn(List.of("1|1", "2|2", "3|3", "4|5"), List.of("1|1", "2|1.5", "3|2.25", "4|3.375"));
    }
  }

  @Test
  void anIntegerOverflows() throws SQLException {
    String walk =
        "WITH RECURSIVE t (id, n) AS (SELECT b, qty FROM @ WHERE a = 1 UNION ALL SELECT b, n * %s FROM t JOIN @ ON a = id) SELECT * FROM t";
    try (TestDatabase database = withParts()) {
      assertThat(same(database, walk.formatted("qty")).state()).isEqualTo("22003");
      assertThat(same(database, walk.formatted("?"), 2000).state()).isEqualTo("22003");
      assertThat(same(database, walk.formatted("?"), 3).rows()).contains("4|18000");
    }
  }

  @Test
  void padsCharAndKnowsFloat() throws SQLException {
    try (TestDatabase database = withParts()) {
      assertThat(
              same(
                      database,
                      "WITH RECURSIVE t (n) AS (SELECT 1 UNION ALL SELECT b FROM t JOIN @ ON a = n WHERE c = 'ab  ') SELECT * FROM t")
                  .rows())
          .containsExactly("1", "2");
      assertThat(
              same(
                      database,
                      "WITH RECURSIVE t (n, x) AS (SELECT 1, CAST(1 AS FLOAT) UNION ALL SELECT b, x FROM t JOIN @ ON a = n) SELECT * FROM t")
                  .rows())
          .hasSize(4);
    }
  }

  @Test
  void takesParametersEachTime() throws SQLException {
    String text =
        "WITH RECURSIVE t (n, way) AS (SELECT ?, CONCAT('', ?) UNION SELECT b, CONCAT(way, ?, b) FROM t JOIN part ON a = n WHERE ? IS NULL) SELECT way FROM t WHERE n = ?";
    try (TestDatabase database = withParts()) {
      database.connection().setAutoCommit(false);
      database.run("INSERT INTO bom (a, b) VALUES (4, 5)");
      try (PreparedStatement statement = database.connection().prepareStatement(text)) {
        for (int start = 3; start <= 4; start++) {
          statement.setInt(1, start);
          statement.setString(2, "from");
          statement.setString(3, "/");
          statement.setNull(4, Types.INTEGER);
          statement.setInt(5, 5);
          assertThat(TestDatabase.rows(statement.executeQuery()))
              .containsExactly(start == 3 ? "from/4/5" : "from/5");
        }
      }
      database.connection().rollback();
      assertThat(database.rows("SELECT COUNT(*) FROM bom")).containsExactly("3");
    }
  }

  @Test
  void unionEndsOnACycleWhateverItsShape() throws SQLException {
    String start = "SELECT CAST('p' AS VARCHAR)";
    String step = "SELECT b FROM t JOIN link ON a = v";
    try (TestDatabase database = withCycle("timeout=60")) {
      for (String text :
          List.of(
              "WITH RECURSIVE t (v) AS (%s UNION %s) SELECT * FROM t",
              "WITH RECURSIVE t (v) AS (((%s) UNION DISTINCT (%s))) SELECT v AS count FROM t",
              "WITH RECURSIVE t (v) AS (%s UNION ALL %1$s UNION %s -- no more\n) SELECT * FROM t",
              "WITH RECURSIVE t (v) AS (%s UNION %s AND NOT EXISTS (SELECT 1 FROM swap WHERE UPPER(a) = v)) SELECT * FROM t",
              "WITH RECURSIVE t (v) AS (%s UNION %s UNION SELECT a FROM t JOIN link ON b = v) SELECT * FROM t",
              "WITH RECURSIVE t (v) AS (%s UNION (%s UNION SELECT a FROM t JOIN link ON b = v)) SELECT * FROM t",
              "WITH RECURSIVE t (v) AS (%s UNION SELECT b FROM (SELECT * FROM t) d JOIN link ON a = d.v) SELECT * FROM t",
              "WITH RECURSIVE t (v) AS (%s UNION SELECT b FROM link, t x WHERE a = x.v) SELECT x.v FROM t x JOIN t y ON x.v = y.v",
              "WITH RECURSIVE two (x, y) AS (SELECT a, b FROM link UNION SELECT b, a FROM link), t (v) AS (%s UNION SELECT y FROM t JOIN two ON x = v) SELECT * FROM t",
              "WITH RECURSIVE t (v) AS (%s UNION %s), u (w) AS (SELECT v FROM t UNION SELECT a FROM u JOIN link ON b = w) SELECT * FROM u",
              "SELECT * FROM (WITH RECURSIVE t (v) AS (%s UNION %s) SELECT * FROM t) d",
              "SELECT DISTINCT a FROM swap WHERE a IN (WITH RECURSIVE t (v) AS (%s UNION %s) SELECT * FROM t)",
              "WITH e AS (SELECT * FROM link) SELECT * FROM (WITH RECURSIVE t (v) AS (%s UNION SELECT b FROM t JOIN e ON a = v) SELECT * FROM t) d",
              "WITH RECURSIVE t (v) AS (%s UNION SELECT b FROM t JOIN TABLE(DATALOG($$ ?- swap(A, B). $$)) d ON a = v) SELECT * FROM t")) {
        assertThat(database.rows(text.formatted(start, step)))
            .as(text)
            .containsExactly("p", "q", "r");
      }
      database.run(
          "CREATE TABLE kept (v VARCHAR)",
          "INSERT INTO kept WITH RECURSIVE t (v) AS (%s UNION %s) SELECT * FROM t"
              .formatted(start, step));
      assertThat(database.rows("SELECT * FROM kept")).containsExactly("p", "q", "r");
    }
  }

  @Test
  void aUnionThatReadsItselfTwiceGivesTheClosure() throws SQLException {
    try (TestDatabase database = withParts().run("UPDATE bom SET b = 1 WHERE a = 3")) {
      assertThat(
              database.rows(
                  "WITH RECURSIVE t (x, y, p, c) AS (SELECT a, b, CAST(0.5 AS NUMERIC), c FROM part WHERE a <= ?"
                      + " UNION SELECT l.x, r.y, l.p * 1.0, l.c FROM t l JOIN t r ON l.y = r.x) SELECT x, y, c FROM t",
                  3))
          .containsExactly(
              "1|1|ab  ",
              "1|2|ab  ",
              "1|3|ab  ",
              "2|1|x   ",
              "2|2|x   ",
              "2|3|x   ",
              "3|1|x   ",
              "3|2|x   ",
              "3|3|x   ");
    }
  }

  @Test
  void aStepMayNeedTheTypeOfItsColumn() throws SQLException {
    try (TestDatabase database = withCycle("timeout=60")) {
      assertThat(
              database.rows(
                  "WITH RECURSIVE t (v, n, on_) AS (SELECT a, ?, TRUE FROM link WHERE a = 'p'"
                      + " UNION SELECT b, MOD(n, 2) + 1, on_ FROM t JOIN link ON a = v WHERE on_ = TRUE) SELECT v, n FROM t",
                  5))
          .containsExactly("p|5", "q|2", "r|1");
    }
  }

  @Test
  void carriesTypesThatRulesLack() throws SQLException {
    try (TestDatabase database =
        withCycle("timeout=60")
            .run(
                "CREATE TABLE note (k VARCHAR, body TEXT, pause INTERVAL DAY, tags INT ARRAY)",
                "INSERT INTO note SELECT a, REPEAT(a, 9000), INTERVAL '2' DAY, ARRAY[1, NULL] FROM swap")) {
      assertThat(
              database.rows(
                  "WITH RECURSIVE t (v, body, pause, tags) AS (SELECT * FROM note WHERE k = 'p'"
                      + " UNION SELECT k, note.body, t.pause, t.tags FROM t JOIN link ON a = v JOIN note ON k = b)"
                      + " SELECT RIGHT(body, 1), LENGTH(body), EXTRACT(DAY FROM pause), CARDINALITY(tags) FROM t"))
          .containsExactly("p|9000|2|2", "q|9000|2|2", "r|9000|2|2");
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aRoundMayHaveManyRows(boolean autoCommit) throws SQLException {
    String tree =
        IntStream.range(2, 512).mapToObj(n -> "(" + n / 2 + ", " + n + ")").collect(joining(", "));
    try (TestDatabase database = withParts()) {
      database.connection().setAutoCommit(autoCommit);
      database.run("DELETE FROM bom", "INSERT INTO bom (a, b) VALUES " + tree);
      for (String value : List.of("v + 1", "v * 0.5")) {
        String walk =
            "WITH RECURSIVE t (n, v) AS (SELECT 1, CAST(1 AS NUMERIC) UNION SELECT b, %s FROM t JOIN @ ON a = n) SELECT n, CAST(v AS VARCHAR) FROM t";
        assertThat(same(database, walk.formatted(value)).rows()).hasSize(511);
      }
      if (!autoCommit) {
        database.connection().rollback();
        assertThat(database.rows("SELECT COUNT(*) FROM bom")).containsExactly("3");
      }
    }
  }

  @Test
  void aRecursionThatNobodyReadsIsNotRun() throws SQLException {
    String endless = "WITH RECURSIVE t (n) AS (SELECT 1 UNION SELECT n + 1 FROM t) ";
    try (TestDatabase database = withCycle("maxFacts=100")) {
      assertThat(database.rows(endless + "SELECT COUNT(*) FROM link")).containsExactly("4");
      assertThat(database.rows(endless + "SELECT * FROM t, link WHERE 1 = 0")).isEmpty();
    }
  }

  @Test
  void aRestrictionKeepsEveryRowThatTheBackendWould() throws SQLException {
    try (TestDatabase database =
        open("")
            .run(
                "CREATE TABLE bom (i INT, d DECIMAL(5, 1), r REAL, f DOUBLE PRECISION, c CHAR(4), w VARCHAR(4), m TIMESTAMP)",
                "INSERT INTO bom VALUES (2, 1.6, 0.1, 0.1, 'ab', 'ab', '2020-01-01 00:00:00.000001'), (1, 2, 0.5, CAST(CAST(0.1 AS REAL) AS DOUBLE PRECISION), 'a', 'ab ', '2020-01-01')",
                "CREATE RULES r AS $$ part(I, D, R, F, C, W, M) :- bom(I, D, R, F, C, W, M). $$")) {
      List<Object> numbers = List.of(2, 2L, 1.6, 0.1, 0.1f, 2.0f, new BigDecimal("1.60"));
      List<Object> texts = List.of("ab", "ab ", "ab  ", "abc");
      List<Object> times =
          List.of(
              LocalDate.of(2020, 1, 1),
              LocalDateTime.of(2020, 1, 1, 0, 0, 0, 900),
              LocalDateTime.of(2020, 1, 1, 0, 0));
      int found = 0;
      for (String column : List.of("i", "d", "r", "f")) {
        found +=
            compareConditions(
                database, column, numbers, "INT", "NUMERIC", "DECIMAL(5, 1)", "REAL", "FLOAT");
      }
      for (String column : List.of("c", "w")) {
        found += compareConditions(database, column, texts, "VARCHAR", "VARCHAR(2)", "CHAR(4)");
      }
      found += compareConditions(database, "m", times, "DATE", "TIMESTAMP", "TIMESTAMP(0)");
      assertThat(found).isGreaterThan(100);
    }
  }

  /** Gives the number of rows that the conditions kept. */
  private static int compareConditions(
      TestDatabase database, String column, List<Object> values, String... types) {
    List<String> conditions = new ArrayList<>(List.of(column + " = ?", column + " IN (NULL, ?)"));
    for (String type : types) {
      conditions.add(column + " = CAST(? AS " + type + ")");
      conditions.add("CAST(" + column + " AS " + type + ") = ?");
    }
    int found = 0;
    for (String condition : conditions) {
      for (Object value : values) {
        found += same(database, "SELECT i + 0 FROM @ WHERE " + condition, value).rows().size();
      }
    }
    return found;
  }

  /** What a statement gave: its columns and sorted rows, or else an SQLState. */
  record Answer(List<String> columns, List<String> rows, String state) {
    Answer distinct() {
      return new Answer(columns, rows.stream().distinct().toList(), state);
    }
  }

  /** How many random statements were compared, recursed without an error, and did so in rounds. */
  record Tally(int compared, int recursed, int inRounds) {}

  static Answer answer(TestDatabase database, String text, List<@Nullable Object> parameters) {
    try (PreparedStatement statement = database.connection().prepareStatement(text)) {
      for (int i = 0; i < parameters.size(); i++) {
        statement.setObject(i + 1, parameters.get(i));
      }
      ResultSet result = statement.executeQuery();
      ResultSetMetaData shape = result.getMetaData();
      List<String> columns = new ArrayList<>();
      for (int i = 1; i <= shape.getColumnCount(); i++) {
        columns.add(
            List.of(
                    shape.getColumnLabel(i),
                    shape.getColumnType(i),
                    shape.getColumnTypeName(i),
                    shape.getPrecision(i),
                    shape.getScale(i))
                .toString());
      }
      List<String> rows = new ArrayList<>();
      while (result.next()) {
        StringJoiner row = new StringJoiner("|");
        for (int i = 1; i <= columns.size(); i++) {
          row.add(result.getString(i));
        }
        rows.add(row.toString());
      }
      return new Answer(columns, rows.stream().sorted().toList(), "");
    } catch (SQLException e) {
      return new Answer(List.of(), List.of(), e.getSQLState());
    }
  }

  static Tally compareRandomStatements(TestDatabase database, long firstSeed, boolean alwaysCasts)
      throws SQLException {
    int recursed = 0;
    int inRounds = 0;
    for (long seed = firstSeed; seed < firstSeed + SEEDS; seed++) {
      RecursiveStatements statements = new RecursiveStatements(seed, alwaysCasts);
      database.run(statements.schema().toArray(String[]::new));
      for (int i = 0; i < STATEMENTS_PER_SEED; i++) {
        RecursiveStatements.Sample sample = statements.next();
        if (compare(database, sample, seed).size() > 1) {
          recursed++;
          Answer plan = answer(database, "EXPLAIN " + sample.overView(), sample.parameters());
          inRounds += plan.rows.toString().contains("Rounds of SQL") ? 1 : 0;
        }
      }
    }
    return new Tally(SEEDS * STATEMENTS_PER_SEED, recursed, inRounds);
  }

  /** H2 checks a step as if the recursion's columns were text, and so refuses some that we run. */
  private static boolean isRefusedAsText(TestDatabase database, String text) {
    try {
      database.connection().prepareStatement(text).close();
      return false;
    } catch (SQLException e) {
      return e.getSQLState().matches("90008|90110")
          && text.substring(0, text.lastIndexOf(") SELECT")).contains("t.x");
    }
  }

  /** Gives the rows on which the view and the table agree. */
  private static List<String> compare(
      TestDatabase database, RecursiveStatements.Sample sample, long seed) {
    if (isRefusedAsText(database, sample.overTable())) {
      return List.of();
    }
    Answer expected = answer(database, sample.overTable(), sample.parameters());
    Answer actual = answer(database, sample.overView(), sample.parameters());
    if (!(sample.branches() && expected.state.startsWith("22") && actual.state.startsWith("22"))) {
      // H2's own UNION keeps the rows that repeat.
      assertThat(actual)
          .as("seed %s: %s with %s", seed, sample.overView(), sample.parameters())
          .isEqualTo(sample.distinct() ? expected.distinct() : expected);
    }
    return actual.rows;
  }
}
