package org.hornbridge.engine.memory.join;

import org.hornbridge.engine.memory.store.RowSet;
import org.hornbridge.engine.memory.store.RowStore;

/**
 * Adds rows to a set, in prefetched batches once it is large. Its index then has many cache misses
 * in flight at once.
 */
public final class BatchingSink implements EncodedRowSink {
  private static final int BATCH_ROWS = 64;

  private final RowSet set;
  private final int[] row;
  private final int[] identity;
  private int[] flat = {};
  private int size;

  public BatchingSink(RowSet set) {
    this.set = set;
    this.row = new int[set.rows().width()];
    this.identity = RowStore.identityPositions(row.length);
  }

  @Override
  public void add(int[] values, int[] positions) {
    if (isDirect()) {
      set.add(values, positions);
      return;
    }
    if (flat.length == 0) {
      flat = new int[BATCH_ROWS * row.length];
    }
    int at = size;
    for (int position : positions) {
      flat[at++] = values[position];
    }
    size = at;
    if (at == flat.length) {
      flush();
    }
  }

  @Override
  public void addEach(int[] values, int[] positions, int varying, int[] codes, int from, int to) {
    if (isDirect()) {
      set.addEach(values, positions, varying, codes, from, to);
    } else {
      EncodedRowSink.super.addEach(values, positions, varying, codes, from, to);
    }
  }

  private boolean isDirect() {
    return size == 0 && !set.isLarge();
  }

  /** Adds the rows that are waiting. */
  public void flush() {
    int end = size;
    size = 0;
    set.prefetch(flat, 0, end, row.length, identity);
    for (int at = 0; at < end; ) {
      for (int i = 0; i < row.length; i++) {
        row[i] = flat[at++];
      }
      set.add(row, identity);
    }
  }

  @Override
  public boolean ignoresDuplicates() {
    return true;
  }
}
