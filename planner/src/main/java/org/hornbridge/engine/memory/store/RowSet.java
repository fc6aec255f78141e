package org.hornbridge.engine.memory.store;

import org.hornbridge.budget.MemoryAccount;

/** Rows without duplicates. New ones are appended to {@link #rows}. */
public sealed interface RowSet permits RowSet.Single, RowSet.Wide, PairSet {
  static RowSet of(int width, MemoryAccount memory) {
    return switch (width) {
      case 1 -> new Single(memory);
      case 2 -> new PairSet(memory);
      default -> new Wide(new WideKeyMap(width, memory));
    };
  }

  RowStore rows();

  /** Whether the row in {@code values} at {@code positions} is present. */
  boolean contains(int[] values, int[] positions);

  /** Adds that row if it is absent. */
  void add(int[] values, int[] positions);

  /**
   * Adds that row once for each code in a range of {@code codes}, put in turn at the position
   * {@code varying}.
   */
  default void addEach(int[] values, int[] positions, int varying, int[] codes, int from, int to) {
    for (int i = from; i < to; i++) {
      values[varying] = codes[i];
      add(values, positions);
    }
  }

  /** Brings the hash slots of the rows between two offsets into the processor's cache. */
  default void prefetch(int[] flat, int from, int to) {}

  /** Rows of one column. */
  final class Single implements RowSet {
    private final MemoryAccount memory;
    private final RowStore rows;
    private int[] set;

    private Single(MemoryAccount memory) {
      this.memory = memory;
      this.rows = new RowStore(1, memory);
      this.set = IntSets.create(memory);
    }

    @Override
    public RowStore rows() {
      return rows;
    }

    @Override
    public boolean contains(int[] values, int[] positions) {
      return IntSets.contains(set, values[positions[0]]);
    }

    @Override
    public void add(int[] values, int[] positions) {
      int code = values[positions[0]];
      if (!IntSets.contains(set, code)) {
        set = IntSets.add(set, code, memory);
        rows.add(code);
      }
    }
  }

  /** Rows of any width. */
  record Wide(WideKeyMap map) implements RowSet {
    @Override
    public RowStore rows() {
      return map.keys();
    }

    @Override
    public boolean contains(int[] values, int[] positions) {
      return map.find(values, positions) != KeyMap.ABSENT;
    }

    @Override
    public void add(int[] values, int[] positions) {
      map.intern(values, positions);
    }

    @Override
    public void prefetch(int[] flat, int from, int to) {
      map.prefetch(flat, from, to);
    }
  }
}
