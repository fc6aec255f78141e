package org.hornbridge.cli;

import static java.util.Objects.requireNonNull;

import java.sql.Connection;
import java.sql.SQLException;
import java.util.Properties;
import org.hornbridge.driver.HornbridgeDriver;
import org.hornbridge.session.ConnectionUrl;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that say which database to open, and how. */
final class DatabaseOptions {
  @Option(
      names = "--db",
      paramLabel = "URL",
      description = "A jdbc:datalog: URL (default: a private in-memory database).")
  private String url = ConnectionUrl.PREFIX;

  @Option(
      names = "--dialect",
      paramLabel = "D",
      description = "auto, standard, souffle, cozo, racket, dh or fluree.")
  private @Nullable String dialect;

  @Option(names = "--engine", paramLabel = "E", description = "auto, memory or database.")
  private @Nullable String engine;

  @Option(
      names = {"-j", "--threads", "--jobs"},
      paramLabel = "N",
      description = "Threads to use (default: the cores).")
  private @Nullable String threads;

  @Option(
      names = "--word-size",
      paramLabel = "BITS",
      description = "32 or 64: the size of Soufflé's numbers.")
  private @Nullable String wordSize;

  Connection connect() throws CommandFailure, SQLException {
    CalcitePreloader.await();
    if (!url.startsWith(ConnectionUrl.PREFIX)) {
      throw new CommandFailure(
          CommandFailure.USAGE, "--db takes a URL such as jdbc:datalog:h2:./shop");
    }
    String full =
        url
            + setting("dialect", dialect)
            + setting("engine", engine)
            + setting("wordSize", wordSize)
            + setting("threads", "auto".equals(threads) ? null : threads);
    try {
      return requireNonNull(new HornbridgeDriver().connect(full, new Properties()));
    } catch (SQLException e) {
      if ("08001".equals(e.getSQLState())) {
        throw new CommandFailure(CommandFailure.USAGE, String.valueOf(e.getMessage()));
      }
      throw e;
    }
  }

  private static String setting(String name, @Nullable String value) {
    return value == null ? "" : ";" + name + "=" + value.replace(";", "\\;");
  }
}
