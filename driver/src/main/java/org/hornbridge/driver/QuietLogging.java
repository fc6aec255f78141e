package org.hornbridge.driver;

/**
 * Keeps SLF4J, which Calcite and HikariCP use, from complaining on the console when the host has no
 * logger.
 */
final class QuietLogging {
  private static final String VERBOSITY = "slf4j.internal.verbosity";

  private QuietLogging() {}

  static void start() {
    boolean unset = System.getProperty(VERBOSITY) == null;
    if (unset) {
      System.setProperty(VERBOSITY, "ERROR");
    }
    try {
      org.slf4j.LoggerFactory.getILoggerFactory();
    } finally {
      if (unset) {
        System.clearProperty(VERBOSITY);
      }
    }
  }
}
