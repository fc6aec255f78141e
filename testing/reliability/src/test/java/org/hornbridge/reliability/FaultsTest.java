package org.hornbridge.reliability;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.SQLNonTransientConnectionException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import org.h2.tools.Server;
import org.hornbridge.driver.TestDatabase;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Tests what happens when the disk fills up or the server stops. */
class FaultsTest {
  private static final String NUMBERS = "n(1). n(N + 1) :- n(N), N < 20000. ";

  @TempDir Path folder;

  /** Runs statements until one fails. Prints how many succeeded, and the error. */
  public static void main(String[] arguments) {
    int done = 0;
    try (Connection connection = DriverManager.getConnection(arguments[0]);
        Statement statement = connection.createStatement()) {
      for (; done < 1000; done++) {
        statement.execute(arguments[1].replace("#", String.valueOf(done)));
      }
    } catch (SQLException e) {
      System.out.println(done + " " + e.getSQLState() + " " + e.getMessage());
    }
  }

  /** Limits every file to a megabyte or two, which looks like a full disk to the process. */
  private static String onASmallDisk(String url, String statement) throws Exception {
    List<String> command =
        new ArrayList<>(List.of("sh", "-c", "ulimit -f 2048; exec \"$@\"", "sh"));
    command.addAll(ChildJvm.command(FaultsTest.class, List.of("-Xmx256m"), url, statement));
    Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    assertThat(process.waitFor()).as(output).isZero();
    return output;
  }

  @ParameterizedTest
  @DisabledOnOs(OS.WINDOWS)
  @ValueSource(
      strings = {
        "+t(#, N, repeat(x, 900)) :- N in [1, 2, 3, 4, 5, 6, 7, 8, 9].",
        "INSERT INTO t SELECT #, x, REPEAT('x', 900) FROM SYSTEM_RANGE(1, 9)"
      })
  void aFullDiskLosesNoCommit(String write) throws Exception {
    String url = "jdbc:datalog:h2:" + folder.resolve("db");
    new TestDatabase(url).run("CREATE TABLE t (step INT, n INT, filler VARCHAR)").close();
    String output = onASmallDisk(url, write);
    assertThat(output).containsPattern("^[1-9]\\d* 53100 a file cannot grow");
    int done = Integer.parseInt(output.substring(0, output.indexOf(' ')));
    try (TestDatabase database = new TestDatabase(url)) {
      assertThat(database.rows("SELECT COUNT(*) FROM t")).containsExactly(String.valueOf(9 * done));
    }
  }

  @Test
  @DisabledOnOs(OS.WINDOWS)
  void noRoomForScratchTables() throws Exception {
    assertThat(
            onASmallDisk(
                "jdbc:datalog:;engine=database",
                NUMBERS + "p(N, repeat(x, 9000) || N) :- n(N). ?- p(N, T)."))
        .startsWith("0 53100 a file cannot grow");
  }

  @Test
  @DisabledOnOs(OS.WINDOWS)
  void noRoomForAnOutputFile() throws Exception {
    Path old = Files.writeString(folder.resolve("n.csv"), "7\n");
    assertThat(
            onASmallDisk(
                "jdbc:datalog:;files=" + folder,
                ".decl n(x: number) .output n n(x) :- x = range(0, 900000)."))
        .startsWith("0 58030")
        .contains("n.csv", "File too large");
    assertThat(old).hasContent("7\n");
    assertThat(folder.toFile().list()).containsExactly("n.csv");
  }

