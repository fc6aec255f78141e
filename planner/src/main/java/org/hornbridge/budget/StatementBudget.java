package org.hornbridge.budget;

import java.sql.SQLException;
import java.sql.Statement;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.jspecify.annotations.Nullable;

/**
 * Enforces the limits on one execution of a statement, and tracks its progress. Any thread may
 * cancel it.
 */
public final class StatementBudget implements AutoCloseable {
  /** The heap is checked once in 1,024 calls. */
  private static final int HEAP_CHECK_MASK = 1023;

  /** The work between two polls takes about as long as deriving this many facts. */
  private static final int FACTS_PER_POLL = 256;

  /** Each rule polls once however little it does, so any trial may poll this often. */
  private static final int FREE_POLLS = 64;

  private final ResourceLimits limits;
  private final MemoryAccount memory;
  // These are written in every round and read only to show progress, so they are not volatile.
  private String stratum = "";
  private long round;
  private long rows;
  private final Runnable cancelTimer;
  private long maxFacts;
  private long trialFacts = ResourceLimits.NONE;
  private long trialPolls = ResourceLimits.NONE;
  private int checks;
  private volatile @Nullable DatalogException stopReason;
  private volatile @Nullable Runnable interrupter;
  private volatile @Nullable StatementBudget part;

  public StatementBudget(ResourceLimits limits) {
    this.limits = limits;
    this.maxFacts = limits.maxFacts();
    this.memory = new MemoryAccount(limits.maxMemory());
    this.cancelTimer =
        limits.timeoutMillis() == ResourceLimits.NONE
            ? () -> {}
            : startTimeout(limits.timeoutMillis());
  }

  /** Starts a timer that stops the statement. Running the returned action cancels the timer. */
  @SuppressWarnings("FutureReturnValueIgnored") // The action only sets a field and cancels.
  public Runnable startTimeout(long millis) {
    CompletableFuture<Boolean> ended = new CompletableFuture<>();
    // This uses the JDK's own timer thread, so that the driver has none to shut down.
    ended
        .completeOnTimeout(false, millis, TimeUnit.MILLISECONDS)
        .thenAccept(done -> timeOutUnless(done, millis));
    return () -> ended.complete(true);
  }

  /**
   * Applies default limits where this budget has none, until the returned action is run. They bound
   * the work that is done, so cached results do not count.
   */
  public Runnable applyDefaultLimits(long millis, long facts, long bytes) {
    Runnable ended =
        limits.timeoutMillis() == ResourceLimits.NONE ? startTimeout(millis) : () -> {};
    maxFacts = limits.maxFacts() == ResourceLimits.NONE ? facts : limits.maxFacts();
    memory.setLimit(limits.maxMemory() == ResourceLimits.NONE ? bytes : limits.maxMemory());
    return () -> {
      ended.run();
      maxFacts = limits.maxFacts();
      memory.setLimit(limits.maxMemory());
    };
  }

  /**
   * A budget for one part of the statement. It has the same limits and its own memory account, and
   * it stops when this one does or after {@code millis}.
   */
  public StatementBudget newPart(long millis) {
    StatementBudget inner =
        new StatementBudget(
            new ResourceLimits(millis, maxFacts, limits.maxIterations(), limits.maxMemory()));
    part = inner;
    DatalogException reason = stopReason;
    if (reason != null) {
      inner.stop(reason);
    }
    return inner;
  }

  public ResourceLimits limits() {
    return limits;
  }

  public MemoryAccount memory() {
    return memory;
  }

  public void cancel() {
    stop(new DatalogException(ErrorKind.CANCELLED, "the statement was cancelled"));
  }

  public boolean isStopped() {
    return stopReason != null;
  }

  /** Throws if the statement was cancelled or has run out of time. */
  public void check() {
    DatalogException reason = stopReason;
    if (reason != null) {
      throw reason;
    }
  }

