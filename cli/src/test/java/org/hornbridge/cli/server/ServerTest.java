package org.hornbridge.cli.server;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;
import static org.hornbridge.cli.server.RunningServer.column;
import static org.hornbridge.cli.server.RunningServer.refuses;

import java.io.ByteArrayOutputStream;
import java.io.File;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DatabaseMetaData;
import java.sql.Date;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.sql.Timestamp;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.hornbridge.cli.Main;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(300)
class ServerTest {
  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(strings = {"protobuf", "json"})
  void servesTheStockClient(String serialization) throws Exception {
    try (RunningServer server = new RunningServer(folder, "--serialization", serialization);
        Connection connection = server.connect("");
        Statement statement = connection.createStatement()) {
      assertThat(column(statement.executeQuery("?- path(1, To) order by To."), 1))
          .containsExactly("2", "3");
      assertThat(column(statement.executeQuery("n(1). n(N + 1) :- n(N), N < 25000. ?- n(N)."), 1))
          .hasSize(25_000)
          .doesNotHaveDuplicates();
      ResultSet mixed =
          statement.executeQuery(
              "?- L = [1, 2], U = uuid \"f81d4fae-7dec-11d0-a765-00a0c91e6bf6\", N = null, D = 0.5e0.");
      assertThat(
              mixed.next()
                  ? mixed.getString(1)
                      + mixed.getString(2)
                      + mixed.getObject(3)
                      + mixed.getDouble(4)
                  : "")
          .isEqualTo("[1, 2]f81d4fae-7dec-11d0-a765-00a0c91e6bf6null0.5");
      refuses(connection, "?- pth(A, B).", "42S02", "Did you mean path?");
      refuses(connection, "?- X = 1. ?- X = 2.", "0A000", "one query at a time");
      assertThat(
              catchThrowableOfType(
                      SQLException.class, () -> connection.prepareStatement("?- pth(A, B)."))
                  .getSQLState())
          .isEqualTo("42S02");

      connection.setAutoCommit(false);
      PreparedStatement insert = connection.prepareStatement("+edge(?, ?).");
      for (int i = 3; i < 5; i++) {
        insert.setInt(1, i);
        insert.setLong(2, i + 1L);
        insert.addBatch();
      }
      assertThat(insert.executeBatch()).containsExactly(1, 1);
      PreparedStatement count =
          connection.prepareStatement("SELECT COUNT(*) FROM path WHERE src = ?");
      count.setInt(1, 1);
      assertThat(column(count.executeQuery(), 1)).containsExactly("4");
      connection.rollback();
      assertThat(column(count.executeQuery(), 1)).containsExactly("2");

      List<Object> values =
          List.of(
              1,
              "é😀'",
              Date.valueOf("1960-03-01"),
              Timestamp.valueOf("2026-07-01 12:00:00.125"),
              new BigDecimal("12.50"),
              new byte[] {0, -1});
      PreparedStatement note =
          connection.prepareStatement("INSERT INTO note VALUES (?, ?, ?, ?, ?, ?)");
      for (int i = 0; i < values.size(); i++) {
        note.setObject(i + 1, values.get(i));
      }
      assertThat(note.executeUpdate()).isOne();
      connection.commit();
      ResultSet back = statement.executeQuery("?- note(A, B, C, D, E, F).");
      back.next();
      for (int i = 0; i < values.size(); i++) {
        assertThat(back.getObject(i + 1)).isEqualTo(values.get(i));
      }

      DatabaseMetaData catalog = connection.getMetaData();
      assertThat(column(catalog.getTables(null, "PUBLIC", "%", new String[] {"VIEW"}), 3))
          .containsExactly("LEAK", "PATH");
      assertThat(column(catalog.getColumns(null, null, "PATH", null), 4))
          .containsExactly("SRC", "DST");
      assertThat(column(catalog.getTypeInfo(), 1)).contains("INTEGER");
      assertThat(column(catalog.getSchemas(), 1)).contains("PUBLIC");
    }
  }

  @Test
  void refusesWhatAClientMayNotDo() throws Exception {
    try (RunningServer server =
            new RunningServer(folder, "--max-connections=2", "--max-request=10000", "--timeout=5");
        Connection connection = server.connect("")) {
      assertThatThrownBy(() -> DriverManager.getConnection(server.url(), "ann", "guess"))
          .hasMessageContaining("Wrong user name or password");
      assertThatThrownBy(() -> DriverManager.getConnection(server.url()))
          .hasMessageContaining("Wrong user name or password");
      assertThatThrownBy(() -> DriverManager.getConnection(server.url(), "root", "hunter2"))
          .hasMessageContaining("--allow-admin");
      assertThatThrownBy(() -> server.connect("files=" + folder))
          .hasMessageContaining("cannot set files");
      assertThatThrownBy(() -> server.connect("maxFacts=9000000"))
          .hasMessageContaining("cannot raise maxFacts");
      assertThatThrownBy(
              () -> DriverManager.getConnection(server.url().replace("protobuf", "json")))
          .hasMessageContaining("serialization=protobuf");
      refuses(connection, "SELECT * FROM leak", "90096", "LEAK");
      refuses(connection, "SELECT FILE_READ('" + folder.resolve("log") + "')", "90040", "Admin");
      refuses(
          connection,
          "?- sql($$SELECT FILE_READ('" + folder.resolve("log") + "')$$, X).",
          "90040",
          "Admin");
      refuses(connection, "SELECT '" + "x".repeat(20_000) + "'", "54000", "--max-request");
      refuses(connection, "SELECT SUM(x * x) FROM SYSTEM_RANGE(1, 1e12)", "57014", "--timeout");
      refuses(connection, "CREATE USER bob PASSWORD 'letmein'", "90040", "Admin");
      try (Connection modest = server.connect("maxFacts=10")) {
        refuses(modest, "n(0). n(N + 1) :- n(N). ?- n(N).", "54000", "maxFacts=10");
        assertThatThrownBy(() -> server.connect("")).hasMessageContaining("--max-connections");
      }
      assertThat(server.log())
          .contains("ann error 90096", "SELECT * FROM leak")
          .doesNotContain("swordfish", "hunter2", "guess", "letmein");
    }
  }

