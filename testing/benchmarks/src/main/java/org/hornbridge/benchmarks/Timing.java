package org.hornbridge.benchmarks;

import java.io.IOException;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/** The answer that a job gave, and the median of its times in seconds. */
record Timing(long answer, double seconds) {
  private static final int WARM_UPS = 4;
  private static final int RUNS = 7;
  private static final double PATIENCE_SECONDS = 15;

  interface Job {
    long run() throws SQLException, IOException, InterruptedException;
  }

  static Timing once(Job job) throws SQLException, IOException, InterruptedException {
    long start = System.nanoTime();
    long answer = job.run();
    return new Timing(answer, (System.nanoTime() - start) / 1e9);
  }

  /**
   * Interleaves the runs of the jobs, so that a slow period of the machine affects them all alike.
   * Slow jobs get fewer runs, but always at least two.
   */
  static List<Timing> inTurns(List<Job> jobs)
      throws SQLException, IOException, InterruptedException {
    // Collect the garbage from loading the tables, so that the jobs do not pay for it.
    System.gc();
    List<List<Timing>> turns = new ArrayList<>();
    double seconds = 0;
    while (turns.size() < 2
        || (turns.size() < WARM_UPS + RUNS && seconds < PATIENCE_SECONDS * jobs.size())) {
      List<Timing> turn = new ArrayList<>();
      for (Job job : jobs) {
        Timing run = once(job);
        seconds += run.seconds;
        turn.add(run);
      }
      turns.add(turn);
      turn.forEach(turns.get(0).get(0)::speedUpOver);
    }
    List<List<Timing>> last = turns.subList(Math.max(1, turns.size() - RUNS), turns.size());
    return IntStream.range(0, jobs.size())
        .mapToObj(
            job ->
                last.stream()
                    .map(turn -> turn.get(job))
                    .sorted(Comparator.comparingDouble(Timing::seconds))
                    .toList()
                    .get(last.size() / 2))
        .toList();
  }

  /** The job of running a query that gives one number. */
  static Job asking(Connection connection, String query) {
    return () -> number(connection, query);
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
