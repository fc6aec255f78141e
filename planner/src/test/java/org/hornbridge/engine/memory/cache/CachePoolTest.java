package org.hornbridge.engine.memory.cache;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.hornbridge.budget.MemoryAccount;
import org.hornbridge.budget.ResourceLimits;
import org.hornbridge.engine.memory.store.MemoryTable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class CachePoolTest {
  private final Object database = new Object();
  private final MemoryAccount statement = new MemoryAccount(ResourceLimits.NONE);

  @BeforeEach
  @AfterEach
  void emptyThePool() {
    CachePool.clear();
  }

  @Test
  void lendsACacheToOneStatementAtATime() {
    RelationCache cache = filled(1);
    CachePool.release(database, cache);
    assertThat(CachePool.borrow(database, statement)).isSameAs(cache);
    assertThat(CachePool.borrow(database, statement)).isNotSameAs(cache);
  }

  @Test
  void tellsDatabasesApartByIdentity() {
    List<String> one = new ArrayList<>();
    RelationCache cache = filled(1);
    CachePool.release(one, cache);
    assertThat(CachePool.borrow(new ArrayList<String>(), statement)).isNotSameAs(cache);
    assertThat(CachePool.borrow(one, statement)).isSameAs(cache);
  }

  @Test
  void lendsTheLargestCacheFirst() {
    List<RelationCache> caches = List.of(filled(2), filled(3), filled(1));
    caches.forEach(cache -> CachePool.release(database, cache));
    for (int expected : new int[] {1, 0, 2}) {
      assertThat(CachePool.borrow(database, statement)).isSameAs(caches.get(expected));
    }
  }

  @Test
  void dropsAnEmptyCache() {
    RelationCache cache = filled(0);
    CachePool.release(database, cache);
    assertThat(CachePool.borrow(database, statement)).isNotSameAs(cache);
  }

  @Test
  void evictsOnlyTheCachesOfAClosedDatabase() {
    Object other = new Object();
    RelationCache closed = filled(1);
    RelationCache open = filled(1);
    CachePool.release(database, closed);
    CachePool.release(other, open);
    CachePool.evict(database);
    assertThat(CachePool.borrow(database, statement)).isNotSameAs(closed);
    assertThat(CachePool.borrow(other, statement)).isSameAs(open);
  }

  @Test
  void keepsTheThirtyTwoMostRecentCaches() {
    List<RelationCache> caches = Stream.generate(() -> filled(1)).limit(33).toList();
    caches.forEach(cache -> CachePool.release(database, cache));
    List<RelationCache> borrowed =
        Stream.generate(() -> CachePool.borrow(database, statement)).limit(33).toList();
    assertThat(borrowed).containsAll(caches.subList(1, 33)).doesNotContain(caches.get(0));
  }

  private RelationCache filled(int tables) {
    RelationCache cache = new RelationCache(statement);
    for (int key = 0; key < tables; key++) {
      cache.put(key, 1, MemoryTable.distinct(1, statement.newChild()));
    }
    return cache;
  }
}
