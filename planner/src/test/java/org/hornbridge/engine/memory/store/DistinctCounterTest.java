package org.hornbridge.engine.memory.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.HashSet;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class DistinctCounterTest {
  @ParameterizedTest
  @EnumSource(CodeDistribution.class)
  void followsCorrelatedColumnsAsTheyGrow(CodeDistribution codes) {
    RowStore rows = new RowStore(2, StoreFixtures.memory());
    DistinctCounter counter = new DistinctCounter(rows, new int[] {0, 1});
    Random random = new Random(1);
    Set<Integer> model = new HashSet<>();
    for (int size : new int[] {40, 500, 3000, 20_000}) {
      while (rows.size() < size) {
        int code = codes.draw(random, rows.size());
        rows.add(code, code / 3);
        model.add(code);
      }
      assertThat(counter.rowsPerValue(size))
          .isCloseTo((double) size / model.size(), withinPercentage(20));
    }
  }

  @Test
  void givesOneForAnEmptyTable() {
    assertThat(
            new DistinctCounter(new RowStore(1, StoreFixtures.memory()), new int[] {0})
                .rowsPerValue(0))
        .isEqualTo(1);
  }
}
