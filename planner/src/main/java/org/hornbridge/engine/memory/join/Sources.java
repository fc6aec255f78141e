package org.hornbridge.engine.memory.join;

import java.util.function.IntUnaryOperator;
import org.hornbridge.engine.Execution;
import org.hornbridge.engine.memory.store.Dictionary;
import org.hornbridge.engine.memory.store.Table;
import org.jspecify.annotations.Nullable;

/** What a join needs from the run that it is part of. */
public interface Sources {
  /**
   * The rows of a source: a {@code Relation}, a {@code Reads.Slice}, or a {@code RelNode} that is
   * not a join, filter or projection.
   */
  Source source(Object source);

  Dictionary dictionary();

  Execution execution();

  /** Called now and then from the loops. Throws if the statement must stop. */
  void poll();

  /** Rows to read. A relation that merges by a lattice keeps its changing columns elsewhere. */
  interface Source {
    Table total();

    /** The table whose delta is this source's. */
    default Table delta() {
      return total();
    }

    /** For a column of {@link #total} that holds only a number, the way from there to its code. */
    default @Nullable IntUnaryOperator indirection(int column) {
      return null;
    }
  }
}
