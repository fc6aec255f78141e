package org.hornbridge.engine.memory.store;

import com.google.common.primitives.Ints;
import java.util.List;
import java.util.stream.IntStream;
import org.hornbridge.budget.MemoryAccount;
import org.hornbridge.budget.ResourceLimits;

/** Helpers that the tests of the store share. */
final class StoreFixtures {
  private StoreFixtures() {}

  /** An unlimited account whose {@link MemoryAccount#used} can be read. */
  static MemoryAccount memory() {
    return new MemoryAccount(ResourceLimits.NONE).newChild();
  }

  static List<List<Integer>> contents(RowStore rows) {
    return IntStream.range(0, rows.size())
        .mapToObj(row -> IntStream.range(0, rows.width()).mapToObj(c -> rows.get(row, c)).toList())
        .toList();
  }

  /** The row whose columns are in {@code values} at {@code positions}. */
  static List<Integer> pick(int[] values, int[] positions) {
    return Ints.asList(IntStream.of(positions).map(position -> values[position]).toArray());
  }

  /** Positions that take a row backwards from an array, skipping its first element. */
  static int[] reversed(int width) {
    return IntStream.range(0, width).map(column -> width - column).toArray();
  }
}
