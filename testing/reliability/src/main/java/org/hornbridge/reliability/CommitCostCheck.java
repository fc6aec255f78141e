package org.hornbridge.reliability;

import com.google.common.util.concurrent.Uninterruptibles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.List;
import java.util.Locale;

/** Measures the cost of writing each commit to the file before it returns. */
final class CommitCostCheck {
  private static final int ROWS = 100_000;

  private CommitCostCheck() {}

  static void print(Path folder) throws SQLException, IOException {
    // This run warms up the JIT compiler.
    measure(folder.resolve("warm"), "", 1);
    System.out.println(
        "| setting | rows in a commit | rows a second | file at the end, MB | 20 s later, MB |\n|---|---|---|---|---|");
    for (int rowsPerCommit : new int[] {1, 1000}) {
      for (String setting : List.of("", ";WRITE_DELAY=500")) {
        System.out.println(
            "| "
                + setting
                + " | "
                + rowsPerCommit
                + " | "
                + measure(
                    folder.resolve("db" + rowsPerCommit + "-" + setting.length()),
                    setting,
                    rowsPerCommit)
                + " |");
      }
    }
  }

  private static String measure(Path database, String setting, int rowsPerCommit)
      throws SQLException, IOException {
    Path file = Path.of(database + ".mv.db");
    try (Connection connection =
            DriverManager.getConnection("jdbc:datalog:h2:" + database + setting);
        Statement statement = connection.createStatement()) {
      statement.execute("CREATE TABLE t (id INT PRIMARY KEY, name VARCHAR)");
      connection.setAutoCommit(false);
      long start = System.nanoTime();
      try (PreparedStatement insert =
          connection.prepareStatement("INSERT INTO t VALUES (?, 'a short text')")) {
        for (int row = 1; row <= ROWS; row++) {
          insert.setInt(1, row);
          insert.executeUpdate();
          if (row % rowsPerCommit == 0) {
            connection.commit();
          }
        }
      }
      String figures =
          String.format(
              Locale.ROOT,
              "%,.0f | %s",
              ROWS * 1e9 / (System.nanoTime() - start),
              Files.size(file) / 1_000_000);
      Uninterruptibles.sleepUninterruptibly(Duration.ofSeconds(20));
      return figures + " | " + Files.size(file) / 1_000_000;
    }
  }
}
