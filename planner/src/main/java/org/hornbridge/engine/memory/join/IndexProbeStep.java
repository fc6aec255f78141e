package org.hornbridge.engine.memory.join;

import org.hornbridge.engine.memory.store.HashIndex;
import org.hornbridge.engine.memory.store.KeyMap;
import org.hornbridge.engine.memory.store.Prefetchable;
import org.hornbridge.engine.memory.store.RowSet;

/** Loops over the entries of an index whose key equals some registers. */
final class IndexProbeStep extends ProbeStep {
  private static final int ENTRIES_BETWEEN_POLLS = 1 << 12;

  private final RegisterFrame frame;
  private final HashIndex index;
  private final Runnable updateIndex;

  private final int[] targets;
  private final boolean firstOnly;

  /**
   * Copies each entry's payload to the registers {@code targets}. With {@code firstOnly}, it stops
   * after one entry.
   */
  IndexProbeStep(
      RegisterFrame frame,
      HashIndex index,
      Runnable updateIndex,
      int[] key,
      int[] targets,
      boolean firstOnly) {
    super(frame.registers, key);
    this.frame = frame;
    this.index = index;
    this.updateIndex = updateIndex;

    this.targets = targets;
    this.firstOnly = firstOnly;
  }

  @Override
  Prefetchable searched() {
    return index;
  }

  @Override
  void open() {
    updateIndex.run();
  }

  @Override
  boolean run() {
    probes++;
    int group = index.find(registers, key);
    if (group == KeyMap.ABSENT) {
      return false;
    }
    if (firstOnly) {
      if (index.isEmpty(group)) {
        return false;
      }
      matches++;
      return next.run();
    }
    int end = index.end(group);
    matches += end - index.start(group);
    for (int from = index.start(group); from < end; from += ENTRIES_BETWEEN_POLLS) {
      int to = Math.min(end, from + ENTRIES_BETWEEN_POLLS);
      frame.countWork(to - from);
      if (targets.length == 1
          ? next.runEach(targets[0], index.entries(), from, to)
          : run(from, to)) {
        return true;
      }
    }
    return false;
  }

  private boolean run(int from, int to) {
    int[] entries = index.entries();
    int at = from * targets.length;
    for (int entry = from; entry < to; entry++) {
      for (int target : targets) {
        registers[target] = entries[at++];
      }
      if (next.run()) {
        return true;
      }
    }
    return false;
  }

  /** Passes if a set has the row in some registers. */
  static final class Contains extends ProbeStep {
    private final RowSet set;

    Contains(int[] registers, RowSet set, int[] row) {
      super(registers, row);
      this.set = set;
    }

    @Override
    Prefetchable searched() {
      return set;
    }

    @Override
    boolean run() {
      probes++;
      if (!set.contains(registers, key)) {
        return false;
      }
      matches++;
      return next.run();
    }
  }
}
