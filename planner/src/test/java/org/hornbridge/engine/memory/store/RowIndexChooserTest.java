package org.hornbridge.engine.memory.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.google.common.primitives.Ints;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.function.IntFunction;
import org.hornbridge.budget.MemoryAccount;
import org.hornbridge.budget.ResourceLimits;
import org.junit.jupiter.api.Test;

class RowIndexChooserTest {
  private final MemoryAccount memory = new MemoryAccount(ResourceLimits.NONE).newChild();
  private final Random random = new Random(1);
  private final Set<List<Integer>> model = new LinkedHashSet<>();

  @Test
  void givesDenseRowsABitmap() {
    RowSet set = RowSet.of(3, memory);
    fill(set, 5000, step -> random.ints(3, 0, 30).toArray());
    assertThat(set.index()).isInstanceOf(PackedBitmap.class);
  }

  @Test
  void leavesTheBitmapForAnOutlierAndPackingForMore() {
    RowSet set = RowSet.of(3, memory);
    fill(set, 5000, step -> random.ints(3, 0, 30).toArray());
    fill(set, 1, step -> new int[] {ValueCodes.NULL, 1, 1});
    assertThat(set.index()).isInstanceOf(PackedHashSet.class);
    fill(set, 1, step -> new int[] {1, Integer.MAX_VALUE, ValueCodes.NULL});
    assertThat(set.index()).isInstanceOf(RowIndex.Wide.class);
  }

  @Test
  void groupsPairsOnlyWhileAFirstCodeHasSeveral() {
    RowSet set = RowSet.of(2, memory);
    fill(set, 3000, step -> new int[] {step, random.nextInt(1_000_000)});
    assertThat(set.index()).isInstanceOf(PackedHashSet.class);
    fill(set, 40_000, step -> new int[] {step % 3000, random.nextInt(1_000_000)});
    assertThat(set.index()).isInstanceOf(PairSet.class);
  }

  @Test
  void buildsFewIndexesForRangesThatKeepGrowing() {
    RowSet set = RowSet.of(4, memory);
    Set<RowIndex> seen = new HashSet<>();
    fill(
        set,
        60_000,
        step -> {
          seen.add(set.index());
          return new int[] {
            step / 1000, step % 1000, -step / 5000, step < 59_000 ? 0 : step * step
          };
        });
    assertThat(seen).hasSizeBetween(3, 25);
  }

  @Test
  void refundsTheIndexesThatItReplaces() {
    RowSet set = RowSet.of(2, memory);
    fill(set, 3000, step -> new int[] {step, random.nextInt(1_000_000)});
    fill(set, 40_000, step -> new int[] {step % 3000, random.nextInt(1_000_000)});
    set.index().free();
    assertThat(memory.used()).isCloseTo(set.rows().bytes(), within(100L));
  }

  private void fill(RowSet set, int count, IntFunction<int[]> rows) {
    int[] positions = RowStore.identityPositions(set.rows().width());
    for (int step = 0; step < count; step++) {
      int[] row = rows.apply(step);
      assertThat(set.contains(row, positions)).isEqualTo(!model.add(Ints.asList(row)));
      set.add(row, positions);
    }
    assertThat(model).allMatch(row -> set.contains(Ints.toArray(row), positions));
    assertThat(set.rows().size()).isEqualTo(model.size());
  }
}
