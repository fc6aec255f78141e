package org.hornbridge.engine.memory.join;

import org.hornbridge.engine.memory.store.Prefetchable;
import org.jspecify.annotations.Nullable;

/** A step that searches an index. It counts what it finds, so that estimates can be checked. */
abstract class ProbeStep extends JoinStep {
  long probes;
  long matches;

  ProbeStep(int[] registers) {
    super(registers);
  }

  /** The registers that hold its key. */
  abstract int[] key();

  /** What it searches, if its keys can be fetched ahead. */
  @Nullable Prefetchable searched() {
    return null;
  }
}
