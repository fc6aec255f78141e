package org.hornbridge.bridge;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DatabaseMetaData;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import org.hornbridge.api.DatalogConnection;
import org.hornbridge.api.RuleFunction;
import org.hornbridge.driver.TestDatabase;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(60)
class RuleSetTest {
  private static final String EDGES = "CREATE TABLE edge (a INT, b INT) AS VALUES (1, 2), (2, 3)";
  private static final String PATHS =
      "CREATE RULES paths AS $$ path(Src, Dst) :- edge(Src, Dst). path(A, C) :- path(A, B), edge(B, C). $$";
  private static final String ENDLESS = "CREATE RULES endless AS $$ n(n: 0). n(N + 1) :- n(N). $$";

  private static TestDatabase open() throws SQLException {
    return TestDatabase.open("").run(EDGES, PATHS);
  }

  @Test
  void survivesARestartAndIsListed(@TempDir Path folder) throws SQLException {
    String url = "jdbc:datalog:h2:" + folder.resolve("db");
    new TestDatabase(url).run(EDGES + ";" + PATHS).close();
    try (TestDatabase database = new TestDatabase(url)) {
      assertThat(database.rows("SELECT dst FROM path WHERE src = 1")).containsExactly("2", "3");
      assertThat(database.rows("SELECT name, dialect, text FROM hornbridge.rule_sets").get(0))
          .startsWith("PATHS|standard| path(Src, Dst)");
    }
  }

  @Test
  void otherConnectionsSeeEachChange() throws SQLException {
    try (TestDatabase first = open();
        TestDatabase second = first.another();
        PreparedStatement count =
            second.connection().prepareStatement("SELECT COUNT(*) FROM path")) {
      assertThat(TestDatabase.rows(count.executeQuery())).containsExactly("3");
      first.run("CREATE OR REPLACE RULES paths AS 'path(''a'').'");
      assertThat(TestDatabase.rows(count.executeQuery())).containsExactly("1");
      first.run("DROP RULES paths", "DROP RULES IF EXISTS paths");
      assertThatThrownBy(count::executeQuery).hasMessageContaining("PATH");
      first.refuses("DROP RULES paths", "42S02", "PATHS");
    }
  }

  @Test
  void setsBuildOnEachOther() throws SQLException {
    try (TestDatabase database =
        open().run("CREATE RULES more AS $$ far(A, B) :- path(A, B), not edge(A, B). $$")) {
      // The statement's own edge must not reach into the stored rules.
      assertThat(database.rows("edge(7, 8). ?- far(a: A, b: B).")).containsExactly("1|3");
      database.refuses("DROP RULES paths", "2BP01", "paths is needed by more");
      database.refuses("CREATE OR REPLACE RULES paths AS $$ path(1). $$", "42802", "rule set more");
      assertThat(database.rows("SELECT * FROM far")).containsExactly("1|3");
    }
  }

  @Test
  void refusesWhatWouldBeWrong() throws SQLException {
    try (TestDatabase database = open()) {
      database.refuses(PATHS, "42S01", "OR REPLACE");
      database.refuses("CREATE RULES other AS $$ path(1, 2). $$", "42S01", "rule set paths");
      database.refuses("CREATE RULES other AS $$ edge(1, 2). $$", "42S01", "a table");
      database.refuses(
          "CREATE RULES other AS $$\np(X) :- egde(X, _). $$", "42S02", "line 2, column 9");
      database.refuses("CREATE RULES other AS $$ p(1). ?- p(X). $$", "42000", "no queries");
      database.refuses("CREATE RULES other $$ p(1). $$", "42601", "AS $$");
      database.refuses("INSERT INTO path VALUES (1, 1)", "42000", "can only read");
      database.refuses("CREATE TABLE path (x INT)", "42S01", "already exists");
      database.refuses("+path(1, 1).", "42000", "rule view");
      assertThat(database.rows("SELECT name FROM hornbridge.rule_sets")).containsExactly("PATHS");
      database.run("ALTER TABLE edge ADD c INT");
      database.refuses("SELECT * FROM path", "42802", "rule set paths", "edge has 3 columns");
    }
  }

