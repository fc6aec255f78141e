package org.hornbridge.cli.server;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.hornbridge.cli.server.RunningServer.column;
import static org.hornbridge.cli.server.RunningServer.refuses;
import static org.hornbridge.cli.server.RunningServer.run;

import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.List;
import org.h2.engine.SessionLocal;
import org.h2.jdbc.JdbcConnection;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What one client's use of the heap does to the others, on a file and in memory. */
@Timeout(300)
@Tag("heavy")
class ServedHeapTest {
  private static final String SETUP =
      """
      CREATE TABLE pub (a INT PRIMARY KEY, b VARCHAR) AS SELECT x, 'old' FROM SYSTEM_RANGE(1, 3000);
      CREATE USER ann PASSWORD 'swordfish';
      GRANT ALL ON pub TO ann""";

  private static final List<String> TOO_LARGE =
      List.of(
          "SELECT LENGTH(REPEAT('x', 900000000 + a)) FROM pub WHERE a = 1",
          "SELECT LENGTH(SPACE(900000000 + a)) FROM pub",
          "SELECT LENGTH(LPAD(b, 900000000 + a, 'x')) FROM pub",
          "SELECT LENGTH(v || v || v || v || v || v) FROM (SELECT REPEAT('x', 20000000 + a) v FROM pub)",
          "SELECT LENGTH(LISTAGG(REPEAT('x', 100000 + a))) FROM pub",
          "SELECT CARDINALITY(ARRAY_AGG(p.a || ' ' || q.a)) FROM pub p, pub q",
          "SELECT REPEAT('x', 1000000 + a) FROM pub ORDER BY 1",
          "SELECT REPEAT('x', 20000000 + a) FROM pub WHERE a = 1",
          "?- sql($$SELECT LENGTH(REPEAT('x', 900000000 + a)) FROM pub$$, N).",
          "UPDATE pub SET b = CASE WHEN a = 2999 THEN REPEAT('x', 900000000 + a) ELSE 'new' END WHERE a > 0",
          "SELECT 1; SELECT LENGTH(REPEAT('x', 900000000 + a)) FROM pub",
          "EXECUTE IMMEDIATE 'DELETE FROM pub WHERE a > 0 AND REPEAT(b, 300000000 + a) <> b'");

  @TempDir Path folder;

  /** Does what H2 does after a fault in its store. Unlike SHUTDOWN, it leaves sessions open. */
  public static final class Crash {
    private Crash() {}

    public static void closeDatabase(Connection connection) {
      ((SessionLocal) ((JdbcConnection) connection).getSession())
          .getDatabase()
          .shutdownImmediately();
    }
  }

  private RunningServer serve(String kind) throws Exception {
    RunningServer server =
        RunningServer.on(
            folder,
            "jdbc:datalog:h2:" + kind + ":" + folder.resolve("shop") + ";USER=root;PASSWORD=pw",
            "128m",
            "--allow-admin");
    try (Connection admin = DriverManager.getConnection(server.url(), "root", "pw")) {
      run(admin, SETUP);
    }
    return server;
  }

  @ParameterizedTest
  @ValueSource(strings = {"file", "mem"})
  void failsOnlyTheStatementThatNeedsTooMuch(String kind) throws Exception {
    try (RunningServer server = serve(kind);
        Connection other = server.connect("");
        Connection greedy = server.connect("")) {
      other.setAutoCommit(false);
      greedy.setAutoCommit(false);
      run(other, "INSERT INTO pub VALUES (-7, 'other')");
      run(greedy, "INSERT INTO pub VALUES (-8, 'greedy')");
      for (String text : TOO_LARGE) {
        refuses(greedy, text, "54000", "-Xmx");
      }
      other.commit();
      greedy.commit();
      assertThat(server.health()).startsWith("200");
      try (Connection later = server.connect("")) {
        assertThat(column(later, "SELECT b || COUNT(*) FROM pub GROUP BY b"))
            .containsExactlyInAnyOrder("greedy1", "old3000", "other1");
      }
    }
  }

  @Test
  void refusesWhatFitsInTheHeapButCouldNotBeWritten() throws Exception {
    try (RunningServer server = serve("file");
        Connection client = server.connect("")) {
      assertThat(server.log()).doesNotContain("warning");
      for (int length = 5_000_000; length < 60_000_000; length *= 2) {
        refuses(client, "INSERT INTO pub VALUES (0, REPEAT('x', " + length + "))", "54000", "-Xmx");
      }
      run(client, "CREATE LOCAL TEMPORARY TABLE wide (a INT PRIMARY KEY, b VARCHAR)");
      for (int a = 1; a <= 8; a++) {
        run(client, "INSERT INTO wide VALUES (" + a + ", REPEAT('€', 1800000))");
      }
      refuses(client, "CREATE INDEX ON wide (b)", "54000", "-Xmx");
      refuses(client, "DELETE FROM wide", "54000", "-Xmx");
      refuses(client, "UPDATE wide SET a = -a", "54000", "-Xmx");
      run(client, "DELETE FROM wide WHERE a = 1");
      assertThat(column(client, "SELECT SUM(a) FROM wide")).containsExactly("35");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"file", "mem"})
  void saysSoWhenTheDatabaseIsLost(String kind) throws Exception {
    try (RunningServer server = serve(kind);
        Connection writer = server.connect("");
        Connection admin = DriverManager.getConnection(server.url(), "root", "pw")) {
      writer.setAutoCommit(false);
      run(writer, "INSERT INTO pub VALUES (-7, 'lost')");
      run(admin, "CREATE ALIAS crash FOR '" + Crash.class.getName() + ".closeDatabase'");
      assertThatThrownBy(() -> run(admin, "CALL crash()")).isInstanceOf(SQLException.class);
      assertThat(server.health()).startsWith("503").contains("\"down\"");
      assertThatThrownBy(writer::commit).hasMessageContaining("the database has been closed");
      assertThatThrownBy(() -> DriverManager.getConnection(server.url(), "root", "pw"))
          .hasMessageContaining("Restart the server");
      assertThat(server.log()).contains("the database has been closed");
    }
  }
}
