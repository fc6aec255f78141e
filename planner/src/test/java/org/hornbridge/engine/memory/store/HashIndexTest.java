package org.hornbridge.engine.memory.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.hornbridge.engine.memory.store.StoreFixtures.memory;
import static org.hornbridge.engine.memory.store.StoreFixtures.pick;

import com.google.common.primitives.Ints;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.hornbridge.budget.MemoryAccount;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class HashIndexTest {
  private static final int WIDTH = 3;

  private final MemoryAccount memory = memory();
  private final MemoryTable table = MemoryTable.of(new RowStore(WIDTH, memory), memory);
  private final Random random = new Random(1);

  /** Each row, followed by one computed key. */
  private final List<int[]> rows = new ArrayList<>();

  @ParameterizedTest
  @EnumSource(CodeDistribution.class)
  void groupsACompleteTable(CodeDistribution codes) {
    addRows(codes, 1500);
    for (int[] key : new int[][] {{0}, {1, 0}}) {
      for (int[] payload : new int[][] {{}, {2}, {2, 1}}) {
        HashIndex index = new HashIndex(table, key, payload, memory);
        index.update(table.visible(), null);
        check(index, key, payload, rows.size());
      }
    }
  }

  /** Groups outgrow their capacity, and later keys fall outside the dense range. */
  @ParameterizedTest
  @EnumSource(CodeDistribution.class)
  void followsAGrowingTable(CodeDistribution codes) {
    int[] key = {0};
    int[] payload = {2, 1};
    HashIndex index = new HashIndex(table, key, payload, memory);
    HashIndex keysOnly = new HashIndex(table, key, new int[0], memory);
    HashIndex wide = new HashIndex(table, new int[] {0, 1}, payload, memory);
    for (int count : new int[] {0, 200, 1, 0, 300, 1000}) {
      addRows(codes, count);
      Stream.of(index, keysOnly, wide).forEach(each -> each.update(table.visible(), null));
      check(index, key, payload, rows.size());
      check(keysOnly, key, new int[0], rows.size());
      check(wide, new int[] {0, 1}, payload, rows.size());
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"DENSE", "SPARSE"})
  void indexesOnlyTheRowsBeforeItsLimit(CodeDistribution codes) {
    addRows(codes, 600);
    int[] key = {0};
    int[] payload = {2};
    HashIndex index = new HashIndex(table, key, payload, memory);
    index.update(250, null);
    check(index, key, payload, 250);
    index.update(100, null);
    check(index, key, payload, 250);
    index.update(600, null);
    check(index, key, payload, 600);
  }

  @ParameterizedTest
  @EnumSource(names = {"DENSE", "STRIDED"})
  void readsRowsFromSeveralPages(CodeDistribution codes) {
    addRows(codes, 17_000);
    HashIndex index = new HashIndex(table, new int[] {0}, new int[] {2}, memory);
    index.update(table.visible(), null);
    check(index, new int[] {0}, new int[] {2}, rows.size());
  }

  @ParameterizedTest
  @EnumSource(names = {"DENSE", "EXTREME"})
  void groupsByAComputedKey(CodeDistribution codes) {
    int[] key = {WIDTH};
    int[] payload = {0, 2};
    HashIndex index = new HashIndex(table, key, payload, memory);
    assertThat(index.hasComputedKeys()).isTrue();
    for (int round = 0; round < 3; round++) {
      addRows(codes, 400);
      index.update(table.visible(), HashIndexTest::computeKey);
      check(index, key, payload, rows.size());
    }
  }

  @Test
  void hasAnEmptyGroupForAGapInADenseRangeOnly() {
    int[] first = {0};
    IntStream.of(10, 12).forEach(code -> table.rows().add(new int[] {code}, new int[WIDTH]));
    table.advance();
    HashIndex index = new HashIndex(table, first, first, memory);
    index.update(2, null);
    int gap = index.find(new int[] {11}, first);
    assertThat(gap).isNotEqualTo(KeyMap.ABSENT);
    assertThat(index.end(gap)).isEqualTo(index.start(gap));
    assertThat(index.find(new int[] {9}, first)).isEqualTo(KeyMap.ABSENT);
    assertThat(index.find(new int[] {13}, first)).isEqualTo(KeyMap.ABSENT);
  }

  private static void computeKey(int[] row) {
    row[WIDTH] = row[0] % 50 + row[1];
  }

  private void addRows(CodeDistribution codes, int count) {
    for (int i = 0; i < count; i++) {
      int[] row = {codes.draw(random, rows.size()), random.nextInt(4), rows.size(), 0};
      computeKey(row);
      rows.add(row);
      table.rows().add(row, RowStore.identityPositions(WIDTH));
    }
    table.advance();
  }

  /** Probes every key of the table, and a neighbour of each, which may be absent. */
  private void check(HashIndex index, int[] key, int[] payload, int limit) {
    Map<List<Integer>, List<List<Integer>>> model = new HashMap<>();
    for (int[] row : rows.subList(0, limit)) {
      model.computeIfAbsent(pick(row, key), k -> new ArrayList<>()).add(pick(row, payload));
    }
    Set<List<Integer>> probed = new HashSet<>();
    for (int[] row : rows) {
      int[] neighbour = row.clone();
      neighbour[key[0]] = CodeDistribution.near(row[key[0]], random);
      for (int[] probe : List.of(row, neighbour)) {
        if (probed.add(pick(probe, key))) {
          assertThat(entries(index, index.find(probe, key), payload.length))
              .isEqualTo(model.getOrDefault(pick(probe, key), List.of()));
        }
      }
    }
  }

  private static List<List<Integer>> entries(HashIndex index, int group, int width) {
    if (group == KeyMap.ABSENT) {
      return List.of();
    }
    List<Integer> all = Ints.asList(index.entries());
    return IntStream.range(index.start(group), index.end(group))
        .mapToObj(entry -> all.subList(entry * width, (entry + 1) * width))
        .toList();
  }
}
