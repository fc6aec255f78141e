package org.hornbridge.engine.memory.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.hornbridge.engine.memory.store.StoreFixtures.contents;
import static org.hornbridge.engine.memory.store.StoreFixtures.memory;
import static org.hornbridge.engine.memory.store.StoreFixtures.pick;
import static org.hornbridge.engine.memory.store.StoreFixtures.reversed;

import com.google.common.primitives.Ints;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.hornbridge.budget.MemoryAccount;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RowStoreTest {
  @ParameterizedTest
  @CsvSource({"0, 40000", "1, 70000", "2, 9", "3, 20000", "7, 9000", "5000, 20"})
  void keepsRowsInOrderAcrossPages(int width, int count) {
    RowStore rows = new RowStore(width, memory());
    List<List<Integer>> model = fill(rows, count);
    assertThat(contents(rows)).isEqualTo(model);

    List<List<Integer>> copied = new ArrayList<>();
    List<List<Integer>> paged = new ArrayList<>();
    for (int row = 0; row < count; ) {
      List<Integer> page = Ints.asList(rows.page(row));
      int stop = rows.pageEnd(row, count);
      for (int at = rows.offset(row); row < stop; row++, at += width) {
        paged.add(page.subList(at, at + width));
        int[] target = new int[width];
        rows.copy(row, target);
        copied.add(Ints.asList(target));
      }
    }
    assertThat(paged).isEqualTo(model);
    assertThat(copied).isEqualTo(model);
  }

  @Test
  void addsNarrowRowsWithoutAnArray() {
    RowStore singles = new RowStore(1, memory());
    RowStore pairs = new RowStore(2, memory());
    for (int i = 0; i < 100; i++) {
      singles.add(i);
      pairs.add(i, -i);
    }
    assertThat(contents(singles)).isEqualTo(IntStream.range(0, 100).mapToObj(List::of).toList());
    assertThat(contents(pairs))
        .isEqualTo(IntStream.range(0, 100).mapToObj(i -> List.of(i, -i)).toList());
  }

  @Test
  void freesItsLaterPagesWhenClearedAndCanBeFilledAgain() {
    MemoryAccount memory = memory();
    RowStore rows = new RowStore(8, memory);
    fill(rows, 17_000);
    long full = memory.used();
    rows.clear();
    assertThat(rows.size()).isZero();
    assertThat(memory.used()).isLessThan(full / 4);
    List<List<Integer>> model = fill(rows, 9000);
    assertThat(contents(rows)).isEqualTo(model);
  }

  private static List<List<Integer>> fill(RowStore rows, int count) {
    Random random = new Random(count);
    int[] positions = reversed(rows.width());
    List<List<Integer>> model = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      int[] values = random.ints(rows.width() + 1).toArray();
      rows.add(values, positions);
      model.add(pick(values, positions));
    }
    return model;
  }
}
