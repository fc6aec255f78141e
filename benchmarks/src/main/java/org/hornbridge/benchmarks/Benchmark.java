package org.hornbridge.benchmarks;

import java.sql.Connection;
import java.util.Locale;

/** Prints how Hornbridge and its peers do on the same jobs. */
public final class Benchmark {
  private Benchmark() {}

  public static void main(String[] arguments) throws Exception {
    Workload tc = new Workload("tc", Workload.generate(1).resolve("tc"));
    switch (arguments.length == 0 ? "peers" : arguments[0]) {
      case "peers" -> againstDuckDb(tc);
      case "database" -> DatabaseBenchmark.againstHandWrittenSql(tc);
      case "large" -> DatabaseBenchmark.pastTheHeap();
      default -> throw new IllegalArgumentException("usage: benchmarks/run [peers|database|large]");
    }
  }

  private static void againstDuckDb(Workload tc) throws Exception {
    try (Connection ours = tc.load("jdbc:datalog:;cache=off");
        Connection duck = tc.load("jdbc:duckdb:")) {
      String program = tc.text(".standard.dl");
      String query = tc.text(".sql");
      Timing hornbridge = Timing.of(2, () -> Timing.number(ours, program));
      Timing peer = Timing.of(2, () -> Timing.number(duck, query));
      System.out.printf(
          Locale.ROOT,
          "tc: %,d rows, Hornbridge %.2f s, DuckDB %.2f s, %.1f times as fast%n",
          hornbridge.answer(),
          hornbridge.seconds(),
          peer.seconds(),
          hornbridge.speedUpOver(peer));
    }
  }
}
