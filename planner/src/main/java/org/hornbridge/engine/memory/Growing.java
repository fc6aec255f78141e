package org.hornbridge.engine.memory;

import org.hornbridge.engine.memory.join.Sink;
import org.hornbridge.engine.memory.join.Sources;
import org.hornbridge.engine.memory.store.Table;

/** A relation while it grows. */
interface Growing extends Sources.Source {
  Sink sink();

  @Override
  default boolean isGrowing() {
    return true;
  }

  /** Ends a round, and tells whether it changed anything. */
  boolean advance();

  /** The relation, once no round changes it. */
  Table finish();
}
