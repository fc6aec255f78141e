package org.hornbridge.reliability;

import com.google.common.io.MoreFiles;
import com.google.common.io.RecursiveDeleteOption;
import com.google.common.util.concurrent.Uninterruptibles;
import com.sun.management.UnixOperatingSystemMXBean;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.List;
import java.util.Locale;

/**
 * Checks for leaks. It runs many queries and connections, and compares the JVM's heap, classes,
 * threads and open files early in the run with those at the end.
 */
public final class LeakCheck {
  /**
   * Calcite holds every row type by a soft reference. Clearing those at once leaves only the memory
   * that is really retained.
   */
  static final List<String> OPTIONS = List.of("-Xmx256m", "-XX:SoftRefLRUPolicyMSPerMB=0");

  private static final String TABLES =
      """
      CREATE TABLE edge (src INT, dst INT) AS SELECT x, x + 1 FROM SYSTEM_RANGE(1, 9);
      CREATE INDEX ON edge (src)""";
  private static final String RULES =
      "CREATE RULES r AS $$ path(A, B) :- edge(A, B). path(A, C) :- path(A, B), edge(B, C). $$";

  /**
   * Each query returns the five nodes after 5. Replacing # with a number makes every text distinct.
   */
  private static final List<String> QUERIES =
      List.of(
          "?- path(?, B), B < #.",
          "p#(B) :- edge(?, B). p#(C) :- p#(B), edge(B, C). ?- p#(N).",
          "SELECT b FROM path WHERE a = ? AND b < #",
          "SELECT MAX(b) FROM path WHERE a = ? AND b < # GROUP BY b",
          "?[b#] := *path[$a, b#]");

  private static final int QUERIES_PER_DATABASE_RUN = 97;
  private static final long MAX_HEAP_GROWTH = 8 << 20;

  /** The JVM makes a few classes of its own as code gets hot. */
  private static final int MAX_NEW_CLASSES = 150;

  private record Holdings(long heap, int classes, int threads, long files) {
    static Holdings now() {
      // Threads that are ending get a moment to do so.
      Uninterruptibles.sleepUninterruptibly(Duration.ofMillis(1500));
      System.gc();
      return new Holdings(
          ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed(),
          ManagementFactory.getClassLoadingMXBean().getLoadedClassCount(),
          ManagementFactory.getThreadMXBean().getThreadCount(),
          ManagementFactory.getOperatingSystemMXBean() instanceof UnixOperatingSystemMXBean unix
              ? unix.getOpenFileDescriptorCount()
              : 0);
    }

    boolean exceeds(Holdings early) {
      return heap > early.heap + MAX_HEAP_GROWTH
          || classes > early.classes + MAX_NEW_CLASSES
          || threads > early.threads
          || files > early.files;
    }

    @Override
    public String toString() {
      return String.format(
          Locale.ROOT,
          "%.1f MB, %d classes, %d threads, %d open files",
          heap / 1e6,
          classes,
          threads,
          files);
    }
  }

  private interface Step {
    void take(int number) throws SQLException;
  }

  private LeakCheck() {}

  /** The arguments are the numbers of queries and of connections. It throws if it finds a leak. */
  public static void main(String[] arguments) throws SQLException, IOException {
    Path folder = Files.createTempDirectory("hornbridge-leaks");
    String url = "jdbc:datalog:h2:" + folder.resolve("db");
    try (Connection memory = prepare(DriverManager.getConnection(url));
        Connection database = DriverManager.getConnection(url + ";engine=database")) {
      watch(
          "prepared queries",
          Integer.parseInt(arguments[0]),
          i -> ask(i % QUERIES_PER_DATABASE_RUN == 0 ? database : memory, i).close());
      watch("connections", Integer.parseInt(arguments[1]), i -> visit(url, i));
      try (Statement statement = memory.createStatement();
          ResultSet tables =
              statement.executeQuery(
                  "SELECT table_name FROM information_schema.tables WHERE table_schema = 'PUBLIC' AND table_name NOT IN ('EDGE', 'PATH')")) {
        if (tables.next()) {
          throw new IllegalStateException(tables.getString(1) + " was left behind");
        }
      }
    } finally {
      MoreFiles.deleteRecursively(folder, RecursiveDeleteOption.ALLOW_INSECURE);
    }
  }

  private static void watch(String what, int count, Step step) throws SQLException {
    int fifth = count / 5;
    for (int i = 0; i < fifth; i++) {
      step.take(i);
    }
    Holdings early = Holdings.now();
    for (int i = fifth; i < count; i++) {
      step.take(i);
    }
    Holdings late = Holdings.now();
    System.out.println(what + ": after " + fifth + ", " + early + "; after " + count + ", " + late);
    if (late.exceeds(early)) {
      throw new IllegalStateException(what + " leak");
    }
  }

  /**
   * Opens a connection to the shared file or to a private database, and closes it with a statement
   * left open.
   */
  private static void visit(String shared, int number) throws SQLException {
    String engine = number % 7 == 0 ? ";engine=database" : "";
    try (Connection connection =
        number % 3 == 0
            ? prepare(DriverManager.getConnection("jdbc:datalog:" + engine))
            : DriverManager.getConnection(shared + engine)) {
      ask(connection, number);
    }
  }

  private static Connection prepare(Connection connection) throws SQLException {
    try (Statement statement = connection.createStatement()) {
      statement.execute(TABLES);
      statement.execute(RULES);
    }
    return connection;
  }

  private static Statement ask(Connection connection, int number) throws SQLException {
    String text = QUERIES.get(number % QUERIES.size()).replace("#", String.valueOf(100 + number));
    PreparedStatement statement = connection.prepareStatement(text);
    statement.setInt(1, 5);
    int sum = 0;
    for (ResultSet rows = statement.executeQuery(); rows.next(); ) {
      sum += rows.getInt(1);
    }
    if (sum != 6 + 7 + 8 + 9 + 10) {
      throw new IllegalStateException("a wrong answer to " + text);
    }
    return statement;
  }
}
