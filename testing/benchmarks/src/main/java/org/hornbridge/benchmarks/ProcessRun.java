package org.hornbridge.benchmarks;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Splitter;
import com.google.common.collect.ObjectArrays;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The measurements of one whole process: the last number that it printed, its running time and its
 * peak memory.
 */
record ProcessRun(Timing timing, double megabytes) {
  private static final int RUNS = 3;

  /** The median of a few runs. */
  static ProcessRun of(String... command) throws IOException, InterruptedException {
    List<ProcessRun> runs = new ArrayList<>();
    for (int i = 0; i < RUNS; i++) {
      List<String> words =
          Splitter.onPattern("\\s+")
              .omitEmptyStrings()
              .splitToList(
                  output(
                      ObjectArrays.concat(
                          new String[] {"python3", "testing/benchmarks/measure.py"},
                          command,
                          String.class)));
      List<String> last = words.subList(words.size() - 3, words.size());
      runs.add(
          new ProcessRun(
              new Timing(Long.parseLong(last.get(0)), Double.parseDouble(last.get(1))),
              Double.parseDouble(last.get(2))));
    }
    runs.sort(Comparator.comparingDouble(run -> run.timing.seconds()));
    return runs.get(RUNS / 2);
  }

  /** Measures Hornbridge's command line on the fact files, with a heap of this size. */
  static ProcessRun ofHornbridge(Workload workload, long heapMegabytes)
      throws IOException, InterruptedException {
    return of(
        "env",
        "JAVA_OPTS=-Xmx" + heapMegabytes + "m",
        "bin/hornbridge",
        "run",
        "--engine",
        "memory",
        "-F",
        workload.facts().toString(),
        workload.programFile().toString());
  }

  /**
   * The better of Soufflé's interpreter on one thread and on two, or null if it is not on the PATH.
   */
  static @Nullable ProcessRun ofSouffle(Workload workload)
      throws IOException, InterruptedException {
    if (output("sh", "-c", "command -v souffle || true").isBlank()) {
      return null;
    }
    String program = workload.souffleFile().toString();
    String facts = workload.facts().toString();
    ProcessRun one = of("souffle", "-j1", "-F", facts, program);
    ProcessRun two = of("souffle", "-j2", "-F", facts, program);
    return one.timing.speedUpOver(two.timing) > 1 ? one : two;
  }

  private static String output(String... command) throws IOException, InterruptedException {
    Process process =
        new ProcessBuilder(command).redirectError(ProcessBuilder.Redirect.INHERIT).start();
    String text = new String(process.getInputStream().readAllBytes(), UTF_8);
    if (process.waitFor() != 0) {
      throw new IOException(String.join(" ", command) + " failed");
    }
    return text;
  }
}
