package org.hornbridge.engine.memory.cache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.OffsetDateTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.hornbridge.budget.MemoryAccount;
import org.hornbridge.budget.ResourceLimits;
import org.hornbridge.engine.memory.store.HashIndex;
import org.hornbridge.engine.memory.store.MemoryTable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class RelationCacheTest {
  private static final int TABLE_BYTES = 100_000;

  private final MemoryAccount statement = new MemoryAccount(ResourceLimits.NONE);
  private final RelationCache cache = new RelationCache(statement);

  @AfterEach
  void releaseMemory() {
    statement.releaseAll();
  }

  @Test
  void findsATableByKeyAndVersion() {
    MemoryTable table = table(0);
    cache.put("a", 1, table);
    assertThat(cache.get("a", 1)).isSameAs(table);
    assertThat(cache.get("b", 1)).isNull();
  }

  @Test
  void evictsATableOfAnotherVersion() {
    cache.put("a", 1, table(0));
    assertThat(cache.get("a", 2)).isNull();
    assertThat(cache.get("a", 1)).isNull();
  }

  @Test
  void agreesWithALeastRecentlyUsedList() {
    Random random = new Random(1);
    List<Integer> model = new ArrayList<>();
    for (int step = 0; step < 500; step++) {
      Integer key = random.nextInt(8);
      cache.lendTo(statement);
      boolean hit = cache.get(key, 1) != null;
      assertThat(hit).isEqualTo(model.remove(key));
      if (!hit) {
        cache.put(key, 1, table(TABLE_BYTES));
      }
      model.add(key);
      cache.releaseAndEvict(TABLE_BYTES * 9 / 2);
      statement.releaseAll();
      if (model.size() > 4) {
        model.remove(0);
      }
    }
  }

  @Test
  void evictsATableThatCanNeverFitAndKeepsOlderOnes() {
    cache.put("small", 1, table(0));
    cache.put("large", 1, table(2 * TABLE_BYTES));
    cache.releaseAndEvict(TABLE_BYTES);
    assertThat(cache.get("large", 1)).isNull();
    assertThat(cache.get("small", 1)).isNotNull();
  }

  @Test
  void boundsTheNumberOfEntries() {
    MemoryTable table = table(0);
    IntStream.rangeClosed(0, 4096).forEach(key -> cache.put(key, 1, table));
    cache.releaseAndEvict(Long.MAX_VALUE);
    assertThat(cache.get(0, 1)).isNull();
    assertThat(cache.get(1, 1)).isNotNull();
  }

  @Test
  void countsATableOnceUntilItsLastKeyIsGone() {
    long empty = cache.bytes();
    MemoryTable table = table(TABLE_BYTES);
    cache.put("a", 1, table);
    cache.put("b", 1, table);
    cache.releaseAndEvict(Long.MAX_VALUE);
    assertThat(cache.bytes()).isBetween((long) TABLE_BYTES, TABLE_BYTES * 3L / 2);
    cache.get("a", 2);
    assertThat(cache.bytes()).isGreaterThan(TABLE_BYTES);
    cache.get("b", 2);
    assertThat(cache.bytes()).isEqualTo(empty);
  }

  @Test
  void stopsCountingAReplacedTable() {
    cache.put("a", 1, table(TABLE_BYTES));
    cache.releaseAndEvict(Long.MAX_VALUE);
    MemoryTable newer = table(0);
    cache.put("a", 2, newer);
    cache.releaseAndEvict(Long.MAX_VALUE);
    assertThat(cache.bytes()).isLessThan(TABLE_BYTES);
    assertThat(cache.get("a", 2)).isSameAs(newer);
  }

  @Test
  void measuresATableAgainAfterAStatementHasUsedIt() {
    cache.put("a", 1, table(0));
    cache.releaseAndEvict(Long.MAX_VALUE);
    long before = cache.bytes();
    cache.lendTo(statement);
    cache.get("a", 1).memory().reserve(TABLE_BYTES);
    cache.releaseAndEvict(Long.MAX_VALUE);
    assertThat(cache.bytes()).isEqualTo(before + TABLE_BYTES);
  }

  @Test
  void chargesGrowthToTheStatementThatBorrowsIt() {
    cache.put("a", 1, table(TABLE_BYTES));
    cache.releaseAndEvict(Long.MAX_VALUE);
    cache.lendTo(new MemoryAccount(1000));
    MemoryTable found = cache.get("a", 1);
    assertThat(found).isNotNull();
    assertThatThrownBy(() -> found.memory().reserve(TABLE_BYTES)).hasMessageContaining("maxMemory");
    assertThatThrownBy(() -> cache.dictionary().encode("x".repeat(1000)))
        .hasMessageContaining("maxMemory");
  }

  @Test
  void dropsIndexesOnComputedKeysWhenTheStatementEnds() {
    MemoryTable table = table(0);
    HashIndex computed = table.index("shape", new int[] {1}, new int[0]);
    cache.put("a", 1, table);
    cache.releaseAndEvict(Long.MAX_VALUE);
    assertThat(table.index("shape", new int[] {1}, new int[0])).isNotSameAs(computed);
  }

  @Test
  void isNotWorthKeepingWhenEmptyOrWhenItsDictionaryHasAliases() {
    cache.put("a", 1, table(0));
    assertThat(cache.isWorthKeeping()).isTrue();
    cache.clear();
    assertThat(cache.get("a", 1)).isNull();
    assertThat(cache.isWorthKeeping()).isFalse();
    cache.put("a", 1, table(0));
    cache.dictionary().encode(OffsetDateTime.parse("2020-01-01T13:00+01:00"));
    assertThat(cache.isWorthKeeping()).isFalse();
  }

  /** An empty table that is accounted as this much larger. */
  private MemoryTable table(long bytes) {
    MemoryAccount memory = statement.newChild();
    memory.reserve(bytes);
    return MemoryTable.distinct(1, memory);
  }
}
