package org.hornbridge.cli;

import java.util.concurrent.CompletableFuture;
import org.hornbridge.algebra.RelNodes;

/**
 * Initialises Calcite on a second core while the command line is parsed. Calcite's classes
 * initialise each other in cycles, which can deadlock two threads, so {@link #await} must come
 * before any other use of them.
 */
final class CalcitePreloader {
  private static volatile CompletableFuture<?> done = CompletableFuture.completedFuture(true);

  private CalcitePreloader() {}

  static void start() {
    done =
        CompletableFuture.runAsync(
            RelNodes::newBuilder,
            task -> {
              Thread thread = new Thread(task, "hornbridge-preloader");
              thread.setDaemon(true);
              thread.start();
            });
  }

  static void await() {
    done.join();
  }
}
