package org.hornbridge.benchmarks;

import com.google.common.base.Splitter;
import com.google.common.collect.Lists;
import java.io.IOException;
import java.net.URL;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Measures how the running time depends on the order of a rule's body, and on the size of the data.
 */
final class ScalingBenchmark {
  private static final String URL = "jdbc:datalog:;cache=off;engine=memory";
  private static final Pattern BODY = Pattern.compile("(?<=:- ).*(?=\\.$)", Pattern.MULTILINE);

  /** A comma that is not inside brackets, where brackets do not nest. */
  private static final Splitter LITERALS = Splitter.onPattern(", (?![^(]*\\))");

  private ScalingBenchmark() {}

  static void reversed(List<Workload> workloads)
      throws SQLException, IOException, InterruptedException {
    MarkdownTable.start("workload", "as written, s", "bodies reversed, s", "ratio");
    for (Workload workload : workloads) {
      String text =
          BODY.matcher(workload.program())
              .replaceAll(
                  body -> String.join(", ", Lists.reverse(LITERALS.splitToList(body.group()))));
      try (Connection connection = workload.load(URL)) {
        List<Timing> times =
            Timing.inTurns(
                List.of(
                    Timing.asking(connection, workload.program()),
                    Timing.asking(connection, text)));
        Timing written = times.get(0);
        Timing reversed = times.get(1);
        MarkdownTable.row(
            workload.name(), written.seconds(), reversed.seconds(), written.speedUpOver(reversed));
      }
    }
  }

  static void scaled(List<Workload> small, List<Workload> large)
      throws SQLException, IOException, InterruptedException {
    MarkdownTable.start("workload", "ns a row", "ns a row at scale 10", "ratio");
    for (int i = 0; i < large.size(); i++) {
      double before = nanosPerRow(small.get(i));
      double after = nanosPerRow(large.get(i));
      MarkdownTable.row(large.get(i).name(), before, after, after / before);
    }
  }

  private static double nanosPerRow(Workload workload)
      throws SQLException, IOException, InterruptedException {
    try (Connection connection = workload.load(URL);
        Statement statement = connection.createStatement()) {
      double seconds =
          Timing.inTurns(List.of(Timing.asking(connection, workload.program()))).get(0).seconds();
      ResultSet analysis = statement.executeQuery("EXPLAIN ANALYZE " + workload.program());
      analysis.next();
      Matcher total =
          Pattern.compile("Total: (\\d+) rows read, (\\d+) derived").matcher(analysis.getString(1));
      if (!total.find()) {
        throw new IllegalStateException("EXPLAIN ANALYZE gave no total");
      }
      return seconds * 1e9 / (Long.parseLong(total.group(1)) + Long.parseLong(total.group(2)));
    }
  }
}
