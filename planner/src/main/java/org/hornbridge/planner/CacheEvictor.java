package org.hornbridge.planner;

import org.hornbridge.engine.memory.cache.CachePool;

/** Lets a backend drop the tables and results that are cached between statements. */
public final class CacheEvictor {
  private CacheEvictor() {}

  /** Drops the caches of a database that has closed. */
  public static void evict(Object database) {
    CachePool.evict(database);
  }

  /** Drops the caches of every database, to free the heap. */
  public static void evictAll() {
    CachePool.clear();
  }
}
