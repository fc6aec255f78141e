package org.hornbridge.bridge;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicBoolean;
import org.h2.tools.Restore;
import org.hornbridge.driver.TestDatabase;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Rule views as objects of embedded H2: in its catalog, under its DDL, and in its scripts. */
class RuleViewCatalogTest {
  static final String EDGES =
      "CREATE TABLE edge (a INT, b INT); INSERT INTO edge VALUES (1, 2), (2, 3)";
  static final String PATHS =
      "CREATE RULES paths AS $$ path(A, B) :- edge(A, B). path(A, C) :- path(A, B), edge(B, C). $$";
  private static final String PAIR =
      "CREATE RULES pair AS $$ head(A) :- edge(A, _). tail(B) :- edge(_, B). $$";
  private static final String VIEWS =
      "SELECT table_name FROM information_schema.views WHERE table_schema = 'PUBLIC'";
  private static final String SETS = "SELECT name FROM hornbridge.rule_sets";

  @TempDir Path folder;

  private static TestDatabase open() throws SQLException {
    return TestDatabase.open("").run(EDGES, PATHS);
  }

  private TestDatabase openFile(String prefix, String settings) throws SQLException {
    return new TestDatabase(prefix + "h2:" + folder.resolve("db") + settings);
  }

  @Test
  void areListedWithTypedColumnsAndADefinition() throws SQLException {
    try (TestDatabase database = open()) {
      assertThat(
              database.rows(
                  "SELECT table_type FROM information_schema.tables WHERE table_name = 'PATH'"))
          .containsExactly("VIEW");
      assertThat(
              database.rows(
                  "SELECT column_name, data_type FROM information_schema.columns WHERE table_name = 'PATH'"))
          .containsExactly("A|INTEGER", "B|INTEGER");
      assertThat(
              database
                  .rows(
                      "SELECT status, view_definition FROM information_schema.views WHERE table_name = 'PATH'")
                  .get(0))
          .startsWith("VALID|SELECT")
          .contains("path(A, B) :- edge(A, B).");
      assertThat(database.rows("SHOW TABLES")).containsExactly("EDGE|PUBLIC", "PATH|PUBLIC");
      assertThat(database.rows("SHOW COLUMNS FROM path")).hasSize(2);
      database.run("ALTER TABLE edge ALTER a BIGINT");
      assertThat(
              database.rows(
                  "SELECT data_type FROM information_schema.columns WHERE table_name = 'PATH' AND column_name = 'A'"))
          .containsExactly("BIGINT");
    }
  }

  @Test
  void workWhereverAViewDoes() throws Exception {
    try (TestDatabase database = open()) {
      database.run(
          "CREATE VIEW far AS SELECT * FROM path WHERE b - a > 1",
          "CREATE SYNONYM route FOR path",
          "COMMENT ON VIEW path IS 'all routes'",
          "CREATE SCHEMA other",
          "CALL CSVWRITE('" + folder.resolve("p.csv") + "', 'SELECT * FROM path WHERE a = 2')");
      assertThat(database.rows("SELECT * FROM far")).containsExactly("1|3");
      assertThat(database.rows("SELECT b FROM route WHERE a = 1")).containsExactly("2", "3");
      assertThat(
              database.rows(
                  "SELECT remarks FROM information_schema.tables WHERE table_name = 'PATH'"))
          .containsExactly("all routes");
      assertThat(Files.readAllLines(folder.resolve("p.csv")))
          .containsExactly("\"A\",\"B\"", "\"2\",\"3\"");
      assertThat(
              database.rows("SELECT e.b, p.b FROM {oj edge e LEFT OUTER JOIN path p ON p.a = e.b}"))
          .containsExactly("2|3", "3|null");
      String catalog = database.connection().getCatalog();
      assertThat(
              database.rows(
                  "SELECT "
                      + catalog
                      + ".public.path.b FROM "
                      + catalog
                      + ".public.path WHERE a = 2"))
          .containsExactly("3");
      database.run("SET SCHEMA other", "SET SCHEMA_SEARCH_PATH public");
      assertThat(database.rows("TABLE path")).hasSize(3);
    }
  }

