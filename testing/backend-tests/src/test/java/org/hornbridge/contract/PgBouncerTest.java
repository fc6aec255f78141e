package org.hornbridge.contract;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import org.hornbridge.driver.TestDatabase;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Behind a real pgbouncer, which gives each transaction the next of three server sessions. */
@EnabledIfSystemProperty(named = "postgres.url", matches = ".+")
@Timeout(300)
class PgBouncerTest {
  private static final Path PROGRAM = Path.of("/usr/sbin/pgbouncer");
  private static final int SESSIONS = 3;
  private static final int EDGES = 6;
  private static final String SETTINGS =
      """
      [databases]
      pooled = host=%s port=%s dbname=hornbridge_pooled_test user=hornbridge_pooled password=right
      [pgbouncer]
      listen_addr = 127.0.0.1
      listen_port = %s
      unix_socket_dir =
      auth_type = any
      pool_mode = transaction
      default_pool_size = %s
      server_round_robin = 1
      ignore_startup_parameters = extra_float_digits
      """;

  private static @Nullable Process pooler;
  private static int port;

  @BeforeAll
  static void start(@TempDir Path folder) throws Exception {
    assumeTrue(Files.isExecutable(PROGRAM), "skipped: " + PROGRAM + " is absent");
    String url = System.getProperty("postgres.url");
    try (TestDatabase admin = new TestDatabase(url)) {
      admin.run(
          "DROP DATABASE IF EXISTS hornbridge_pooled_test WITH (FORCE)",
          "DROP ROLE IF EXISTS hornbridge_pooled",
          "CREATE ROLE hornbridge_pooled LOGIN PASSWORD 'right'",
          "CREATE DATABASE hornbridge_pooled_test OWNER hornbridge_pooled");
    }
    startPooler(folder, URI.create(url.substring("jdbc:".length())));
    try (TestDatabase session = open("auto")) {
      session.run(
          "CREATE TABLE edge AS SELECT o, 100 * o + g a, 100 * o + g + 1 b FROM generate_series(1, 4) o, generate_series(1, "
              + EDGES
              + ") g",
          "CREATE TABLE many AS SELECT g n FROM generate_series(1, 120000) g",
          "CREATE TABLE copied (n int)",
          "CREATE RULES r AS $$ twice(N, M) :- many(N), M = 2 * N. $$");
    }
    List<TestDatabase> holders = new ArrayList<>();
    for (int i = 0; i < SESSIONS; i++) {
      holders.add(open("auto").run("BEGIN"));
    }
    for (TestDatabase holder : holders) {
      holder.run("COMMIT").close();
    }
  }

  private static void startPooler(Path folder, URI server) throws Exception {
    try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      port = free.getLocalPort();
    }
    Files.setPosixFilePermissions(folder, PosixFilePermissions.fromString("rwxr-xr-x"));
    Path settings =
        Files.writeString(
            folder.resolve("pgbouncer.ini"),
            SETTINGS.formatted(
                server.getHost(), server.getPort() < 0 ? 5432 : server.getPort(), port, SESSIONS));
    List<String> command = new ArrayList<>(List.of(PROGRAM.toString(), settings.toString()));
    if (System.getProperty("user.name").equals("root")) {
      // It refuses to run as root.
      command.add("--user=nobody");
    }
    Path log = folder.resolve("log");
    pooler =
        new ProcessBuilder(command).redirectErrorStream(true).redirectOutput(log.toFile()).start();
    while (!Files.readString(log).contains("process up")) {
      assertThat(pooler.isAlive()).as(Files.readString(log)).isTrue();
      Thread.sleep(20);
    }
  }

  @AfterAll
  static void stop() throws InterruptedException {
    if (pooler != null) {
      pooler.destroyForcibly().waitFor();
    }
  }

  @AfterEach
  void leavesNothingInAnySession() throws SQLException {
    try (TestDatabase session = open("auto")) {
      for (int i = 0; i < SESSIONS; i++) {
        assertThat(
                session.rows(
                    "SELECT relname FROM pg_class WHERE relpersistence = 't' UNION ALL SELECT name FROM pg_cursors WHERE name <> '' UNION ALL SELECT name FROM pg_prepared_statements"))
            .isEmpty();
      }
    }
  }

  private static TestDatabase open(String engine) throws SQLException {
    return new TestDatabase(
        "jdbc:datalog:postgresql://127.0.0.1:" + port + "/pooled?user=any&engine=" + engine);
  }

  @ParameterizedTest
  @ValueSource(strings = {"memory", "database"})
  void givesEachClientItsOwnRows(String engine) throws Exception {
    ExecutorService threads = Executors.newFixedThreadPool(4);
    List<Callable<Boolean>> clients =
        IntStream.rangeClosed(1, 4)
            .<Callable<Boolean>>mapToObj(owner -> () -> ask(engine, owner))
            .toList();
    for (Future<Boolean> each : threads.invokeAll(clients)) {
      each.get();
    }
    threads.shutdown();
  }

  private static boolean ask(String engine, int owner) throws SQLException {
    List<String> paths = new ArrayList<>();
    for (int from = 1; from <= EDGES; from++) {
      for (int to = from + 1; to <= EDGES + 1; to++) {
        paths.add((100 * owner + from) + "|" + (100 * owner + to));
      }
    }
    try (TestDatabase session = open(engine)) {
      for (int run = 0; run < 8; run++) {
        assertThat(
                session.rows(
                    "p(A, B) :- edge(%1$s, A, B). p(A, C) :- p(A, B), edge(%1$s, B, C). ?- p(A, B)."
                        .formatted(owner)))
            .isEqualTo(paths);
        try (PreparedStatement sum = session.connection().prepareStatement("SELECT ? + " + owner)) {
          assertThat(sum.getMetaData().getColumnTypeName(1)).isEqualTo("int4");
          sum.setInt(1, run);
          assertThat(TestDatabase.rows(sum.executeQuery()))
              .containsExactly(String.valueOf(run + owner));
        }
      }
    }
    return true;
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void readsAResultAfterItsTransaction(boolean autoCommit) throws SQLException {
    try (TestDatabase session = open("database");
        Statement statement = session.connection().createStatement()) {
      session.connection().setAutoCommit(autoCommit);
      ResultSet rows = statement.executeQuery("?- many(N), L = [N, null], D = N / 4.0.");
      session.connection().setAutoCommit(true);
      session.run("VACUUM copied");
      BitSet seen = new BitSet();
      while (rows.next()) {
        int n = rows.getInt(1);
        seen.flip(n);
        assertThat(rows.getString(2)).isEqualTo("[" + n + ", null]");
        assertThat(rows.getDouble(3)).isEqualTo(n / 4.0);
      }
      assertThat(seen.get(1, 120_001).cardinality()).isEqualTo(120_000);
    }
  }

  @Test
  void sendsManyRowsToSql() throws SQLException {
    try (TestDatabase session = open("memory")) {
      session.run("INSERT INTO copied SELECT x.m FROM twice x JOIN twice y ON y.n = x.n");
      session.refuses("INSERT INTO copied SELECT 1 / (m - 240000) FROM twice", "22012");
      assertThat(session.rows("SELECT sum(n) FROM copied"))
          .isEqualTo(session.rows("SELECT sum(2 * n) FROM many"));
    }
  }

  @Test
  void endsItsTransactionAfterAnError() throws SQLException {
    try (TestDatabase session = open("database")) {
      session.refuses("?- edge(_, A, _), X = 1 / (A - 101).", "22012");
      session.run("VACUUM copied");
    }
  }
}
