package org.hornbridge.engine.memory.join;

import org.hornbridge.engine.memory.store.Prefetchable;
import org.hornbridge.engine.memory.store.RowStore;

/** Fetches ahead, for a block of scanned rows, the keys in them that a later step searches for. */
final class ProbePrefetcher {
  /** The keys are worth fetching if the step is reached by one in this many rows. */
  private static final int ROWS_PER_PROBE = 4;

  private final ProbeStep probe;
  private final Prefetchable searched;
  private final int[] keyColumns;
  private long probesBefore;
  private int rowsBefore;

  ProbePrefetcher(ProbeStep probe, Prefetchable searched, int[] keyColumns) {
    this.probe = probe;
    this.searched = searched;
    this.keyColumns = keyColumns;
  }

  void prefetch(RowStore rows, int from, int to) {
    if (ROWS_PER_PROBE * (probe.probes - probesBefore) >= rowsBefore) {
      searched.prefetch(rows, from, to, keyColumns);
    }
    probesBefore = probe.probes;
    rowsBefore = to - from;
  }
}
