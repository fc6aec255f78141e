package org.hornbridge.engine.memory.join;

import org.hornbridge.engine.memory.store.RowStore;
import org.jspecify.annotations.Nullable;

/**
 * Hands rows to a sink in batches, and lets it prefetch each. A large hash table then has many
 * cache misses in flight at once.
 */
final class BatchingSink implements EncodedRowSink {
  private static final int BATCH_ROWS = 64;

  private final EncodedRowSink target;
  private final int[] flat;
  private final int[] row;
  private final int[] identity;
  private int size;

  BatchingSink(EncodedRowSink target, int width) {
    this.target = target;
    this.flat = new int[BATCH_ROWS * width];
    this.row = new int[width];
    this.identity = RowStore.identityPositions(width);
  }

  @Override
  public void add(int[] values, int[] positions) {
    int at = size;
    for (int position : positions) {
      flat[at++] = values[position];
    }
    size = at;
    if (at == flat.length) {
      flush();
    }
  }

  /** Hands over the rows that are waiting. */
  void flush() {
    int end = size;
    size = 0;
    target.prefetch(flat, 0, end);
    for (int at = 0; at < end; ) {
      for (int i = 0; i < row.length; i++) {
        row[i] = flat[at++];
      }
      target.add(row, identity);
    }
  }

  @Override
  public boolean ignoresDuplicates() {
    return target.ignoresDuplicates();
  }

  @Override
  public @Nullable Extremum extremum() {
    return target.extremum();
  }
}