  @Test
  void refusesToListenWidelyWithoutPasswords() {
    ByteArrayOutputStream err = new ByteArrayOutputStream();
    assertThat(Main.run(err, err, "serve", "--db", "jdbc:datalog:", "--host", "0.0.0.0"))
        .isEqualTo(2);
    assertThat(err.toString(UTF_8)).contains("--require-password");
  }

  @Test
  void freesWhatIsAbandoned() throws Exception {
    try (RunningServer server = new RunningServer(folder, "--idle=2")) {
      Connection connection = server.connect("");
      connection.createStatement().executeQuery("SELECT * FROM SYSTEM_RANGE(1, 9999)");
      assertThat(server.health()).contains("\"statements\": 1");
      while (!server.health().contains("\"connections\": 0, \"statements\": 0")) {
        Thread.sleep(100);
      }
      assertThatThrownBy(connection::createStatement).hasStackTraceContaining("--idle");
    }
  }

  @Test
  void servesSqlLineOverTls() throws Exception {
    Path keys = folder.resolve("keys.p12");
    new ProcessBuilder(
            Path.of(System.getProperty("java.home"), "bin", "keytool").toString(),
            "-genkeypair",
            "-keyalg",
            "RSA",
            "-dname",
            "CN=localhost",
            "-ext",
            "san=ip:127.0.0.1",
            "-storepass",
            "changeit",
            "-keystore",
            keys.toString())
        .start()
        .waitFor();
    try (RunningServer server =
        new RunningServer(folder, "--keystore", keys.toString(), "--require-password")) {
      // SQLLine needs the older JLine that it brings.
      String classPath =
          Stream.of(System.getProperty("java.class.path").split(File.pathSeparator))
              .filter(jar -> !jar.contains("jline-4"))
              .collect(joining(File.pathSeparator));
      Path script = Files.writeString(folder.resolve("a.sql"), "!tables\n?- path(From, 2).;\n");
      Process tool =
          RunningServer.java(
                  classPath,
                  "sqlline.SqlLine",
                  "-u",
                  server.url() + ";truststore=" + keys + ";truststore_password=changeit",
                  "-n",
                  "ann",
                  "-p",
                  "swordfish",
                  "--outputformat=csv",
                  "--historyfile=" + folder.resolve("history"),
                  "--run=" + script)
              .start();
      assertThat(new String(tool.getInputStream().readAllBytes(), UTF_8))
          .contains("'PATH','VIEW'")
          .containsSubsequence("'From'", "'1'");
    }
  }

  /** -Dhornbridge.soak=60 runs it for a minute. */
  @Test
  void losesNoWriteAmongManyClientsNorAtShutdown() throws Exception {
    AtomicInteger ids = new AtomicInteger();
    RunningServer server = new RunningServer(folder);
    try (server) {
      long end = System.nanoTime() + TimeUnit.SECONDS.toNanos(Long.getLong("hornbridge.soak", 5));
      ExecutorService threads = Executors.newFixedThreadPool(32);
      Callable<Boolean> client =
          () -> {
            try (Connection connection = server.connect("")) {
              do {
                int id = ids.incrementAndGet();
                try (Statement statement = connection.createStatement()) {
                  assertThat(
                          statement.executeUpdate(
                              id % 2 == 0
                                  ? "+note(id: " + id + ")."
                                  : "INSERT INTO note (id) VALUES " + id))
                      .isOne();
                  assertThat(column(statement.executeQuery("?- note(id: " + id + ")."), 1))
                      .containsExactly("true");
                  assertThat(column(statement.executeQuery("SELECT COUNT(*) FROM path"), 1))
                      .containsExactly("3");
                }
              } while (System.nanoTime() < end);
              assertThat(
                      Integer.parseInt(server.health().replaceAll("(?s).*statements\": |}.*", "")))
                  .isLessThan(32);
            }
            return true;
          };
      for (Future<Boolean> each : threads.invokeAll(Collections.nCopies(32, client))) {
        each.get();
      }
      threads.shutdown();
      assertThat(server.health()).contains("\"connections\": 0, \"statements\": 0");
    }
    try (Connection admin = DriverManager.getConnection(server.database(), "root", "hunter2")) {
      assertThat(column(admin.createStatement().executeQuery("SELECT COUNT(*) FROM note"), 1))
          .containsExactly(ids.toString());
    }
  }
}
