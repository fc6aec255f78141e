package org.hornbridge.engine.memory;

import org.hornbridge.engine.memory.join.EncodedRowSink;
import org.hornbridge.engine.memory.join.JoinContext;
import org.hornbridge.engine.memory.store.MemoryTable;

/** A relation while it grows. */
interface RecursiveRelation extends JoinContext.Source {
  EncodedRowSink sink();

  @Override
  default boolean isGrowing() {
    return true;
  }

  /** Ends a round, and tells whether it changed anything. */
  boolean advance();

  /** The relation, once no round changes it. */
  MemoryTable finish();
}
