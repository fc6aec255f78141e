package org.hornbridge.engine.memory.join;

import java.util.Collection;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.IntUnaryOperator;
import org.hornbridge.engine.ExecutionContext;
import org.hornbridge.engine.memory.store.FetchedRows;
import org.hornbridge.engine.memory.store.MemoryTable;
import org.hornbridge.engine.memory.store.RowStore;
import org.hornbridge.engine.memory.store.ValueDictionary;
import org.jspecify.annotations.Nullable;

/** What a join needs from the run that it is part of. */
public interface JoinContext {
  /**
   * The rows of a source: a {@code Relation}, a {@code Reads.Slice}, or a {@code RelNode} that is
   * not a join, filter or projection.
   */
  Source source(Object source);

  ValueDictionary dictionary();

  ExecutionContext execution();

  WorkerPool crew();

  /** Called now and then from the loops. Throws if the statement must stop. */
  void poll();

  /** The way to a few of a source's rows, while it has not been read. */
  interface Lookups {
    /** About how many rows it has. */
    long estimate();

    /** The known columns that an index can search by. There may be none. */
    List<Integer> keyAmong(IntPredicate isKnown);

    /** Whether looking up so many more keys is cheaper than reading all. */
    boolean isWorth(double keys);

    FetchedRows fetched(List<Integer> key);

    /** Gives up looking things up. */
    void readAll();

    /** Whether many keys cost little more to look up than one. */
    boolean prefersBatches();

    /** Makes sure that {@link #fetched} has these keys, as far as one call can serve them. */
    void fetchAll(List<Integer> key, Collection<List<Integer>> codes);

    /** Adds the rows that have these codes in the key's columns. */
    void fetch(List<Integer> key, int[] codes, RowStore into);
  }

  /** Rows to read. A relation that merges by a lattice keeps its changing columns elsewhere. */
  interface Source {
    /** All the rows. This reads them if they are still in the backend. */
    MemoryTable total();

    default boolean isGrowing() {
      return false;
    }

    default @Nullable Lookups lookups() {
      return null;
    }

    /** The table whose delta is this source's. */
    default MemoryTable delta() {
      return total();
    }

    /** For a column of {@link #total} that holds only a number, the way from there to its code. */
    default @Nullable IntUnaryOperator indirection(int column) {
      return null;
    }
  }
}
