package org.hornbridge.engine.memory.store;

import org.hornbridge.budget.MemoryAccount;

/** One way for a {@link RowSet} to tell which rows it has. */
sealed interface RowIndex extends Prefetchable
    permits RowIndex.Single, RowIndex.Wide, PairSet, PackedBitmap, PackedHashSet {

  /** Whether the row in {@code values} at {@code positions} is present. */
  boolean contains(int[] values, int[] positions);

  /**
   * Adds that row, here and to the row store, if it is absent. Returns false, and changes nothing,
   * if an index of this shape cannot hold it.
   */
  boolean add(int[] values, int[] positions);

  void free();

  /** Rows of one column. */
  final class Single implements RowIndex {
    private final MemoryAccount memory;
    private final RowStore rows;
    private int[] set;

    Single(RowStore rows, MemoryAccount memory) {
      this.memory = memory;
      this.rows = rows;
      this.set = IntSets.create(memory);
      rows.forEachPage(
          (page, end) -> {
            for (int at = 0; at < end; at++) {
              set = IntSets.contains(set, page[at]) ? set : IntSets.add(set, page[at], memory);
            }
          });
    }

    @Override
    public boolean contains(int[] values, int[] positions) {
      return IntSets.contains(set, values[positions[0]]);
    }

    @Override
    public boolean add(int[] values, int[] positions) {
      int code = values[positions[0]];
      if (!IntSets.contains(set, code)) {
        set = IntSets.add(set, code, memory);
        rows.add(code);
      }
      return true;
    }

    @Override
    public boolean isLarge() {
      return set.length > CACHED_BYTES / Integer.BYTES;
    }

    @Override
    public void prefetch(int[] flat, int from, int to, int width, int[] columns) {
      long sum = 0;
      for (int at = from + columns[0]; at < to; at += width) {
        sum += IntSets.prefetch(set, flat[at]);
      }
      Prefetchable.consume(sum);
    }

    @Override
    public void free() {
      memory.free(set);
    }
  }

  /** Rows of any width and any codes. */
  record Wide(WideKeyMap map) implements RowIndex {
    @Override
    public boolean contains(int[] values, int[] positions) {
      return map.find(values, positions) != KeyMap.ABSENT;
    }

    @Override
    public boolean add(int[] values, int[] positions) {
      map.intern(values, positions);
      return true;
    }

    @Override
    public boolean isLarge() {
      return map.isLarge();
    }

    @Override
    public void prefetch(int[] flat, int from, int to, int width, int[] columns) {
      map.prefetch(flat, from, to, width, columns);
    }

    @Override
    public void free() {
      map.freeSlots();
    }
  }
}
