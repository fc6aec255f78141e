package org.hornbridge.benchmarks;

import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/**
 * The entry point of the benchmarks. It prints the timings of Hornbridge and of other systems on
 * the same workloads.
 */
public final class Benchmark {
  private Benchmark() {}

  /** The first argument picks one part, and any others pick workloads. */
  public static void main(String[] arguments) throws Exception {
    String part = arguments.length == 0 ? "all" : arguments[0];
    List<String> only = Stream.of(arguments).skip(1).toList();
    switch (part) {
      case "all" -> {
        PeerBenchmark.run(Workload.all(1, only));
        PointBenchmark.run();
        ViewBenchmark.run();
        ScalingBenchmark.reversed(Workload.all(1, only));
        ScalingBenchmark.scaled(Workload.all(1, only), Workload.all(10, only));
      }
      case "peers" -> PeerBenchmark.run(Workload.all(1, only));
      case "folder" -> FolderBenchmark.run(Path.of(only.get(0)), only.subList(1, only.size()));
      case "point" -> PointBenchmark.run();
      case "views" -> ViewBenchmark.run();
      case "reversed" -> ScalingBenchmark.reversed(Workload.all(1, only));
      case "scaled" -> ScalingBenchmark.scaled(Workload.all(1, only), Workload.all(10, only));
      case "database" ->
          DatabaseEngineBenchmark.againstHandWrittenSql(Workload.all(1, List.of("tc")).get(0));
      case "postgres" ->
          RemoteBackendBenchmark.onPostgres(only.get(0), Workload.all(1, List.of("tc")).get(0));
      case "large" -> DatabaseEngineBenchmark.pastTheHeap();
      default ->
          throw new IllegalArgumentException(
              "usage: testing/benchmarks/run [all|peers|point|views|reversed|scaled|database|large] [WORKLOAD...], folder DIR [NAME...], or postgres URL");
    }
  }
}
