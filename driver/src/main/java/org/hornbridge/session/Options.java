package org.hornbridge.session;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.Map;
import org.hornbridge.budget.Limits;
import org.hornbridge.dialect.Dialect;
import org.hornbridge.planner.EngineChoice;
import org.jspecify.annotations.Nullable;

/** The driver's settings for one connection, checked and with their defaults. */
public record Options(
    Dialect dialect,
    EngineChoice engine,
    @Nullable Path files,
    boolean cache,
    int threads,
    int wordSize,
    Limits limits) {

  private static final Map<String, Long> PLAIN = Map.of("", 1L);
  private static final Map<String, Long> MILLIS =
      Map.of("", 1000L, "ms", 1L, "s", 1000L, "m", 60_000L, "min", 60_000L, "h", 3_600_000L);
  private static final Map<String, Long> BYTES =
      Map.of(
          "", 1L, "k", 1L << 10, "kb", 1L << 10, "m", 1L << 20, "mb", 1L << 20, "g", 1L << 30, "gb",
          1L << 30);

  public static Options of(Map<Setting, String> given) throws SQLException {
    int cores = Runtime.getRuntime().availableProcessors();
    long threads = Setting.THREADS.amount(given.get(Setting.THREADS), PLAIN, cores);
    return new Options(
        Dialect.valueOf(Setting.DIALECT.choice(given.get(Setting.DIALECT))),
        EngineChoice.valueOf(Setting.ENGINE.choice(given.get(Setting.ENGINE))),
        folder(given.get(Setting.FILES)),
        Setting.CACHE.choice(given.get(Setting.CACHE)).equals("ON"),
        (int) Math.min(threads, 256),
        Integer.parseInt(Setting.WORD_SIZE.choice(given.get(Setting.WORD_SIZE))),
        new Limits(
            limit(given, Setting.TIMEOUT, MILLIS),
            limit(given, Setting.MAX_FACTS, PLAIN),
            limit(given, Setting.MAX_ITERATIONS, PLAIN),
            limit(given, Setting.MAX_MEMORY, BYTES)));
  }

  Options withEngine(EngineChoice other) {
    return new Options(dialect, other, files, cache, threads, wordSize, limits);
  }

  private static long limit(Map<Setting, String> given, Setting setting, Map<String, Long> units)
      throws SQLException {
    return setting.amount(given.get(setting), units, Limits.NONE);
  }

  private static @Nullable Path folder(@Nullable String name) throws SQLException {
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
    throw Setting.FILES.invalid(name, "Name a folder that exists");
  }
}
