package org.hornbridge.driver;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Savepoint;
import java.sql.Statement;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Timeout(120)
class DatabaseEngineTest {
  private static final String CHAIN =
      "CREATE TABLE e AS SELECT x a, x + 1 b FROM SYSTEM_RANGE(1, 300)";
  private static final String CLOSURE =
      "p(A, B) :- e(A, B). p(A, C) :- p(A, B), e(B, C). ?- p(A, B).";
  private static final String ENDLESS = "n(0). n(N + 1) :- n(N). ?- n(N).";

  @Test
  void seesButNeverDisturbsTheTransaction() throws SQLException {
    try (TestDatabase database =
            TestDatabase.open("engine=database").run("CREATE TABLE e (a INT, b INT)");
        TestDatabase other = database.another();
        Statement statement = database.connection().createStatement()) {
      database.connection().setAutoCommit(false);
      database.run("INSERT INTO e VALUES (1, 2)");
      Savepoint one = database.connection().setSavepoint();
      database.run("INSERT INTO e VALUES (2, 3)");
      ResultSet open = statement.executeQuery(CLOSURE);
      database.refuses("?- e(A, _), X = 1 / (A - A).", "22012", "line 1, column 17");
      assertThat(other.rows(CLOSURE)).isEmpty();
      database.connection().rollback(one);
      assertThat(TestDatabase.rows(open)).containsExactlyInAnyOrder("1|2", "2|3", "1|3");
      assertThat(database.rows(CLOSURE)).containsExactly("1|2");
      assertThat(
              database.rows(
                  "SELECT table_name FROM information_schema.tables WHERE table_schema = 'PUBLIC'"))
          .containsExactly("E");
    }
  }

  @Test
  void needsOnlyTheRightToSelect() throws SQLException {
    try (TestDatabase admin =
            TestDatabase.open("engine=database")
                .run(
                    "CREATE TABLE e (a INT, b INT) AS VALUES (1, 2)",
                    "CREATE USER reader PASSWORD 'p'",
                    "GRANT SELECT ON e TO reader");
        TestDatabase reader = new TestDatabase(admin.url() + ";USER=reader;PASSWORD=p")) {
      assertThat(reader.rows(CLOSURE)).containsExactly("1|2");
    }
  }

  @Test
  void autoMovesToTheDatabaseWithAWarning() throws SQLException {
    try (TestDatabase database = TestDatabase.open("maxMemory=200k").run(CHAIN);
        Statement statement = database.connection().createStatement()) {
      assertThat(TestDatabase.rows(statement.executeQuery(CLOSURE))).hasSize(300 * 301 / 2);
      assertThat(statement.getWarnings().getMessage()).contains("maxMemory", "database engine");
    }
  }

  @ParameterizedTest
  @CsvSource({"maxFacts=100,54000", "maxIterations=100,54000", "timeout=500ms,57014"})
  void budgetsHold(String budget, String state) throws SQLException {
    try (TestDatabase database = TestDatabase.open("engine=database;" + budget).run(CHAIN)) {
      database.refuses(ENDLESS, state, budget.startsWith("max") ? budget : "timed out");
      if (!budget.startsWith("maxIterations")) {
        database.refuses("?- e(A, _), e(B, _), e(C, _), e(D, _).", state, "");
      }
      assertThat(database.rows("?- e(1, B).")).containsExactly("2");
    }
  }

  @Test
  void explainShowsTheSql() throws SQLException {
    try (TestDatabase database = TestDatabase.open("engine=database").run(CHAIN)) {
      assertThat(database.rows("EXPLAIN " + CLOSURE).get(0))
          .contains("INSERT INTO", "NOT EXISTS", "While there are rows")
          .doesNotContain("RECURSIVE");
    }
  }

  @Test
  void aKilledProcessLeavesNothing(@TempDir Path folder) throws Exception {
    Path temporary = Files.createDirectory(folder.resolve("tmp"));
    String url = "jdbc:datalog:h2:" + folder.resolve("db") + ";engine=database";
    Process process =
        JavaProcess.start(DatabaseEngineTest.class, List.of("-Djava.io.tmpdir=" + temporary), url);
    assertThat(process.inputReader().readLine()).isEqualTo("holding scratch tables");
    process.destroyForcibly().waitFor();
    assertThat(temporary).isEmptyDirectory();
    try (TestDatabase database = new TestDatabase(url)) {
      assertThat(
              database.rows(
                  "SELECT table_name FROM information_schema.tables WHERE table_schema = 'PUBLIC'"))
          .containsExactly("E");
    }
  }

  public static void main(String[] arguments) throws Exception {
    new TestDatabase(arguments[0])
        .run(CHAIN, "CHECKPOINT")
        .connection()
        .createStatement()
        .executeQuery(CLOSURE)
        .next();
    System.out.println("holding scratch tables");
    Thread.sleep(60_000);
  }
}
