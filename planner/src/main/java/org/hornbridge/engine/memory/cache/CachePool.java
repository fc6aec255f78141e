package org.hornbridge.engine.memory.cache;

import java.lang.ref.SoftReference;
import java.lang.ref.WeakReference;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import org.hornbridge.budget.MemoryAccount;

/**
 * The shelves that no statement is using, for all databases together within a share of the heap.
 */
public final class CachePool {
  private static final long MAX_BYTES = Runtime.getRuntime().maxMemory() / 5;
  private static final int MAX_CACHES = 32;

  /** The most recently used first. */
  private static final Deque<Idle> IDLE = new ArrayDeque<>();

  /** The collector may take a shelf when the host application needs the room. */
  private record Idle(
      WeakReference<Object> database, SoftReference<RelationCache> shelf, long bytes) {}

  private CachePool() {}

  /** The fullest shelf of a database, or a new one. It is the caller's until it is given back. */
  public static synchronized RelationCache take(Object database, MemoryAccount statement) {
    Idle best = null;
    for (Idle idle : IDLE) {
      if (idle.database.get() == database && (best == null || idle.bytes > best.bytes)) {
        best = idle;
      }
    }
    RelationCache shelf = best != null && IDLE.remove(best) ? best.shelf.get() : null;
    if (shelf == null) {
      return new RelationCache(statement);
    }
    shelf.lendTo(statement);
    return shelf;
  }

  /** Only for a statement that succeeded. One that failed may have left an index half built. */
  public static void giveBack(Object database, RelationCache shelf) {
    shelf.settle(MAX_BYTES);
    if (shelf.isWorthKeeping()) {
      add(new Idle(new WeakReference<>(database), new SoftReference<>(shelf), shelf.bytes()));
    }
  }

  private static synchronized void add(Idle newest) {
    IDLE.addFirst(newest);
    long bytes = 0;
    int count = 0;
    for (Iterator<Idle> each = IDLE.iterator(); each.hasNext(); ) {
      Idle idle = each.next();
      if (idle.database.get() == null || bytes + idle.bytes > MAX_BYTES || count == MAX_CACHES) {
        each.remove();
      } else {
        bytes += idle.bytes;
        count++;
      }
    }
  }

  /** Hears that a database has closed. */
  public static synchronized void forget(Object database) {
    IDLE.removeIf(idle -> idle.database.get() == database);
  }

  public static synchronized void clear() {
    IDLE.clear();
  }
}
