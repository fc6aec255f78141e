package org.hornbridge.engine.memory.join;

import java.util.Collection;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.IntUnaryOperator;
import org.hornbridge.engine.ExecutionContext;
import org.hornbridge.engine.memory.store.BackendLookupCache;
import org.hornbridge.engine.memory.store.MemoryTable;
import org.hornbridge.engine.memory.store.RowStore;
import org.hornbridge.engine.memory.store.ValueDictionary;
import org.jspecify.annotations.Nullable;

/** What a join needs from the run that it is part of. */
public interface JoinContext {
  /**
   * The rows of a source: a {@code DerivedRelation}, a {@code SharedScanPlan.Slice}, a {@code
   * RelNode} that is not a join, filter or projection, or a {@link Source} itself.
   */
  Source source(Object source);

  ValueDictionary dictionary();

  ExecutionContext execution();

  WorkerPool workerPool();

  /** Called periodically from the loops. Throws if the statement must stop. */
  void poll();

  /** Key lookups in a backend's table that has not been read in full. */
  interface Lookups {
    /** The table's estimated row count. */
    long estimatedRows();

    /** The bound columns that an index can search by. There may be none. */
    List<Integer> bestIndexKey(IntPredicate isKnown);

    /** Whether looking up this many more keys is cheaper than reading the whole table. */
    boolean isCheaperThanScan(double keys);

    BackendLookupCache fetched(List<Integer> key);

    /** Reads the whole table, which ends the lookups. */
    void readAll();

    /** Whether many keys cost little more to look up than one. */
    boolean prefersBatches();

    /**
     * Fetches these keys into {@link #fetched} in batches. It skips those that a batch cannot
     * serve, such as keys that hold NULL.
     */
    void fetchAll(List<Integer> key, Collection<List<Integer>> codes);

    /** Adds the rows that have these codes in the key's columns. */
    void fetch(List<Integer> key, int[] codes, RowStore into);
  }

  /**
   * A table that a join reads. A lattice relation keeps its changing columns elsewhere; see {@link
   * #indirection}.
   */
  interface Source {
    /** All the rows. This reads them if they are still in the backend. */
    MemoryTable total();

    default boolean isGrowing() {
      return false;
    }

    default @Nullable Lookups lookups() {
      return null;
    }

    /** Whether every row holds, in this column, the constant that its atom asks for. */
    default boolean isConstant(int column) {
      return false;
    }

    /** The table that holds this source's delta. */
    default MemoryTable delta() {
      return total();
    }

    /**
     * If a column of {@link #total} holds a reference in place of a code, the function from the
     * reference to the code. It is null otherwise.
     */
    default @Nullable IntUnaryOperator indirection(int column) {
      return null;
    }
  }
}