  @Test
  void isPartOfTheTransactionEvenTheFirstTime() throws SQLException {
    try (TestDatabase database = new TestDatabase("jdbc:datalog:").run(EDGES)) {
      database.connection().setAutoCommit(false);
      database.run("INSERT INTO edge VALUES (3, 4)", PATHS);
      assertThat(database.rows("SELECT COUNT(*) FROM path")).containsExactly("6");
      database.connection().rollback();
      assertThat(database.rows("SELECT COUNT(*) FROM edge")).containsExactly("2");
      database.refuses("?- path(A, B).", "42S02", "path");
    }
  }

  @Test
  void followsTheIsolationLevel() throws SQLException {
    try (TestDatabase reader = open();
        TestDatabase writer = reader.another()) {
      reader.connection().setTransactionIsolation(Connection.TRANSACTION_SERIALIZABLE);
      reader.connection().setAutoCommit(false);
      assertThat(reader.rows("SELECT COUNT(*) FROM path")).containsExactly("3");
      writer.run("+edge(3, 4).");
      assertThat(reader.rows("SELECT COUNT(*) FROM path")).containsExactly("3");
      assertThat(reader.rows("?- path(1, B).")).hasSize(2);
      reader.connection().commit();
      assertThat(reader.rows("?- path(1, B).")).hasSize(3);
    }
  }

  @Test
  void obeysTheCallersPrivileges() throws SQLException {
    try (TestDatabase admin = open().run("CREATE USER guest PASSWORD 'p'");
        TestDatabase guest = new TestDatabase(admin.url() + ";USER=guest;PASSWORD=p")) {
      guest.refuses("SELECT * FROM path", "90096", "PATH");
      admin.run("GRANT SELECT ON edge TO guest");
      assertThat(guest.rows("SELECT COUNT(*) FROM path")).containsExactly("3");
      guest.refuses("DROP RULES paths", "90096", "HORNBRIDGE");
      admin.run("REVOKE SELECT ON edge FROM guest");
      guest.refuses("?- path(A, B).", "90096", "EDGE");
    }
  }

  @Test
  void feedsStatementsThatWrite() throws SQLException {
    try (TestDatabase database =
            open()
                .run(
                    "CREATE TABLE copy AS SELECT * FROM path",
                    "CREATE TABLE keyed (id INT GENERATED ALWAYS AS IDENTITY, n INT)");
        PreparedStatement insert =
            database
                .connection()
                .prepareStatement(
                    "INSERT INTO keyed (n) SELECT dst FROM path WHERE src = ?",
                    Statement.RETURN_GENERATED_KEYS)) {
      insert.setInt(1, 1);
      assertThat(insert.executeUpdate()).isEqualTo(2);
      assertThat(TestDatabase.rows(insert.getGeneratedKeys())).containsExactly("1", "2");
      database.run(
          "DELETE FROM copy WHERE src IN (SELECT dst FROM path)",
          "INSERT INTO edge SELECT dst, src FROM path");
      assertThat(database.rows("SELECT * FROM copy")).containsExactly("1|2", "1|3");
      assertThat(database.rows("SELECT COUNT(*) FROM path")).containsExactly("9");
    }
  }

  @Test
  void embedsPrograms() throws SQLException {
    try (TestDatabase database = open()) {
      assertThat(
              database.rows(
                  "SELECT ? + t.total FROM TABLE(DATALOG($$ s(sum(B)) :- path(?, B). ?- s(Total). $$)) t WHERE t.total > ?",
                  10,
                  1,
                  0))
          .containsExactly("15");
      assertThat(
              database.rows(
                  "SELECT b FROM TABLE(DATALOG($$ ?- path(_, B) order by B limit 1. $$)) WHERE b = 3"))
          .isEmpty();
      database.refuses("SELECT * FROM TABLE(DATALOG($$ +edge(5, 6). $$))", "42000", "no writes");
    }
  }

