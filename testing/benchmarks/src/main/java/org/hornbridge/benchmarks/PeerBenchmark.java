package org.hornbridge.benchmarks;

import java.io.IOException;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Measures whole programs against Soufflé and DuckDB. */
final class PeerBenchmark {
  private PeerBenchmark() {}

  static void run(List<Workload> workloads) throws SQLException, IOException, InterruptedException {
    List<Double> speedUps = new ArrayList<>();
    Map<Workload, ProcessRun> souffles = new LinkedHashMap<>();
    MarkdownTable.start(
        "workload",
        "answer",
        "Hornbridge, s",
        "Soufflé, s",
        "ratio",
        "DuckDB, s",
        "ratio",
        "tables cached, s",
        "ratio to DuckDB");
    for (Workload workload : workloads) {
      List<Timing> warm = warm(workload);
      Timing ours = warm.get(0);
      Timing cached = warm.get(1);
      Timing duck = warm.size() > 2 ? warm.get(2) : null;
      ProcessRun souffle = ProcessRun.ofSouffle(workload);
      MarkdownTable.row(
          workload.name(),
          ours.answer(),
          ours.seconds(),
          souffle == null ? null : souffle.timing().seconds(),
          souffle == null ? null : ours.speedUpOver(souffle.timing()),
          duck == null ? null : duck.seconds(),
          duck == null ? null : ours.speedUpOver(duck),
          cached.seconds(),
          duck == null ? null : cached.speedUpOver(duck));
      if (souffle != null && Workload.EIGHT.contains(workload.name())) {
        speedUps.add(ours.speedUpOver(souffle.timing()));
        souffles.put(workload, souffle);
      }
    }
    if (!speedUps.isEmpty()) {
      double mean = Math.exp(speedUps.stream().mapToDouble(Math::log).average().orElseThrow());
      System.out.println(
          "\nGeometric mean over "
              + speedUps.size()
              + " workloads: "
              + MarkdownTable.text(mean)
              + " times as fast as Soufflé");
      cold(souffles);
    }
  }

  private static void cold(Map<Workload, ProcessRun> souffles)
      throws IOException, InterruptedException {
    MarkdownTable.start(
        "workload", "Soufflé's peak, MB", "heap given, MB", "command line, s", "its peak, MB");
    for (Map.Entry<Workload, ProcessRun> souffle : souffles.entrySet()) {
      long heap = (long) (3 * souffle.getValue().megabytes()) + 128;
      ProcessRun ours = ProcessRun.ofHornbridge(souffle.getKey(), heap);
      ours.timing().speedUpOver(souffle.getValue().timing());
      MarkdownTable.row(
          souffle.getKey().name(),
          souffle.getValue().megabytes(),
          heap,
          ours.timing().seconds(),
          ours.megabytes());
    }
  }

  /**
   * Returns our time with nothing cached, our time with the tables cached, and DuckDB's time if the
   * workload has an SQL version.
   */
  private static List<Timing> warm(Workload workload)
      throws SQLException, IOException, InterruptedException {
    String url = "jdbc:datalog:h2:mem:" + workload.name();
    String sql = workload.sql();
    // A bound on the rounds, however loose, keeps results out of the cache.
    try (Connection uncached = workload.load(url + ";cache=off");
        Connection cached = DriverManager.getConnection(url + ";maxIterations=1000000000");
        Connection duck = workload.load("jdbc:duckdb:")) {
      List<Timing.Job> jobs = new ArrayList<>();
      jobs.add(Timing.asking(uncached, workload.program()));
      jobs.add(Timing.asking(cached, workload.program()));
      if (sql != null) {
        jobs.add(Timing.asking(duck, sql));
      }
      return Timing.inTurns(jobs);
    }
  }
}
