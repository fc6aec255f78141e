package org.hornbridge.benchmarks;

import java.io.IOException;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/** The answer that a job gave, and the median of its times in seconds. */
record Timing(long answer, double seconds) {
  private static final int RUNS = 5;
  private static final double PATIENCE_SECONDS = 15;

  interface Job {
    long run() throws SQLException, IOException, InterruptedException;
  }

  static Timing once(Job job) throws SQLException, IOException, InterruptedException {
    long start = System.nanoTime();
    long answer = job.run();
    return new Timing(answer, (System.nanoTime() - start) / 1e9);
  }

  /** A slow job gets fewer runs, but always one after its first. */
  static Timing of(int warmUps, Job job) throws SQLException, IOException, InterruptedException {
    List<Timing> runs = new ArrayList<>();
    while (runs.size() < 2
        || (runs.size() < warmUps + RUNS
            && runs.stream().mapToDouble(Timing::seconds).sum() < PATIENCE_SECONDS)) {
      runs.add(once(job));
      runs.get(0).speedUpOver(runs.get(runs.size() - 1));
    }
    List<Timing> last = runs.subList(Math.max(1, runs.size() - RUNS), runs.size());
    return last.stream()
        .sorted(Comparator.comparingDouble(Timing::seconds))
        .toList()
        .get(last.size() / 2);
  }

  /** A program's time through JDBC, once the JIT compiler has seen it. */
  static Timing warm(Connection connection, String text)
      throws SQLException, IOException, InterruptedException {
    // Loading the tables has left garbage that is not the program's.
    System.gc();
    return of(3, () -> number(connection, text));
  }

  /** How many times as fast as a peer this was. Fails if their answers differ. */
  double speedUpOver(Timing peer) {
    if (peer.answer != answer) {
      throw new IllegalStateException("we gave " + answer + " and the peer " + peer.answer);
    }
    return peer.seconds / seconds;
  }

  /** Runs a query that gives one number. */
  static long number(Connection connection, String query) throws SQLException {
    try (Statement statement = connection.createStatement();
        ResultSet row = statement.executeQuery(query)) {
      row.next();
      return row.getLong(1);
    }
  }
}