  @Test
  void recursiveSqlEndsOnACycle() throws SQLException {
    String query =
        "WITH RECURSIVE r (n) AS (SELECT dst FROM path WHERE src = 2 UNION SELECT b FROM r JOIN edge ON a = n) SELECT * FROM r";
    try (TestDatabase database = open().run("INSERT INTO edge VALUES (3, 1)")) {
      assertThat(database.rows(query)).containsExactly("1", "2", "3");
      assertThat(database.rows("EXPLAIN " + query).get(0)).contains("R, merged by union");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"memory", "database"})
  void describesWithoutEvaluating(String engine) throws SQLException {
    try (TestDatabase database = TestDatabase.open("engine=" + engine).run(ENDLESS);
        PreparedStatement statement =
            database.connection().prepareStatement("SELECT n, 'x' FROM n WHERE n > ?")) {
      assertThat(statement.getMetaData().getColumnTypeName(1)).isEqualTo("BIGINT");
      assertThat(statement.getParameterMetaData().getParameterType(1))
          .isEqualTo(java.sql.Types.BIGINT);
      for (String probe :
          List.of(
              "SELECT * FROM (SELECT * FROM n a JOIN (SELECT n AS m FROM n) b ON n = m) t WHERE 1=0",
              "SELECT * FROM n LIMIT 0",
              "SELECT * FROM (SELECT n, COUNT(*) c FROM n GROUP BY n) t WHERE 0 = 1",
              "SELECT * FROM (SELECT * FROM TABLE(DATALOG($$ ?- n(X). $$))) t WHERE 1=0")) {
        assertThat(database.rows(probe)).isEmpty();
      }
      DatabaseMetaData catalog = database.connection().getMetaData();
      assertThat(TestDatabase.rows(catalog.getTables(null, "PUBLIC", "%", new String[] {"VIEW"})))
          .singleElement()
          .asString()
          .contains("PUBLIC|N|VIEW");
      assertThat(TestDatabase.rows(catalog.getColumns(null, null, "N", null)))
          .singleElement()
          .asString()
          .contains("PUBLIC|N|N|-5|BIGINT");
    }
  }

  @Test
  void aRunawayViewTimesOut() throws SQLException {
    try (TestDatabase database =
        TestDatabase.open("timeout=2")
            .run("CREATE RULES endless AS $$ n(max(0)). n(max(N + 1)) :- n(N). $$")) {
      database.refuses("SELECT COUNT(*) FROM n", "57014", "timed out");
      assertThat(database.rows("SELECT COUNT(*) FROM SYSTEM_RANGE(1, 999) WHERE x > 9"))
          .containsExactly("990");
    }
  }

  @Test
  void worksOnAServerWithoutCommitting() throws SQLException {
    org.h2.tools.Server server =
        org.h2.tools.Server.createTcpServer("-tcpPort", "0", "-ifNotExists").start();
    try (TestDatabase database =
        new TestDatabase("jdbc:datalog:h2:tcp://127.0.0.1:" + server.getPort() + "/mem:rules")
            .run(EDGES, PATHS)) {
      assertThat(database.rows("SELECT COUNT(*) FROM path")).containsExactly("3");
      assertThat(database.rows("SELECT y FROM path v (x, y) WHERE x = 1"))
          .containsExactly("2", "3");
      assertThat(database.rows("SELECT x, y FROM edge JOIN path AS v (x, y) ON x = b"))
          .containsExactly("2|3");
      assertThat(
              database.rows(
                  "WITH RECURSIVE r (n) AS (SELECT 1 UNION SELECT y FROM r s (m) JOIN path v (x, y) ON x = m) SELECT * FROM r"))
          .containsExactly("1", "2", "3");
      database.connection().setAutoCommit(false);
      database.run("+edge(3, 4).");
      assertThat(database.rows("SELECT COUNT(*) FROM path JOIN edge ON path.dst = a"))
          .containsExactly("3");
      database.connection().rollback();
      assertThat(database.rows("SELECT COUNT(*) FROM path")).containsExactly("3");
    } finally {
      server.stop();
    }
  }

  @Test
  void aSetThatThisConnectionCannotParseHoldsOnlyTheSetsThatItNames() throws SQLException {
    try (TestDatabase owner = TestDatabase.open("");
        TestDatabase other = owner.another()) {
      owner
          .connection()
          .unwrap(DatalogConnection.class)
          .register(RuleFunction.of("twice", Long.class, Long.class, x -> x * 2));
      owner.run(
          "CREATE RULES needed AS $$ seed(1). $$",
          "CREATE RULES f AS $$ doubled(B) :- seed(A), B = twice(A). $$",
          "CREATE RULES g AS $$ see(1). $$");
      other.run("CREATE OR REPLACE RULES g AS $$ see(2). $$", "DROP RULES g");
      other.refuses("DROP RULES needed", "2BP01", "needed by f");
      other.run("DROP RULES f", "DROP RULES needed");
    }
  }
}
