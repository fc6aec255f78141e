package org.hornbridge.session;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.Map;
import org.hornbridge.budget.ResourceLimits;
import org.hornbridge.dialect.Dialect;
import org.hornbridge.planner.EngineMode;
import org.jspecify.annotations.Nullable;

/** The driver's settings for one connection, checked and with their defaults. */
public record ConnectionOptions(
    Dialect dialect,
    EngineMode engine,
    @Nullable Path files,
    boolean cache,
    int threads,
    int wordSize,
    ResourceLimits limits) {

  private static final Map<String, Long> NO_UNITS = Map.of("", 1L);
  private static final Map<String, Long> TIME_UNITS =
      Map.of("", 1000L, "ms", 1L, "s", 1000L, "m", 60_000L, "min", 60_000L, "h", 3_600_000L);
  private static final Map<String, Long> SIZE_UNITS =
      Map.of(
          "", 1L, "k", 1L << 10, "kb", 1L << 10, "m", 1L << 20, "mb", 1L << 20, "g", 1L << 30, "gb",
          1L << 30);

  public static ConnectionOptions of(Map<ConnectionSetting, String> given) throws SQLException {
    int cores = Runtime.getRuntime().availableProcessors();
    long threads =
        ConnectionSetting.THREADS.parseAmount(
            given.get(ConnectionSetting.THREADS), NO_UNITS, cores);
    return new ConnectionOptions(
        Dialect.valueOf(
            ConnectionSetting.DIALECT.parseChoice(given.get(ConnectionSetting.DIALECT))),
        EngineMode.valueOf(
            ConnectionSetting.ENGINE.parseChoice(given.get(ConnectionSetting.ENGINE))),
        parseFolder(given.get(ConnectionSetting.FILES)),
        ConnectionSetting.CACHE.parseChoice(given.get(ConnectionSetting.CACHE)).equals("ON"),
        (int) Math.min(threads, 256),
        Integer.parseInt(
            ConnectionSetting.WORD_SIZE.parseChoice(given.get(ConnectionSetting.WORD_SIZE))),
        new ResourceLimits(
            parseLimit(given, ConnectionSetting.TIMEOUT, TIME_UNITS),
            parseLimit(given, ConnectionSetting.MAX_FACTS, NO_UNITS),
            parseLimit(given, ConnectionSetting.MAX_ITERATIONS, NO_UNITS),
            parseLimit(given, ConnectionSetting.MAX_MEMORY, SIZE_UNITS)));
  }

  ConnectionOptions withEngine(EngineMode other) {
    return new ConnectionOptions(dialect, other, files, cache, threads, wordSize, limits);
  }

  private static long parseLimit(
      Map<ConnectionSetting, String> given, ConnectionSetting setting, Map<String, Long> units)
      throws SQLException {
    return setting.parseAmount(given.get(setting), units, ResourceLimits.NONE);
  }

  private static @Nullable Path parseFolder(@Nullable String name) throws SQLException {
    if (name == null) {
      return null;
    }
    try {
      Path folder = Path.of(name).toRealPath();
      if (!name.isEmpty() && Files.isDirectory(folder)) {
        return folder;
      }
    } catch (IOException | InvalidPathException e) {
      // Refused below.
    }
    throw ConnectionSetting.FILES.invalidValue(name, "Name a folder that exists");
  }
}