  @ParameterizedTest
  @ValueSource(strings = {"memory", "database"})
  void aLostServerIsAConnectionError(String engine) throws SQLException {
    Server server = serve(0);
    int port = server.getPort();
    String url = "jdbc:datalog:h2:tcp://localhost:" + port + "/./db;engine=" + engine;
    try (TestDatabase database = new TestDatabase(url)) {
      database.run("+t(1).", "CREATE RULES r AS $$ v(N) :- t(N). $$");
      assertThat(database.rows("?- v(N).")).containsExactly("1");
      // It leaves an idle session in the pool.
      database.another().close();
      server.stop();
      for (String text : List.of("?- v(N).", "+t(2).", "SELECT * FROM v", "SELECT 1")) {
        assertThat((Throwable) database.error(text))
            .isInstanceOf(SQLNonTransientConnectionException.class);
      }
      assertThat(database.connection().isValid(1)).isFalse();
      server = serve(port);
      try (TestDatabase again = database.another()) {
        assertThat(again.rows("?- v(N).")).containsExactly("1");
      }
    } finally {
      server.stop();
    }
  }

  private Server serve(int port) throws SQLException {
    return Server.createTcpServer(
            "-tcpPort", String.valueOf(port), "-ifNotExists", "-baseDir", folder.toString())
        .start();
  }

  @Test
  void theWriteDelayIsZeroUnlessTheUserSetsOne() throws SQLException {
    String url = "jdbc:datalog:h2:" + folder.resolve("db");
    String delay =
        "SELECT DISTINCT setting_value FROM information_schema.settings WHERE setting_name = 'WRITE_DELAY'";
    for (List<String> each :
        List.of(List.of("", "0"), List.of(";WRITE_DELAY=300", "300"), List.of("", "300"))) {
      try (TestDatabase database = new TestDatabase(url + each.get(0))) {
        assertThat(database.rows(delay)).first().isEqualTo(each.get(1));
      }
    }
  }

  /** Each commit writes new pages, so the file grows to many times the size of the rows. */
  @Test
  void theFileShrinksAfterABurstOfCommits() throws Exception {
    String url = "jdbc:datalog:h2:" + folder.resolve("db");
    Path file = folder.resolve("db.mv.db");
    long small = 16 << 20;
    int rows = 0;
    try (TestDatabase database = new TestDatabase(url)) {
      database.run("CREATE TABLE t (n INT PRIMARY KEY, filler VARCHAR)");
      for (; Files.size(file) < 3 * small && rows < 20_000; rows++) {
        database.run("INSERT INTO t VALUES (" + rows + ", REPEAT('x', 250))");
      }
      for (int waits = 0; Files.size(file) > small && waits < 600; waits++) {
        Thread.sleep(100);
      }
      assertThat(Files.size(file)).isLessThanOrEqualTo(small);
      database.run("SHUTDOWN IMMEDIATELY");
    }
    try (TestDatabase database = new TestDatabase(url)) {
      assertThat(database.rows("SELECT COUNT(DISTINCT n) FROM t WHERE filler = REPEAT('x', 250)"))
          .containsExactly(String.valueOf(rows));
    }
  }

  /** The tables are as a chain leaves them if its process dies just after the commit. */
  @Test
  void theNextConnectionFinishesARename() throws SQLException {
    String file = "h2:" + folder.resolve("db");
    try (TestDatabase plain = new TestDatabase("jdbc:" + file)) {
      plain.run(
          """
          CREATE TABLE port (n INT) AS VALUES 1;
          CREATE TABLE "HORNBRIDGE$5$a" (n INT) AS VALUES 2;
          CREATE TABLE "HORNBRIDGE$4$b" (n INT) AS VALUES 3;
          CREATE TABLE "HORNBRIDGE$5$c$STEPS" (n INT PRIMARY KEY, action VARCHAR, names VARCHAR ARRAY)
            AS VALUES (0, 'DROP', ARRAY['PORT']), (1, 'RENAME', ARRAY['HORNBRIDGE$5$a', 'PORT'])""");
    }
    try (TestDatabase database = new TestDatabase("jdbc:datalog:" + file)) {
      assertThat(database.rows("?- port(N).")).containsExactly("2");
      assertThat(database.rows("SHOW TABLES")).containsExactly("PORT|PUBLIC");
    }
  }
}
