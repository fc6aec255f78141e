package org.hornbridge.contract;

import static org.assertj.core.api.Assertions.assertThat;

import java.sql.SQLException;
import java.sql.Statement;
import org.hornbridge.driver.TestDatabase;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class H2RecursiveSqlTest extends RecursiveSqlContract {
  private static final String LOOP =
      "CREATE TABLE edge (a INT, b INT) AS VALUES (1, 1); CREATE RULES r AS $$ link(A, B) :- edge(A, B). $$";

  @Override
  TestDatabase open(String settings) throws SQLException {
    return TestDatabase.open(settings);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "engine=database",
        "MODE=PostgreSQL;DATABASE_TO_LOWER=TRUE",
        "MODE=MySQL;IGNORECASE=TRUE",
        "MODE=Oracle",
        "MODE=MSSQLServer",
        "COLLATION=ENGLISH STRENGTH PRIMARY"
      })
  void randomStatementsAgreeWithATable(String settings) throws SQLException {
    try (TestDatabase database = open(settings)) {
      Tally tally = compareRandomStatements(database, settings.hashCode(), false);
      assertThat(tally.inRounds()).isEqualTo(tally.recursed()).isGreaterThan(tally.compared() / 3);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"maxFacts=1000", "maxIterations=50", "maxMemory=1000000"})
  void aRunawayRecursionMeetsTheLimits(String limit) throws SQLException {
    try (TestDatabase database = open(limit).run(LOOP)) {
      database.refuses(
          "WITH RECURSIVE t (n) AS (SELECT 1 UNION ALL SELECT b FROM t JOIN link ON a = n) SELECT * FROM t",
          "54000",
          limit);
      assertThat(database.rows("SELECT * FROM edge")).containsExactly("1|1");
    }
  }

  @Test
  void theRoundsShareTheSnapshotOfTheStatement() throws SQLException {
    try (TestDatabase database = open("").run(LOOP)) {
      // Each round commits a change to the table on another connection.
      database.run("CREATE ALIAS bump FOR '" + Writer.class.getName() + ".bump'");
      assertThat(
              database.rows(
                  "WITH RECURSIVE t (n, seen) AS (SELECT a, b FROM link UNION"
                      + " SELECT n + bump(?), b FROM t, edge WHERE n < 3) SELECT * FROM t",
                  database.url().replace("datalog:", "")))
          .containsExactly("1|1", "2|1", "3|1");
      assertThat(database.rows("SELECT b FROM edge")).containsExactly("3");
    }
  }

  /** A function for H2 to call. */
  public static final class Writer {
    private Writer() {}

    public static int bump(String url) throws SQLException {
      try (TestDatabase other = new TestDatabase(url)) {
        other.run("UPDATE edge SET b = b + 1");
      }
      return 1;
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "IGNORECASE=TRUE",
        "COLLATION=ENGLISH STRENGTH PRIMARY",
        "LAZY_QUERY_EXECUTION=TRUE;IGNORECASE=TRUE"
      })
  void unionFindsRepeatsAsTheDatabaseDoes(String settings) throws SQLException {
    try (TestDatabase database =
        open(settings)
            .run(
                "CREATE TABLE swap (a VARCHAR, b VARCHAR) AS VALUES ('p', 'q'), ('Q', 'P')",
                "CREATE RULES s AS $$ link(A, B) :- swap(A, B). $$")) {
      assertThat(
              database.rows(
                  "WITH RECURSIVE t (v) AS (SELECT {fn LCASE('P')} UNION SELECT b FROM t JOIN link ON a = v) SELECT * FROM t"))
          .containsExactly("p", "q");
    }
  }

  @Test
  void theRoundsObeyPrivileges() throws SQLException {
    try (TestDatabase admin =
            open("")
                .run(
                    LOOP,
                    "CREATE TABLE secret (s INT) AS VALUES 7",
                    "CREATE USER guest PASSWORD 'p'",
                    "GRANT SELECT ON edge TO guest");
        TestDatabase guest = new TestDatabase(admin.url() + ";USER=guest;PASSWORD=p")) {
      String text =
          "WITH RECURSIVE t (n) AS (SELECT a FROM link UNION SELECT s FROM t, secret) SELECT * FROM t";
      guest.refuses(text, "90096", "SECRET");
      admin.run("GRANT SELECT ON secret TO guest");
      assertThat(guest.rows(text)).containsExactly("1", "7");
    }
  }

  @Test
  void warnsOfARecursionThatIsLeftToH2() throws SQLException {
    try (TestDatabase database = open("").run(LOOP);
        Statement statement = database.connection().createStatement()) {
      statement.execute(
          "WITH RECURSIVE t (n) AS (SELECT a FROM link UNION SELECT n + 1 FROM t WHERE n < 3 ORDER BY 1) SELECT * FROM t");
      assertThat(statement.getWarnings().getMessage()).contains("an order or a limit");
    }
  }
}
