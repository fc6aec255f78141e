package org.hornbridge.h2;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Supplier;
import org.h2.api.ErrorCode;
import org.h2.command.Command;
import org.h2.command.Prepared;
import org.h2.engine.Database;
import org.h2.message.DbException;
import org.h2.result.ResultInterface;
import org.h2.result.ResultWithGeneratedKeys;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.planner.CacheEvictor;

/**
 * Turns heap exhaustion into an ordinary statement failure: H2 undoes that statement, and the
 * database stays open. H2 calls the public methods once {@link HeapGuardInstaller} has run.
 */
public final class HeapGuard {
  private static final long MAX_HEAP_BYTES = Runtime.getRuntime().maxMemory();

  /** A statement that has allocated less than this is not the reason that the heap is full. */
  private static final long CHECK_INTERVAL_BYTES = MAX_HEAP_BYTES / 32;

  private static final int ROWS_PER_CHECK = 8;
  private static final ThreadMXBean THREADS =
      ManagementFactory.getPlatformMXBean(ThreadMXBean.class);

  /** What each thread had allocated when its statement began, or when it last checked the heap. */
  private static final ThreadLocal<Long> LAST_CHECK =
      ThreadLocal.withInitial(THREADS::getCurrentThreadAllocatedBytes);

  private HeapGuard() {}

  /** Replaces calls to {@link Command#query}. */
  public static ResultInterface query(Command command, long maxRows) {
    return guarded(() -> command.query(maxRows));
  }

  /** Replaces calls to {@link Command#update}. */
  public static ResultWithGeneratedKeys update(Command command, Object keys) {
    return guarded(() -> command.update(keys));
  }

  /** Runs for each row that a statement reads. */
  public static void checkStatement(Prepared statement) {
    if (ThreadLocalRandom.current().nextInt(ROWS_PER_CHECK) == 0) {
      checkHeap(statement.getSession().getDatabase());
    }
  }

  /**
   * Stops a statement that is filling the heap little by little. Otherwise any thread could be the
   * one to run out, even one that is writing the file.
   */
  static void checkHeap(Database database) {
    long allocated = THREADS.getCurrentThreadAllocatedBytes();
    if (allocated - LAST_CHECK.get() > CHECK_INTERVAL_BYTES) {
      LAST_CHECK.set(allocated);
      // A file database needs more free heap, for writing its file.
      if (!usesAtMost(MAX_HEAP_BYTES / 100 * (database.isPersistent() ? 70 : 85))) {
        throw heapIsFull();
      }
    }
  }

  /**
   * After a garbage collection the threshold is lower, so that a statement near the limit does not
   * force a collection at every check.
   */
  private static boolean usesAtMost(long bytes) {
    if (usedBytes() <= bytes) {
      return true;
    }
    long threshold = bytes - MAX_HEAP_BYTES / 20;
    System.gc();
    if (usedBytes() > threshold) {
      CacheEvictor.evictAll();
      System.gc();
    }
    return usedBytes() <= threshold;
  }

  private static long usedBytes() {
    return Runtime.getRuntime().totalMemory() - Runtime.getRuntime().freeMemory();
  }

  private static <T> T guarded(Supplier<T> statement) {
    LAST_CHECK.set(THREADS.getCurrentThreadAllocatedBytes());
    try {
      return statement.get();
    } catch (OutOfMemoryError e) {
      throw heapIsFull();
    } catch (DbException e) {
      throw e.getErrorCode() == ErrorCode.OUT_OF_MEMORY ? heapIsFull() : e;
    }
  }

  private static DbException heapIsFull() {
    return outOfMemory("the statement needs too much memory", "Ask for less");
  }

  static DbException outOfMemory(String problem, String advice) {
    return DbException.fromUser(
        ErrorKind.OUT_OF_MEMORY.sqlState(),
        problem
            + " for a heap of "
            + (MAX_HEAP_BYTES >> 20)
            + " MB. "
            + advice
            + ", or give Java more with -Xmx");
  }
}