  @Test
  void rulesReadAnSqlViewThatReadsRulesButNotThemselves() throws SQLException {
    try (TestDatabase database =
        open()
            .run(
                "CREATE VIEW far AS SELECT * FROM path WHERE b - a > 1",
                "CREATE RULES more AS $$ start(A) :- far(A, _). $$")) {
      assertThat(database.rows("SELECT * FROM start WHERE a = 1")).containsExactly("1");
      database.run("INSERT INTO edge VALUES (3, 4)");
      assertThat(database.rows("?- start(A).")).containsExactly("1", "2");
      database.refuses(
          "CREATE OR REPLACE RULES paths AS $$ path(A, B) :- far(A, B). $$",
          "42P19",
          "would read itself");
      database.refuses("DROP RULES more; DROP RULES paths", "2BP01", "far");
      database.refuses(
          "CREATE OR REPLACE RULES paths AS $$ path(X, Y) :- edge(X, Y). $$", "2BP01", "far");
      database.run(
          "CREATE RULES more AS $$ start(A) :- far(A, _). $$",
          "CREATE OR REPLACE VIEW far AS SELECT a, a AS b FROM start");
      database.refuses("SELECT COUNT(*) FROM start", "42P19", "reads itself");
    }
  }

  @Test
  void areSeenOnlyByTheirTransactionUntilItCommits() throws SQLException {
    try (TestDatabase writer = open();
        TestDatabase reader = writer.another()) {
      writer.connection().setAutoCommit(false);
      writer.run(PAIR, "CREATE OR REPLACE RULES paths AS $$ path(Start) :- edge(Start, _). $$");
      assertThat(writer.rows("SELECT a, b FROM head, tail WHERE a = 1 AND b = 3"))
          .containsExactly("1|3");
      assertThat(writer.rows("SELECT start FROM path JOIN head ON a = start WHERE start = 2"))
          .containsExactly("2");
      assertThat(reader.rows(VIEWS)).containsExactly("PATH");
      assertThat(reader.rows("SELECT a, b FROM path WHERE a = 2")).containsExactly("2|3");
      writer.connection().rollback();
      writer.run("DROP RULES paths").refuses("SELECT COUNT(*) FROM path", "42S02", "path");
      assertThat(writer.connection().getMetaData().getTables(null, null, "PATH", null).next())
          .isFalse();
      writer.connection().rollback();
      assertThat(writer.rows("SELECT COUNT(*) FROM path")).containsExactly("3");
      // As in a migration: the DDL commits the set, and then finds its view.
      writer.run(PAIR, "CREATE VIEW heads AS SELECT * FROM head");
      assertThat(reader.rows("SELECT * FROM heads")).containsExactly("1", "2");
    }
  }

  @Test
  void outliveTheirTables() throws SQLException {
    try (TestDatabase database =
        open().run("CREATE VIEW far AS SELECT * FROM path WHERE b - a > 1", "DROP TABLE edge")) {
      database.refuses("SELECT * FROM path", "42S02", "edge", "rule set paths");
      database.refuses("SELECT * FROM far", "42S02", "edge", "rule set paths");
      database.run(EDGES);
      assertThat(database.rows("SELECT * FROM far")).containsExactly("1|3");
    }
  }

  @Test
  void refuseWritesAndWhatWouldNotSurviveAReopening() throws SQLException {
    try (TestDatabase database = open()) {
      for (String text :
          List.of(
              "UPDATE path SET a = 1 WHERE a = 9",
              "DELETE FROM path",
              "TRUNCATE TABLE path",
              "DROP TABLE path",
              "ALTER TABLE path ADD c INT",
              "ALTER TABLE path RENAME TO way",
              "CREATE INDEX ON path (a)")) {
        database.refuses(text, "42000", "can only read");
      }
      database.refuses("CREATE OR REPLACE VIEW path AS SELECT 1 AS a", "90038", "already exists");
      database.refuses(
          "ALTER TABLE edge ADD CHECK (a IN (SELECT a FROM path))", "42000", "invariant");
      database.refuses(
          "CREATE TABLE t (x INT DEFAULT (SELECT MAX(a) FROM path))", "42000", "default");
      assertThat(database.rows("SELECT COUNT(*) FROM path")).containsExactly("3");
    }
  }

  @Test
  void dropViewTakesAWholeSetOrNothing() throws SQLException {
    try (TestDatabase database =
        open().run(PAIR, "CREATE RULES more AS $$ both(A) :- head(A), tail(A). $$")) {
      database.refuses("DROP VIEW head", "2BP01", "DROP RULES", "CASCADE");
      database.run("DROP VIEW path");
      assertThat(database.rows(SETS)).containsExactly("MORE", "PAIR");
      database.run("DROP VIEW head CASCADE");
      assertThat(database.rows(SETS)).isEmpty();
      assertThat(database.rows(VIEWS)).isEmpty();
    }
  }

