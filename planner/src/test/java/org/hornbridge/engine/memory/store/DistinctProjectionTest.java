package org.hornbridge.engine.memory.store;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Random;
import org.hornbridge.budget.MemoryAccount;
import org.junit.jupiter.api.Test;

class DistinctProjectionTest {
  @Test
  void hasTheOldRowsAndTheDeltaOfItsTableAfterMissedRounds() {
    MemoryAccount memory = StoreFixtures.memory();
    MemoryTable table = MemoryTable.of(new RowStore(3, memory), memory);
    DistinctProjection derived = table.projection(List.of(2, 0));
    Random random = new Random(1);
    for (int round = 0; round < 60; round++) {
      for (int i = random.nextInt(3) * 20; i > 0; i--) {
        table
            .rows()
            .add(
                new int[] {random.nextInt(1 + round / 4), i, random.nextInt(6)},
                RowStore.identityPositions(3));
      }
      table.advance();
      for (int updates = random.nextInt(3); updates > 0; updates--) {
        derived.update();
        assertThat(StoreFixtures.contents(derived.table().rows()))
            .isEqualTo(model(table, table.visible()))
            .hasSize(derived.table().visible());
        assertThat(model(table, table.deltaStart())).hasSize(derived.table().deltaStart());
      }
    }
  }

  private static List<List<Integer>> model(MemoryTable table, int limit) {
    return StoreFixtures.contents(table.rows()).stream()
        .limit(limit)
        .map(row -> List.of(row.get(2), row.get(0)))
        .distinct()
        .toList();
  }
}
