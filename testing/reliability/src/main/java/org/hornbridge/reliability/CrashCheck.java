package org.hornbridge.reliability;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Splitter;
import com.google.common.collect.EnumMultiset;
import com.google.common.collect.HashMultiset;
import com.google.common.collect.Multiset;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Kills a {@link CrashingWriter} again and again, and checks what it has left in its file. */
final class CrashCheck {
  /**
   * A new file is started periodically, so that the first write of each kind is interrupted too.
   */
  private static final int KILLS_PER_FILE = 10;

  private final Path folder;
  private final String settings;
  private final Random random = new Random(11);
  private final Map<CrashingWriter.Kind, Integer> acknowledged =
      new EnumMap<>(CrashingWriter.Kind.class);
  private final Multiset<CrashingWriter.Kind> interrupted =
      EnumMultiset.create(CrashingWriter.Kind.class);
  private int next;
  private int commits;

  CrashCheck(Path folder, String settings) {
    this.folder = folder;
    this.settings = settings;
  }

  /** Gives a summary, or throws at the first file that is not as it should be. */
  String run(int times) throws SQLException, IOException, InterruptedException {
    for (int kill = 0; kill < times; kill++) {
      String url =
          "jdbc:datalog:h2:"
              + folder.toAbsolutePath().resolve("db" + kill / KILLS_PER_FILE)
              + settings;
      if (kill % KILLS_PER_FILE == 0) {
        acknowledged.clear();
        try (Connection connection = DriverManager.getConnection(url);
            Statement statement = connection.createStatement()) {
          statement.execute(CrashingWriter.TABLES);
        }
      }
      killOnce(url);
      try (Connection connection = DriverManager.getConnection(url)) {
        check(connection);
      }
    }
    return times
        + " kills, "
        + commits
        + " acknowledged commits, none missing and none half applied. Cut short: "
        + interrupted;
  }

  private void killOnce(String url) throws IOException, InterruptedException {
    Process writer =
        ChildJvm.start(
            CrashingWriter.class,
            List.of("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC"),
            url,
            String.valueOf(next));
    try (BufferedReader lines = writer.inputReader(UTF_8)) {
      int wait = random.nextInt(2 * CrashingWriter.Kind.values().length);
      for (int i = 0; i < wait; i++) {
        if (!acknowledge(lines.readLine())) {
          throw new IllegalStateException("the writer failed at step " + next);
        }
      }
      // A step takes some tens of milliseconds, and starting the JVM about a second.
      TimeUnit.MICROSECONDS.sleep(random.nextInt(wait == 0 ? 1_500_000 : 120_000));
      // Killing through the handle leaves the pipe open, so the step numbers still in it can be
      // read.
      writer.toHandle().destroyForcibly();
      writer.waitFor();
      while (acknowledge(lines.readLine())) {
        Thread.onSpinWait();
      }
    } finally {
      writer.destroyForcibly();
    }
  }

  private boolean acknowledge(@Nullable String line) {
    if (line != null) {
      acknowledged.put(CrashingWriter.Kind.of(next), next);
      next = Integer.parseInt(line) + 1;
      commits++;
    }
    return line != null;
  }

  /** The step that was interrupted must be either fully applied or absent. */
  private void check(Connection connection) throws SQLException {
    int interruptedStep = next++;
    interrupted.add(CrashingWriter.Kind.of(interruptedStep));
    for (CrashingWriter.Kind kind : CrashingWriter.Kind.values()) {
      List<Integer> found = read(connection, kind);
      if (found.contains(interruptedStep)) {
        acknowledged.put(kind, interruptedStep);
      }
      Integer step = acknowledged.get(kind);
      if (!found.equals(Collections.nCopies(step == null ? 0 : kind.rows, step))) {
        throw new IllegalStateException(
            kind + " should hold step " + step + ", but holds " + HashMultiset.create(found));
      }
    }
    try (ResultSet left = connection.getMetaData().getTables(null, null, "HORNBRIDGE$%", null)) {
      if (left.next()) {
        throw new IllegalStateException(left.getString("TABLE_NAME") + " was left behind");
      }
    }
  }

  /** A table or view that no step has made yet has no rows. */
  private static List<Integer> read(Connection connection, CrashingWriter.Kind kind)
      throws SQLException {
    List<Integer> steps = new ArrayList<>();
    for (String query : Splitter.on(" UNION ALL ").split(kind.read)) {
      try (Statement statement = connection.createStatement();
          ResultSet rows = statement.executeQuery(query)) {
        while (rows.next()) {
          steps.add(rows.getInt(1));
        }
      } catch (SQLException e) {
        if (!String.valueOf(e.getSQLState()).matches("42S0.|90079")) {
          throw e;
        }
      }
    }
    return steps;
  }
}
