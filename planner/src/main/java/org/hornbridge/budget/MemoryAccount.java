package org.hornbridge.budget;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.concurrent.atomic.AtomicLong;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.jspecify.annotations.Nullable;

/**
 * Counts the heap that a statement holds, and fails the statement before the host application would
 * run short. Large arrays are allocated here, so that even a fragmented heap gives a clean error.
 *
 * <p>A child account counts one structure that may outlive the statement, such as a cached table,
 * and passes its charges on to its parent.
 */
public final class MemoryAccount {
  private static final long MAX_HEAP = Runtime.getRuntime().maxMemory();

  /** What all running statements together may hold. */
  private static final long GLOBAL_LIMIT = MAX_HEAP / 10 * 6;

  /** How full the heap may get, counting what the host and the database hold. */
  private static final long HIGH_WATER_MARK = MAX_HEAP / 100 * 85;

  /**
   * Statements reserve from the global total in steps of this size, so that small allocations touch
   * no shared state.
   */
  private static final long RESERVATION_STEP = 1 << 20;

  private static final int MAX_ARRAY_LENGTH = Integer.MAX_VALUE - 16;
  private static final int ARRAY_HEADER = 16;
  private static final AtomicLong GLOBAL_RESERVED = new AtomicLong();

  private volatile long limit;
  private final AtomicLong used = new AtomicLong();
  private volatile long reservedGlobally;

  private @Nullable MemoryAccount parent;
  private Runnable reclaimer = () -> {};

  /**
   * The bytes that a child holds, and those that it has charged to its parent. Only one thread at a
   * time changes a child.
   */
  private long heldBytes;

  private long chargedBytes;

  public MemoryAccount(long limit) {
    this.limit = limit;
  }

  void setLimit(long bytes) {
    limit = bytes;
  }

  /**
   * A child account, for a structure that may outlive the statement. It passes its charges on to
   * this one.
   */
  public MemoryAccount newChild() {
    MemoryAccount child = new MemoryAccount(ResourceLimits.NONE);
    child.parent = this;
    return child;
  }

  /** Charges a child's future growth to another statement's account. */
  public void chargeTo(MemoryAccount statement) {
    parent = statement;
  }

  /** The bytes that a child account holds. */
  public long used() {
    return heldBytes;
  }

  /** Whether a statement holds half of what it may. */
  public boolean isHalfFull() {
    return used.get() > Math.min(limit, GLOBAL_LIMIT) / 2;
  }

  /** Sets an action that frees memory, to be run before the heap is declared full. */
  public void onLowMemory(Runnable action) {
    reclaimer = action;
  }

  /** Accounts for bytes that are about to be allocated. */
  public void reserve(long bytes) {
    if (parent != null) {
      heldBytes += bytes;
      if (heldBytes > chargedBytes) {
        // Charge a little in advance, so that millions of small arrays do not each lock the parent.
        long ahead = heldBytes + Math.min(heldBytes / 16, RESERVATION_STEP / 16);
        parent.charge(ahead - chargedBytes);
        chargedBytes = ahead;
      }
      return;
    }
    long total = used.addAndGet(bytes);
    if (total > limit) {
      throw memoryError(
          ErrorKind.OVER_MEMORY_BUDGET, "maxMemory=" + limit + " bytes", "raise maxMemory");
    }
    if (total > reservedGlobally + RESERVATION_STEP) {
      reserveGlobally(total, bytes);
    }
  }

  public void release(long bytes) {
    if (parent == null) {
      used.addAndGet(-bytes);
      return;
    }
    heldBytes -= bytes;
    if (chargedBytes - heldBytes > RESERVATION_STEP / 8) {
      parent.charge(heldBytes - chargedBytes);
      chargedBytes = heldBytes;
    }
  }

  /** This is synchronised because the children of one account may be in different threads. */
  private synchronized void charge(long bytes) {
    if (bytes < 0) {
      release(-bytes);
    } else {
      reserve(bytes);
    }
  }

  /** Closes a child account whose arrays have all been dropped, and refunds its parent. */
  public void close() {
    requireNonNull(parent).charge(-chargedBytes);
    heldBytes = 0;
    chargedBytes = 0;
  }

  public int[] allocateInts(long length) {
    checkLength(length);
    reserve(Integer.BYTES * length + ARRAY_HEADER);
    try {
      return new int[(int) length];
    } catch (OutOfMemoryError e) {
      throw heapFullError();
    }
  }

  public long[] allocateLongs(long length) {
    checkLength(length);
    reserve(Long.BYTES * length + ARRAY_HEADER);
    try {
      return new long[(int) length];
    } catch (OutOfMemoryError e) {
      throw heapFullError();
    }
  }

  private static void checkLength(long length) {
    if (length > MAX_ARRAY_LENGTH) {
      throw memoryError(ErrorKind.OUT_OF_MEMORY, "the largest array", "use engine=database");
    }
  }

  /** A longer copy of an array that came from this account, which it replaces. */
  public int[] grow(int[] array, long length) {
    int[] longer = allocateInts(length);
    System.arraycopy(array, 0, longer, 0, array.length);
    free(array);
    return longer;
  }

  /** A longer copy of an array of references. */
  public <T> T[] grow(T[] array, int length) {
    reserve((long) Long.BYTES * (length - array.length));
    try {
      return Arrays.copyOf(array, length);
    } catch (OutOfMemoryError e) {
      throw heapFullError();
    }
  }

  public void free(int[] array) {
    release((long) Integer.BYTES * array.length + ARRAY_HEADER);
  }

  public void free(long[] array) {
    release((long) Long.BYTES * array.length + ARRAY_HEADER);
  }

  /** Resets the account, once the statement has dropped what it held. */
  public synchronized void releaseAll() {
    GLOBAL_RESERVED.addAndGet(-reservedGlobally);
    reservedGlobally = 0;
    used.set(0);
  }

  /**
   * Throws if the heap is nearly full. This is for work whose objects are not counted, such as
   * translating a program.
   */
  void checkHeap() {
    if (!hasRoomFor(0)) {
      throw memoryError(
          ErrorKind.OUT_OF_MEMORY,
          "the " + (MAX_HEAP >> 20) + " MB heap has",
          "give Java more with -Xmx");
    }
  }

  public static DatalogException heapFullError() {
    return memoryError(
        ErrorKind.OUT_OF_MEMORY,
        "its share of the " + (MAX_HEAP >> 20) + " MB heap",
        "give Java more with -Xmx, or use engine=database");
  }

  private synchronized void reserveGlobally(long total, long pendingBytes) {
    long more = total - reservedGlobally;
    if (more > 0) {
      reservedGlobally = total;
      if (GLOBAL_RESERVED.addAndGet(more) > GLOBAL_LIMIT || !hasRoomFor(pendingBytes)) {
        throw heapFullError();
      }
    }
  }

  private boolean hasRoomFor(long bytes) {
    Runtime runtime = Runtime.getRuntime();
    if (runtime.totalMemory() - runtime.freeMemory() + bytes <= HIGH_WATER_MARK) {
      return true;
    }
    // Much of the used heap may be garbage, and only a collection can tell. The lower threshold
    // afterwards keeps a statement near the limit from collecting at every step.
    reclaimer.run();
    System.gc();
    return runtime.totalMemory() - runtime.freeMemory() + bytes <= HIGH_WATER_MARK - MAX_HEAP / 20;
  }

  private static DatalogException memoryError(ErrorKind kind, String what, String advice) {
    return new DatalogException(
        kind,
        "the statement needs more memory than " + what,
        "Check that its recursion ends, or " + advice + ".");
  }
}
