package org.hornbridge.contract;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.ConnectException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Path;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.concurrent.FutureTask;
import org.hornbridge.driver.TestDatabase;
import org.hornbridge.jdbc.SourceSpanExecutor;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;

/** Spark in other processes on loopback: two executors, and a Spark Connect server. */
@EnabledIfSystemProperty(named = "spark.test.home", matches = ".+")
class SparkProcessesTest {
  private static final String HOME = System.getProperty("spark.test.home");

  @TempDir Path folder;

  @Test
  void answersForTheAirRoutesEvenIfAnExecutorDies() throws Exception {
    BackendContract.writeAirRoutes(folder);
    try (TestDatabase cluster =
        new TestDatabase(
            "jdbc:datalog:spark:local-cluster[2,1,1024]"
                + SparkTest.FOR_SMALL_DATA
                + ";spark.executor.extraJavaOptions=-XX:TieredStopAtLevel=1 -XX:+UseSerialGC")) {
      cluster.run(
          "CREATE TEMPORARY VIEW airport (code STRING) USING csv OPTIONS (header true, path '"
              + folder.resolve("airport.csv")
              + "')",
          "CREATE TEMPORARY VIEW route (src STRING, dst STRING, miles INT) USING csv OPTIONS (header true, path '"
              + folder.resolve("route.csv")
              + "')");
      assertThat(cluster.rows(BackendContract.AIR_ROUTES)).containsExactly("3462|42|7856");
      List<ProcessHandle> executors =
          ProcessHandle.current()
              .descendants()
              .filter(process -> process.info().commandLine().orElse("").contains("java"))
              .toList();
      assertThat(executors).hasSize(2);
      try (Statement statement = cluster.connection().createStatement()) {
        FutureTask<List<String>> answer =
            new FutureTask<>(
                () -> TestDatabase.rows(statement.executeQuery(BackendContract.AIR_ROUTES)));
        new Thread(answer).start();
        while (!String.valueOf(((SourceSpanExecutor) statement).progress()).contains("round 3")
            && !answer.isDone()) {
          Thread.sleep(20);
        }
        assertThat(answer).isNotDone();
        assertThat(executors.get(0).destroyForcibly()).isTrue();
        assertThat(answer.get()).containsExactly("3462|42|7856");
      }
    }
  }

  @Test
  void runsThroughSparkConnect() throws Exception {
    int port;
    try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      port = free.getLocalPort();
    }
    Process server =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "@" + Path.of("../../cli/src/dist/bin/spark.options").toAbsolutePath(),
                "-XX:TieredStopAtLevel=1",
                "-Dspark.master=local[2]",
                "-Dspark.ui.enabled=false",
                "-Dspark.connect.grpc.binding.address=127.0.0.1",
                "-Dspark.connect.grpc.binding.port=" + port,
                "-cp",
                HOME + "/jars/*",
                "org.apache.spark.sql.connect.service.SparkConnectServer")
            .directory(folder.toFile())
            .redirectErrorStream(true)
            .redirectOutput(folder.resolve("log").toFile())
            .start();
    try (TestDatabase remote =
        onceItListens(
            server,
            "jdbc:datalog:spark:sc://127.0.0.1:" + port + ";spark.sql.shuffle.partitions=2")) {
      remote.run(
          "CREATE TABLE edge AS SELECT * FROM VALUES (1, 2, array(DATE '2026-01-31')), (2, 3, NULL) v (src, dst, days)");
      assertThat(remote.rows(BackendContract.CLOSURE + "?- path(A, ?), edge(A, _, Days).", 3))
          .containsExactly("1|[2026-01-31]", "2|null");
      remote.refuses("?- edge(src: A), B = 1 / (A - 1).", "22012");
    } finally {
      server.destroyForcibly().waitFor();
    }
  }

  private static TestDatabase onceItListens(Process server, String url) throws Exception {
    while (true) {
      try {
        return new TestDatabase(url);
      } catch (SQLException e) {
        if (!(e.getCause() instanceof ConnectException) || !server.isAlive()) {
          throw e;
        }
        Thread.sleep(200);
      }
    }
  }
}