  /** Like {@link #check}, but it also checks periodically whether the heap is nearly full. */
  public void checkWithHeap() {
    check();
    if ((++checks & HEAP_CHECK_MASK) == 0) {
      memory.checkHeap();
    }
  }

  /**
   * Sets the action that interrupts a wait for the backend when the statement is stopped. Null
   * clears it.
   */
  public synchronized void onStop(@Nullable Runnable action) {
    interrupter = action;
  }

  /** A call that waits for a backend. */
  public interface SqlCallable<T> {
    T call() throws SQLException;
  }

  /**
   * Makes a call on a JDBC statement, and cancels that statement if this budget is stopped
   * meanwhile.
   */
  public <T> T runCancellable(Statement statement, SqlCallable<T> call) throws SQLException {
    Runnable outer = interrupter;
    onStop(
        () -> {
          try {
            statement.cancel();
          } catch (SQLException e) {
            // It has ended already, and the next check notices the stop.
          }
        });
    try {
      check();
      return call.call();
    } catch (SQLException e) {
      check();
      throw e;
    } finally {
      onStop(outer);
    }
  }

  /** Describes how far the statement has got, for a progress display. Any thread may call this. */
  public String progress() {
    StatementBudget inner = part;
    if (inner != null && stratum.isEmpty()) {
      return inner.progress();
    }
    return stratum.isEmpty()
        ? "reading"
        : String.format(Locale.ROOT, "%s: round %,d, %,d rows", stratum, round, rows);
  }

  public void startStratum(String name) {
    stratum = name;
    round = 0;
  }

  /**
   * Makes {@link #checkFacts} throw {@link TrialExceeded} above this many facts, which may be
   * {@link ResourceLimits#NONE}, and {@link #countPoll} after as much work.
   */
  public void setTrialFacts(long facts) {
    trialFacts = facts;
    trialPolls = FREE_POLLS + facts / FACTS_PER_POLL;
  }

  /**
   * Counts a stretch of work against the trial, since a join can be slow without deriving much.
   * Workers call this without locking, as a lost count does no harm.
   */
  public void countPoll() {
    if (trialFacts != ResourceLimits.NONE && --trialPolls < 0) {
      throw new TrialExceeded();
    }
  }

  /** Ends a trial of a plan that has done more than it was allowed. */
  public static final class TrialExceeded extends RuntimeException {
    private TrialExceeded() {
      super(null, null, false, false);
    }
  }

  public void checkFacts(long facts, String relation) {
    rows = facts;
    if (facts > trialFacts) {
      throw new TrialExceeded();
    }
    if (facts > maxFacts) {
      throw limitExceeded("more than maxFacts=" + maxFacts + " facts", relation, "maxFacts");
    }
  }

  public void checkRounds(long rounds, String relation) {
    round = rounds + 1;
    if (rounds > limits.maxIterations()) {
      String what = "more than maxIterations=" + limits.maxIterations() + " rounds";
      throw limitExceeded(what, relation, "maxIterations");
    }
  }

  @Override
  public void close() {
    cancelTimer.run();
    memory.releaseAll();
  }

  private void timeOutUnless(boolean done, long millis) {
    if (!done) {
      stop(
          new DatalogException(
              ErrorKind.TIMED_OUT,
              "the statement timed out after " + millis + " ms",
              "Bound the recursion, or raise the timeout."));
    }
  }

  private synchronized void stop(DatalogException reason) {
    if (stopReason == null) {
      stopReason = reason;
    }
    StatementBudget inner = part;
    if (inner != null) {
      inner.stop(reason);
    }
    if (interrupter != null) {
      interrupter.run();
    }
  }

  private static DatalogException limitExceeded(String what, String relation, String setting) {
    return new DatalogException(
        ErrorKind.LIMIT,
        "computing " + relation + " needs " + what,
        "Check that its recursion ends, or raise " + setting + ".");
  }
}
