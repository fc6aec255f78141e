package org.hornbridge.engine.memory.store;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Random;
import org.hornbridge.budget.MemoryAccount;
import org.junit.jupiter.api.Test;

class SelectionTest {
  @Test
  void hasTheOldRowsAndTheDeltaOfItsTableAfterMissedRounds() {
    MemoryAccount memory = StoreFixtures.memory();
    MemoryTable table = MemoryTable.of(new RowStore(3, memory), memory);
    Selection derived = new Selection(table, new Selection.Pattern(List.of(0, 2), List.of(1, 3)));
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
        .filter(row -> row.get(0) == 1 && row.get(2) == 3)
        .toList();
  }
}
