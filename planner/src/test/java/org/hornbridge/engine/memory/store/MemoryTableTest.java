package org.hornbridge.engine.memory.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.hornbridge.engine.memory.store.StoreFixtures.contents;
import static org.hornbridge.engine.memory.store.StoreFixtures.memory;
import static org.hornbridge.engine.memory.store.StoreFixtures.pick;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import org.hornbridge.budget.MemoryAccount;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MemoryTableTest {
  private static final int[] FIRST = {0};

  private final MemoryAccount memory = memory();

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3})
  void makesEachRoundsNewRowsTheDelta(int width) {
    Random random = new Random(width);
    MemoryTable table = MemoryTable.distinct(width, memory);
    int[] positions = RowStore.identityPositions(width);
    Set<List<Integer>> model = new HashSet<>();
    assertThat(table.isSet()).isTrue();
    for (int round = 0; round < 60; round++) {
      int known = model.size();
      List<List<Integer>> delta = new ArrayList<>();
      for (int left = random.nextInt(20); left > 0; left--) {
        int[] row = random.ints(width, 0, 8).toArray();
        table.set().add(row, positions);
        if (model.add(pick(row, positions))) {
          delta.add(pick(row, positions));
        }
      }
      assertThat(table.visible()).isEqualTo(known);
      assertThat(table.advance()).isEqualTo(!delta.isEmpty());
      assertThat(table.deltaStart()).isEqualTo(known);
      assertThat(contents(table.rows()).subList(table.deltaStart(), table.visible()))
          .isEqualTo(delta);
    }
  }

  @Test
  void keepsDuplicatesAndBuildsASetOnDemand() {
    MemoryTable table = table(3, 1, 3);
    assertThat(IntStream.range(0, 5))
        .filteredOn(code -> table.set().contains(new int[] {code}, new int[] {0}))
        .containsExactly(1, 3);
    assertThat(table.set()).isSameAs(table.set());
    assertThat(table.visible()).isEqualTo(3);
    assertThat(table.isSet()).isFalse();
  }

  @Test
  void hasStatisticsOfItsVisibleRowsOnly() {
    MemoryTable table = table(1, 2);
    table.rows().add(9);
    assertThat(table.statistics(0).highest()).isEqualTo(2);
    table.advance();
    assertThat(table.statistics(0).highest()).isEqualTo(9);
  }

  @Test
  void startsAgainWhenCleared() {
    MemoryTable table = table(1, 2);
    assertThat(table.statistics(0).hasNull()).isFalse();
    table.clear();
    table.rows().add(ValueCodes.NULL);
    assertThat(table.advance()).isTrue();
    assertThat(table.deltaStart()).isZero();
    assertThat(table.visible()).isEqualTo(1);
    assertThat(table.statistics(0).hasNull()).isTrue();
  }

  @Test
  void sharesAnIndexBetweenEqualShapesUntilItIsDropped() {
    MemoryTable table = table(1);
    HashIndex index = table.index(List.of("a"), FIRST, FIRST);
    assertThat(table.index(List.of("a"), FIRST, FIRST)).isSameAs(index);
    assertThat(table.index(List.of("b"), FIRST, FIRST)).isNotSameAs(index);
    table.dropIndex(List.of("a"));
    assertThat(table.index(List.of("a"), FIRST, FIRST)).isNotSameAs(index);
  }

  @Test
  void treatsOnlyIndexesOnComputedKeysAsTransient() {
    MemoryTable table = table(1);
    HashIndex plain = table.index("plain", FIRST, FIRST);
    HashIndex computed = table.index("computed", new int[] {1}, FIRST);
    table.dropTransientIndexes();
    assertThat(table.index("plain", FIRST, FIRST)).isSameAs(plain);
    assertThat(table.index("computed", new int[] {1}, FIRST)).isNotSameAs(computed);
  }

  private MemoryTable table(int... codes) {
    RowStore rows = new RowStore(1, memory);
    IntStream.of(codes).forEach(rows::add);
    return MemoryTable.of(rows, memory);
  }
}
