package org.hornbridge.function;

import org.jspecify.annotations.Nullable;

/**
 * The number of the round that the recursion on this thread is in. The first round after the seeds
 * is 1. A function that reads it must be volatile, which keeps it on that thread.
 */
public final class CurrentRound implements AutoCloseable {
  private static final ThreadLocal<@Nullable CurrentRound> INNERMOST = new ThreadLocal<>();
  private final @Nullable CurrentRound outer = INNERMOST.get();
  private long number;

  private CurrentRound() {}

  /** Begins a recursion, which lasts until the result is closed. */
  public static CurrentRound begin() {
    CurrentRound round = new CurrentRound();
    INNERMOST.set(round);
    return round;
  }

  /** The round's number, or -1 if the engine does not count rounds. */
  public static long number() {
    CurrentRound round = INNERMOST.get();
    return round == null ? -1 : round.number;
  }

  public void advance() {
    number++;
  }

  @Override
  public void close() {
    INNERMOST.set(outer);
  }
}
