package org.hornbridge.engine.memory.store;

import org.hornbridge.diagnostic.CancellationCheck;

/**
 * Some columns of a table, without duplicates. Its delta holds the rows that no older row of the
 * table gave, so it can stand in for the table in semi-naive evaluation.
 */
public final class DistinctProjection {
  private static final int PREFETCH_ROWS = 64;

  private final MemoryTable source;
  private final int[] columns;
  private final MemoryTable table;
  private int copiedRows;
  private int copiedDeltaStart;

  DistinctProjection(MemoryTable source, int[] columns) {
    this.source = source;
    this.columns = columns;
    this.table = MemoryTable.distinct(columns.length, source.memory());
  }

  public MemoryTable table() {
    return table;
  }

  /** Catches up with the source, which may be several rounds ahead. */
  public void update() {
    if (copiedRows < source.visible() || copiedDeltaStart < source.deltaStart()) {
      copy(source.deltaStart());
      copy(source.visible());
      copiedDeltaStart = source.deltaStart();
    }
  }

  private void copy(int limit) {
    RowSet set = table.set();
    int[] row = new int[source.width()];
    for (; copiedRows < limit; copiedRows++) {
      if ((copiedRows & 0xFFFF) == 0xFFFF) {
        CancellationCheck.poll();
      }
      if (copiedRows % PREFETCH_ROWS == 0) {
        set.prefetch(
            source.rows(), copiedRows, Math.min(limit, copiedRows + PREFETCH_ROWS), columns);
      }
      source.rows().copy(copiedRows, row);
      set.add(row, columns);
    }
    table.advance();
  }
}