  @Test
  void followTheirSchema() throws SQLException {
    try (TestDatabase database =
        open()
            .run(
                "CREATE SCHEMA s",
                "CREATE TABLE s.t AS SELECT 7 AS x",
                "CREATE RULES s.one AS $$ v(X) :- t(X). $$",
                "CREATE RULES s.two AS $$ invariant small :- t(X), X > 9. $$",
                "ALTER SCHEMA s RENAME TO r")) {
      assertThat(database.rows("SELECT * FROM r.v WHERE x = 7")).containsExactly("7");
      database.run("DROP SCHEMA r CASCADE");
      assertThat(database.rows(SETS)).containsExactly("PATHS");
      database.run("DROP ALL OBJECTS", EDGES, PATHS);
      assertThat(database.rows(VIEWS)).containsExactly("PATH");
      database.run("DROP SCHEMA hornbridge CASCADE");
      assertThat(database.rows(VIEWS)).isEmpty();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"jdbc:datalog:", "jdbc:"})
  void areCarriedByAScript(String writer) throws Exception {
    Path script = folder.resolve("dump.sql");
    try (TestDatabase database = openFile("jdbc:datalog:", "")) {
      database.run(
          EDGES,
          PATHS,
          "CREATE VIEW far AS SELECT * FROM path WHERE b - a > 1",
          "CREATE USER ann PASSWORD 'p'",
          "GRANT SELECT ON path TO ann");
    }
    try (TestDatabase database = openFile(writer, "")) {
      database.run("SCRIPT DROP TO '" + script + "'");
    }
    for (String restore : List.of("RUNSCRIPT FROM '" + script + "'", Files.readString(script))) {
      try (TestDatabase copy = TestDatabase.open("").run(restore, restore);
          TestDatabase ann = new TestDatabase(copy.url() + ";USER=ann;PASSWORD=p")) {
        assertThat(copy.rows("SELECT * FROM far")).containsExactly("1|3");
        assertThat(ann.rows("SELECT b FROM path WHERE a = 1")).containsExactly("2", "3");
      }
    }
  }

  @Test
  void runscriptAndInitAcceptRules() throws Exception {
    Path script =
        Files.writeString(
            folder.resolve("schema.sql"),
            EDGES + ";\n-- rules\n" + PATHS + ";\nCREATE TABLE kept AS SELECT * FROM path;");
    for (String settings :
        List.of(
            "INIT=RUNSCRIPT FROM '" + script + "'",
            "AUTOCOMMIT=FALSE;INIT="
                + (EDGES + ";" + PATHS + ";CREATE TABLE kept AS TABLE path").replace(";", "\\;"))) {
      try (TestDatabase database = TestDatabase.open(settings)) {
        assertThat(database.rows("SELECT * FROM kept")).containsExactly("1|2", "1|3", "2|3");
      }
    }
    assertThatThrownBy(() -> TestDatabase.open("INIT=CREATE RULES r AS $$ p(X) :- missing(X). $$"))
        .hasMessageContaining("missing");
  }

  @Test
  void plainH2OpensTheFileAndCannotReadThem() throws Exception {
    try (TestDatabase database = openFile("jdbc:datalog:", "")) {
      database.run(
          EDGES,
          PATHS,
          "CREATE VIEW far AS SELECT * FROM edge WHERE (a, b + 1) IN (SELECT * FROM path)",
          "CREATE SYNONYM route FOR path",
          "BACKUP TO '" + folder.resolve("backup.zip") + "'");
    }
    try (TestDatabase plain = openFile("jdbc:", "")) {
      plain.refuses("SELECT COUNT(*) FROM path WHERE a = 9", "55000", "jdbc:datalog:");
      plain.run("INSERT INTO edge VALUES (3, 4)");
    }
    try (TestDatabase database = openFile("jdbc:datalog:", ";ACCESS_MODE_DATA=r")) {
      assertThat(database.rows("SELECT * FROM far")).containsExactly("1|2", "2|3");
      assertThat(database.rows("SELECT COUNT(*) FROM route")).containsExactly("6");
    }
    Restore.execute(folder.resolve("backup.zip").toString(), folder.toString(), null);
    try (TestDatabase database = openFile("jdbc:datalog:", "")) {
      assertThat(database.rows("SELECT COUNT(*) FROM route")).containsExactly("3");
    }
  }

