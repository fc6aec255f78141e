package org.hornbridge.benchmarks;

import com.google.common.io.MoreFiles;
import com.google.common.io.RecursiveDeleteOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Locale;

/** Measures the database engine on transitive closure. */
final class DatabaseEngineBenchmark {
  private DatabaseEngineBenchmark() {}

  /** Compares the engine with a hand-written semi-naive loop in SQL, both on a database file. */
  static void againstHandWrittenSql(Workload tc) throws Exception {
    Path folder = Files.createTempDirectory("hornbridge-benchmark");
    try (Connection ours =
            tc.load("jdbc:datalog:h2:" + folder.resolve("ours") + ";engine=database");
        Connection plain = tc.load("jdbc:h2:" + folder.resolve("plain"))) {
      String program = tc.program();
      Timing peer = Timing.once(() -> handWritten(plain));
      Timing engine = Timing.once(() -> Timing.number(ours, program));
      System.out.printf(
          Locale.ROOT,
          "tc: database engine %.1f s, hand-written SQL %.1f s, %.2f times as long%n",
          engine.seconds(),
          peer.seconds(),
          1 / engine.speedUpOver(peer));
    } finally {
      MoreFiles.deleteRecursively(folder, RecursiveDeleteOption.ALLOW_INSECURE);
    }
  }

  private static long handWritten(Connection connection) throws SQLException {
    try (Statement sql = connection.createStatement()) {
      sql.execute(
          """
          CREATE INDEX ON edge (c0);
          CREATE TABLE path (a INT, b INT, PRIMARY KEY (a, b)) AS SELECT DISTINCT * FROM edge;
          CREATE TABLE delta0 (a INT, b INT) AS SELECT * FROM path;
          CREATE TABLE delta1 (a INT, b INT)""");
      for (int from = 0; ; from = 1 - from) {
        String step =
            """
            INSERT INTO delta%d SELECT DISTINCT d.a, e.c1 FROM delta%d d JOIN edge e ON e.c0 = d.b
            WHERE NOT EXISTS (SELECT 1 FROM path p WHERE p.a = d.a AND p.b = e.c1)""";
        if (sql.executeUpdate(step.formatted(1 - from, from)) == 0) {
          return Timing.number(connection, "SELECT COUNT(*) FROM path");
        }
        sql.execute(
            "INSERT INTO path SELECT * FROM delta%d; TRUNCATE TABLE delta%d"
                .formatted(1 - from, from));
      }
    }
  }

  /** Reads a closure of ten million rows from a database file, in whatever heap Java was given. */
  static void pastTheHeap() throws Exception {
    int nodes = 3200;
    Path folder = Files.createTempDirectory("hornbridge-benchmark");
    try (Connection connection =
            DriverManager.getConnection("jdbc:datalog:h2:" + folder.resolve("large"));
        Statement statement = connection.createStatement()) {
      // A ring with shortcuts, so every node reaches every node.
      statement.execute(
          "CREATE TABLE edge (a INT, b INT) AS SELECT x, MOD(x * k + 1, %d) FROM SYSTEM_RANGE(0, %d), (VALUES 1, 7) v (k)"
              .formatted(nodes, nodes - 1));
      Timing read =
          Timing.once(
              () -> {
                long rows = 0;
                for (ResultSet result =
                        statement.executeQuery(
                            "p(A, B) :- edge(A, B). p(A, C) :- p(A, B), edge(B, C). p(A, B)?");
                    result.next(); ) {
                  rows++;
                }
                return rows;
              });
      read.speedUpOver(new Timing((long) nodes * nodes, 0));
      System.out.printf(
          Locale.ROOT,
          "%,d rows in a heap of %d MB: %.0f s%n%s%n",
          read.answer(),
          Runtime.getRuntime().maxMemory() >> 20,
          read.seconds(),
          statement.getWarnings());
    } finally {
      MoreFiles.deleteRecursively(folder, RecursiveDeleteOption.ALLOW_INSECURE);
    }
  }
}
