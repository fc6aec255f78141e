package org.hornbridge.engine.memory.join;

import org.hornbridge.engine.memory.store.RowSet;
import org.hornbridge.engine.memory.store.RowStore;
import org.hornbridge.function.AggregateFunction;
import org.hornbridge.function.StandardAggregate;
import org.jspecify.annotations.Nullable;

/** Receives rows of codes, such as those that a join produces. */
@FunctionalInterface
public interface EncodedRowSink {
  /** Adds the row whose columns are in {@code values} at {@code positions}. */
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

  /**
   * Hints that the rows between two offsets are about to be added. A short loop that only reads
   * their hash slots lets the processor overlap the cache misses.
   */
  default void prefetch(int[] flat, int from, int to) {}

  /** Whether a repeated row changes nothing, so that the join may leave it out. */
  default boolean ignoresDuplicates() {
    return false;
  }

  /**
   * A column of which only the least or the greatest value matters, among rows that agree on the
   * others.
   */
  record Extremum(int column, boolean isGreatest) {
    /** The extremum that an aggregate of a column computes, if it is one. */
    public static @Nullable Extremum of(AggregateFunction function, int column) {
      return function == StandardAggregate.MIN || function == StandardAggregate.MAX
          ? new Extremum(column, function == StandardAggregate.MAX)
          : null;
    }
  }

  default @Nullable Extremum extremum() {
    return null;
  }

  /** The set to which it adds every row, if it does nothing else. */
  default @Nullable RowSet set() {
    return null;
  }

  /** How many rows have changed the sink so far, if it counts them. */
  default long acceptedRows() {
    return 0;
  }

  static EncodedRowSink into(RowStore rows) {
    return new EncodedRowSink() {
      @Override
      public void add(int[] values, int[] positions) {
        rows.add(values, positions);
      }

      @Override
      public long acceptedRows() {
        return rows.size();
      }
    };
  }

  static EncodedRowSink into(RowSet set) {
    int[] columns = RowStore.identityPositions(set.rows().width());
    return new EncodedRowSink() {
      @Override
      public long acceptedRows() {
        return set.rows().size();
      }

      @Override
      public void add(int[] values, int[] positions) {
        set.add(values, positions);
      }

      @Override
      public void addEach(
          int[] values, int[] positions, int varying, int[] codes, int from, int to) {
        set.addEach(values, positions, varying, codes, from, to);
      }

      @Override
      public boolean ignoresDuplicates() {
        return true;
      }

      @Override
      public void prefetch(int[] flat, int from, int to) {
        if (set.isLarge()) {
          set.prefetch(flat, from, to, columns.length, columns);
        }
      }

      @Override
      public RowSet set() {
        return set;
      }
    };
  }
}
