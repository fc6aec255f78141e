package org.hornbridge.diagnostic;

import org.jspecify.annotations.Nullable;

/**
 * A thread-local hook through which long-running code, such as a compiler pass or a regular
 * expression match, polls whether the current statement has been cancelled or has timed out.
 */
public final class CancellationCheck implements AutoCloseable {
  private static final ThreadLocal<@Nullable Runnable> CHECK = new ThreadLocal<>();

  private final @Nullable Runnable previous = CHECK.get();

  private CancellationCheck() {}

  /** Makes {@link #poll} call {@code check} on this thread until the result is closed. */
  public static CancellationCheck install(Runnable check) {
    CancellationCheck installed = new CancellationCheck();
    CHECK.set(check);
    return installed;
  }

  /** Throws if the statement must stop. */
  public static void poll() {
    Runnable check = CHECK.get();
    if (check != null) {
      check.run();
    }
  }

  @Override
  public void close() {
    if (previous == null) {
      CHECK.remove();
    } else {
      CHECK.set(previous);
    }
  }
}
