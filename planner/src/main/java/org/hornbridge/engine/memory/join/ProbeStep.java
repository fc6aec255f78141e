package org.hornbridge.engine.memory.join;

import org.hornbridge.engine.memory.store.Prefetchable;
import org.jspecify.annotations.Nullable;

/** A step that searches an index. It counts what it finds, so that estimates can be checked. */
abstract class ProbeStep extends JoinStep {
  /** The registers that hold its key. */
  final int[] key;

  long probes;
  long matches;

  ProbeStep(int[] registers, int[] key) {
    super(registers);
    this.key = key;
  }

  /** What it searches, if its keys can be fetched ahead. */
  @Nullable Prefetchable searched() {
    return null;
  }
}
