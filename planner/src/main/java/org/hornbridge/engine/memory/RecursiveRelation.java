package org.hornbridge.engine.memory;

import org.hornbridge.engine.memory.join.EncodedRowSink;
import org.hornbridge.engine.memory.join.JoinContext;
import org.hornbridge.engine.memory.store.MemoryTable;

/** A relation that a recursive stratum is still computing. */
interface RecursiveRelation extends JoinContext.Source {
  EncodedRowSink sink();

  @Override
  default boolean isGrowing() {
    return true;
  }

  /** Ends a round, and returns whether it changed anything. */
  boolean advance();

  /** The final table, once the fixpoint has been reached. */
  MemoryTable finish();
}
