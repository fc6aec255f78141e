package org.hornbridge.engine.memory.cache;

import java.lang.ref.SoftReference;
import java.lang.ref.WeakReference;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import org.hornbridge.budget.MemoryAccount;

/**
 * The {@link RelationCache}s that no statement is using. Those of all databases together are
 * limited to a share of the heap.
 */
public final class CachePool {
  private static final long MAX_BYTES = Runtime.getRuntime().maxMemory() / 5;
  private static final int MAX_CACHES = 32;

  /** The most recently used first. */
  private static final Deque<Idle> IDLE = new ArrayDeque<>();

  /**
   * The reference to the cache is soft, so that the garbage collector can reclaim it when the host
   * application needs memory.
   */
  private record Idle(
      WeakReference<Object> database, SoftReference<RelationCache> cache, long bytes) {}

  private CachePool() {}

  /**
   * Borrows the largest idle cache of a database, or creates one. The caller owns it until it is
   * given back.
   */
  public static synchronized RelationCache borrow(Object database, MemoryAccount statement) {
    Idle best = null;
    for (Idle idle : IDLE) {
      if (idle.database.get() == database && (best == null || idle.bytes > best.bytes)) {
        best = idle;
      }
    }
    RelationCache cache = best != null && IDLE.remove(best) ? best.cache.get() : null;
    if (cache == null) {
      return new RelationCache(statement);
    }
    cache.lendTo(statement);
    return cache;
  }

  /**
   * Returns a cache to the pool. Only a statement that succeeded may do so, since one that failed
   * may have left an index half built.
   */
  public static void release(Object database, RelationCache cache) {
    cache.releaseAndEvict(MAX_BYTES);
    if (cache.isWorthKeeping()) {
      add(new Idle(new WeakReference<>(database), new SoftReference<>(cache), cache.bytes()));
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

  /** Drops the caches of a database that has closed. */
  public static synchronized void evict(Object database) {
    IDLE.removeIf(idle -> idle.database.get() == database);
  }

  public static synchronized void clear() {
    IDLE.clear();
  }
}
