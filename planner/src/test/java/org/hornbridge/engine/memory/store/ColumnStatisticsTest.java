package org.hornbridge.engine.memory.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.hornbridge.engine.memory.store.StoreFixtures.memory;

import java.util.Random;
import java.util.TreeSet;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class ColumnStatisticsTest {
  private final RowStore rows = new RowStore(2, memory());
  private final ColumnStatistics statistics = new ColumnStatistics(rows, 1);

  @ParameterizedTest
  @EnumSource(CodeDistribution.class)
  void followsAGrowingColumn(CodeDistribution codes) {
    Random random = new Random(1);
    TreeSet<Integer> model = new TreeSet<>();

    for (int size : new int[] {500, 3000, 20_000}) {
      while (rows.size() < size) {
        int code = codes.draw(random, rows.size());
        rows.add(ValueCodes.NULL, code);
        model.add(code);
      }
      assertThat(statistics.covers(size)).isFalse();
      statistics.update(size);
      assertThat(statistics.covers(size)).isTrue();
      assertThat(statistics.lowest()).isEqualTo(model.first());
      assertThat(statistics.highest()).isEqualTo(model.last());
      assertThat(statistics.hasNull()).isEqualTo(model.contains(ValueCodes.NULL));
    }
  }

  @Test
  void ignoresRowsBeyondTheLimit() {
    rows.add(0, 5);
    rows.add(0, ValueCodes.NULL);
    statistics.update(1);
    assertThat(statistics.lowest()).isEqualTo(5);
    assertThat(statistics.hasNull()).isFalse();
    statistics.update(2);
    assertThat(statistics.hasNull()).isTrue();
  }

  @Test
  void findsNoNullInAnEmptyColumn() {
    statistics.update(0);
    assertThat(statistics.hasNull()).isFalse();
  }
}
