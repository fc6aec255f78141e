package org.hornbridge.benchmarks;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import com.google.common.base.Splitter;
import java.io.IOException;
import java.nio.file.Files;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;

/** Measures transitive closure on a server, with each engine. */
final class RemoteBackendBenchmark {
  private static final String STANDARD =
      "path(A, B) :- edge(A, B). path(A, C) :- path(A, B), edge(B, C). size(count(*)) :- path(_, _). size(N)?";

  private RemoteBackendBenchmark() {}

  /** Compares both engines with PostgreSQL's own WITH RECURSIVE, on a temporary table. */
  static void onPostgres(String url, Workload tc)
      throws SQLException, IOException, InterruptedException {
    try (Connection memory = load(url + ";engine=memory", tc);
        Connection database = load(url + ";engine=database", tc)) {
      Timing ours = Timing.inTurns(List.of(Timing.asking(memory, tc.program()))).get(0);
      Timing peer = Timing.inTurns(List.of(Timing.asking(memory, requireNonNull(tc.sql())))).get(0);
      Timing inServer = Timing.once(Timing.asking(database, STANDARD));
      MarkdownTable.start("tc, by", "s", "ratio");
      MarkdownTable.row("WITH RECURSIVE", peer.seconds(), 1.0);
      MarkdownTable.row("the memory engine", ours.seconds(), ours.speedUpOver(peer));
      MarkdownTable.row("the database engine", inServer.seconds(), inServer.speedUpOver(peer));
    }
  }

  private static Connection load(String url, Workload tc) throws SQLException, IOException {
    Connection connection = DriverManager.getConnection(url);
    try (Statement statement = connection.createStatement()) {
      statement.execute(
          "SET work_mem = '256MB'; SET temp_buffers = '512MB'; CREATE TEMPORARY TABLE edge (c0 INT, c1 INT)");
      statement.execute(
          Files.readAllLines(tc.facts().resolve("edge.facts")).stream()
              .map(
                  line ->
                      Splitter.on('\t')
                          .splitToStream(line)
                          .map(Integer::valueOf)
                          .map(String::valueOf)
                          .collect(joining(", ", "(", ")")))
              .collect(
                  joining(
                      ", ",
                      "INSERT INTO edge VALUES ",
                      "; CREATE INDEX ON edge (c0); ANALYZE edge")));
    }
    return connection;
  }
}
