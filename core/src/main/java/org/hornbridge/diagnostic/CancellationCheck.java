package org.hornbridge.diagnostic;

import org.jspecify.annotations.Nullable;

/**
 * Lets long work that knows nothing of statements, such as a compiler pass or a regular expression,
 * notice that the statement on its thread was cancelled or has run out of time.
 */
public final class CancellationCheck implements AutoCloseable {
  private static final ThreadLocal<@Nullable Runnable> CHECK = new ThreadLocal<>();

  private final @Nullable Runnable outer = CHECK.get();

  private CancellationCheck() {}

  /** Makes {@link #reach} call {@code check} on this thread until the result is closed. */
  public static CancellationCheck install(Runnable check) {
    CancellationCheck checkpoint = new CancellationCheck();
    CHECK.set(check);
    return checkpoint;
  }

  /** Throws if the statement must stop. */
  public static void reach() {
    Runnable check = CHECK.get();
    if (check != null) {
      check.run();
    }
  }

  @Override
  public void close() {
    if (outer == null) {
      CHECK.remove();
    } else {
      CHECK.set(outer);
    }
  }
}
