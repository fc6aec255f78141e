package org.hornbridge.engine.memory.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.hornbridge.engine.memory.store.StoreFixtures.contents;
import static org.hornbridge.engine.memory.store.StoreFixtures.memory;
import static org.hornbridge.engine.memory.store.StoreFixtures.pick;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import org.hornbridge.budget.MemoryAccount;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class PairSetTest {
  private static final int[] BOTH = {0, 1};

  private final MemoryAccount memory = memory();
  private final RowStore rows = new RowStore(2, memory);
  private final PairSet set = new PairSet(rows, memory);

  @ParameterizedTest
  @EnumSource(CodeDistribution.class)
  void keepsLargeSetsOfDifferentFirstCodesApart(CodeDistribution codes) {
    Random random = new Random(1);
    int[] firsts = {ValueCodes.NULL, 0, 1, Integer.MAX_VALUE};
    Set<List<Integer>> model = new LinkedHashSet<>();
    for (int step = 0; step < 4000; step++) {
      int first = firsts[random.nextInt(firsts.length)];
      int second = codes.draw(random, step);
      set.add(first, second);
      model.add(List.of(first, second));
      int[] probe = {firsts[random.nextInt(firsts.length)], second};
      assertThat(set.contains(probe, BOTH)).isEqualTo(model.contains(pick(probe, BOTH)));
    }
    assertThat(contents(rows)).isEqualTo(List.copyOf(model));
  }

  @Test
  void hasASetOnlyForAFirstCodeThatWasAdded() {
    set.add(1, 2);
    assertThat(set.secondsOf(1)).isNotNull();
    assertThat(set.secondsOf(2)).isNull();
    assertThat(set.contains(new int[] {2, 1}, BOTH)).isFalse();
  }

  @Test
  void canAddAPairWithoutItsRow() {
    set.add(1, 0);
    for (int second = 1; second < 100; second++) {
      assertThat(set.addWithoutRow(1, second, memory)).isTrue();
    }
    for (int second = 0; second < 100; second++) {
      assertThat(set.addWithoutRow(1, second, memory)).isFalse();
      assertThat(set.contains(new int[] {1, second}, BOTH)).isTrue();
    }
    assertThat(contents(rows)).containsExactly(List.of(1, 0));
  }
}
