package org.hornbridge.engine.memory.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.google.common.primitives.Ints;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.hornbridge.budget.MemoryAccount;
import org.hornbridge.budget.ResourceLimits;
import org.junit.jupiter.api.Test;

class RowIndexChooserTest {
  private final MemoryAccount memory = new MemoryAccount(ResourceLimits.NONE).newChild();
  private static final int MANY = RowIndexChooser.MIN_PACKED_PAIRS + 2000;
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
    set.expect(50_000);
    fill(set, 100, step -> new int[] {-step, 1, 1});
    fill(set, 1, step -> new int[] {1, Integer.MAX_VALUE, ValueCodes.NULL});
    assertThat(set.index()).isInstanceOf(RowIndex.Wide.class);
  }

  @Test
  void groupsPairsOnlyWhileAFirstCodeHasSeveral() {
    RowSet set = RowSet.of(2, memory);
    fill(set, MANY, step -> new int[] {step, random.nextInt(1_000_000)});
    assertThat(set.index()).isInstanceOf(PackedHashSet.class);
    addQuickly(set, 8 * MANY);
    assertThat(set.index()).isInstanceOf(PairSet.class);
    assertThat(model).allMatch(row -> set.contains(Ints.toArray(row), new int[] {0, 1}));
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
    fill(set, MANY, step -> new int[] {step, random.nextInt(1_000_000)});
    addQuickly(set, 8 * MANY);
    set.index().free();
    assertThat(memory.used()).isCloseTo(set.rows().bytes(), withinPercentage(0.1));
  }

  private static void addQuickly(RowSet pairs, int count) {
    int[] seconds = IntStream.range(0, count / 100).toArray();
    for (int first = 0; first < 100; first++) {
      pairs.addEach(new int[] {first, 0}, new int[] {0, 1}, 1, seconds, 0, seconds.length);
    }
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