  @Test
  void plainH2InTheSameProcessReadsThem() throws SQLException {
    try (TestDatabase database = open();
        TestDatabase plain = new TestDatabase(database.url().replace("datalog:", ""))) {
      assertThat(plain.rows("SELECT COUNT(*) FROM path")).containsExactly("3");
      plain.run("ALTER TABLE edge ALTER a SET DEFAULT 0", "INSERT INTO edge VALUES (3, 4)");
      assertThat(plain.rows("SELECT COUNT(*) FROM path")).containsExactly("6");
    }
  }

  @Test
  void aPreparedStatementFollowsTheRulesAndTheRows() throws SQLException {
    try (TestDatabase database = open();
        PreparedStatement count =
            database
                .connection()
                .prepareStatement("SELECT COUNT(*) FROM (SELECT * FROM path) WHERE a = 1")) {
      assertThat(TestDatabase.rows(count.executeQuery())).containsExactly("2");
      database.connection().setAutoCommit(false);
      database.run("INSERT INTO edge VALUES (3, 4)");
      assertThat(TestDatabase.rows(count.executeQuery())).containsExactly("3");
      database.run("CREATE OR REPLACE RULES paths AS $$ path(A, B) :- edge(A, B). $$");
      assertThat(TestDatabase.rows(count.executeQuery())).containsExactly("1");
      database.connection().rollback();
      assertThat(TestDatabase.rows(count.executeQuery())).containsExactly("2");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"memory", "database"})
  void shareTheSnapshotOfTheirStatement(String engine) throws Exception {
    try (TestDatabase reader = TestDatabase.open("engine=" + engine);
        TestDatabase writer = reader.another()) {
      reader.run(
          "CREATE TABLE t AS SELECT 0 AS n",
          "CREATE TABLE u AS SELECT 0 AS n",
          "CREATE RULES s AS $$ v(N) :- t(N). gap(D) :- t(N), u(M), D = N - M. $$",
          "CREATE VIEW w1 AS SELECT * FROM gap",
          "CREATE VIEW w2 AS SELECT * FROM w1");
      writer.connection().setAutoCommit(false);
      AtomicBoolean done = new AtomicBoolean();
      FutureTask<Boolean> writes =
          new FutureTask<>(
              () -> {
                while (!done.get()) {
                  writer
                      .run("UPDATE t SET n = n + 1", "UPDATE u SET n = n + 1")
                      .connection()
                      .commit();
                }
                return true;
              });
      new Thread(writes).start();
      try {
        for (int i = 0; i < 20; i++) {
          assertThat(
                  reader.rows(
                      "SELECT u.n - x.n FROM u, (SELECT * FROM v) x UNION ALL SELECT d FROM w2"))
              .containsExactly("0", "0");
          assertThat(reader.rows("SELECT * FROM (SELECT * FROM w2)")).containsExactly("0");
        }
      } finally {
        done.set(true);
        writes.get();
      }
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void getColumnsListsABrokenViewAndATableThatHidesOne(boolean inTransaction) throws SQLException {
    try (TestDatabase database = openFile("jdbc:datalog:", "")) {
      database.run(
          EDGES,
          PATHS,
          "CREATE RULES h AS $$ hidden(1). $$",
          "DROP TABLE edge",
          "CREATE USER ann PASSWORD 'p'",
          "GRANT ALL ON SCHEMA hornbridge TO ann");
    }
    openFile("jdbc:", "").run("DROP VIEW hidden", "CREATE TABLE hidden (z INT)").close();
    try (TestDatabase ann = openFile("jdbc:datalog:", ";USER=ann;PASSWORD=p")) {
      if (inTransaction) {
        ann.run("SET AUTOCOMMIT FALSE", "CREATE RULES one AS $$ one(1). $$");
      }
      List<String> listed = new ArrayList<>();
      try (ResultSet columns =
          ann.connection().getMetaData().getColumns(null, "PUBLIC", "%H%", "%")) {
        while (columns.next()) {
          listed.add(columns.getString("TABLE_NAME") + "." + columns.getString("COLUMN_NAME"));
        }
      }
      assertThat(listed).containsExactly("HIDDEN.Z", "PATH.A", "PATH.B");
    }
  }
}
