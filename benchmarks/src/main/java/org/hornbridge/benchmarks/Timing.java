package org.hornbridge.benchmarks;

import java.io.IOException;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Arrays;

/** The answer that a job gave, and the median of its times in seconds. */
record Timing(long answer, double seconds) {
  private static final int RUNS = 5;

  interface Job {
    long run() throws SQLException, IOException, InterruptedException;
  }

  static Timing once(Job job) throws SQLException, IOException, InterruptedException {
    long start = System.nanoTime();
    long answer = job.run();
    return new Timing(answer, (System.nanoTime() - start) / 1e9);
  }

  static Timing of(int warmUps, Job job) throws SQLException, IOException, InterruptedException {
    long answer = 0;
    double[] seconds = new double[warmUps + RUNS];
    for (int i = 0; i < seconds.length; i++) {
      long start = System.nanoTime();
      long given = job.run();
      seconds[i] = (System.nanoTime() - start) / 1e9;
      if (i > 0 && given != answer) {
        throw new IllegalStateException("one run gave " + answer + " and another " + given);
      }
      answer = given;
    }
    Arrays.sort(seconds, warmUps, seconds.length);
    return new Timing(answer, seconds[warmUps + RUNS / 2]);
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
