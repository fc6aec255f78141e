package org.hornbridge.engine.memory.join;

import org.hornbridge.engine.memory.store.RowSet;
import org.hornbridge.engine.memory.store.RowStore;
import org.jspecify.annotations.Nullable;

/**
 * Collects the rows that one worker thread's copy of the loops produces, until they can go to the
 * real sink.
 */
final class WorkerBuffer implements EncodedRowSink {
  static final int CAPACITY = 1 << 16;
  private static final int PREFETCH_ROWS = 128;

  /** Unwinds the loops when they produce more rows than the buffer holds. */
  static final class Full extends RuntimeException {
    Full() {
      super(null, null, false, false);
    }
  }

  private final int width;
  private final EncodedRowSink target;

  /**
   * The rows, and at index {@link #CAPACITY} their end offset. As a field, that offset could share
   * a cache line with another worker's.
   */
  private final int[] flat;

  WorkerBuffer(int width, int[] buffer, EncodedRowSink target) {
    this.target = target;
    this.width = width;
    this.flat = buffer;
  }

  @Override
  public void add(int[] values, int[] positions) {
    int at = allocateRows(1);
    for (int position : positions) {
      flat[at++] = values[position];
    }
  }

  @Override
  public void addEach(int[] values, int[] positions, int varying, int[] codes, int from, int to) {
    int start = allocateRows(to - from);
    for (int column = 0; column < width; column++) {
      int fixed = values[positions[column]];
      int varies = positions[column] == varying ? -1 : 0;
      for (int i = from, at = start + column; i < to; i++, at += width) {
        flat[at] = (codes[i] & varies) | (fixed & ~varies);
      }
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

  private int allocateRows(int rows) {
    int at = flat[CAPACITY];
    if (at + (long) rows * width > CAPACITY) {
      throw new Full();
    }
    flat[CAPACITY] = at + rows * width;
    return at;
  }

  int[] flat() {
    return flat;
  }

  /** The offset after the last row. */
  int size() {
    return flat[CAPACITY];
  }

  boolean isHalfFull() {
    return size() >= CAPACITY / 2;
  }

  void clear() {
    flat[CAPACITY] = 0;
  }

  /** Drops the rows from an offset on that a set has, which spares the one thread that fills it. */
  void dropKnownRows(int from, RowSet set) {
    int[] columns = RowStore.identityPositions(width);
    int[] row = new int[width];
    int end = size();
    int kept = from;
    for (int at = from; at < end; ) {
      int stop = Math.min(end, at + PREFETCH_ROWS * width);
      target.prefetch(flat, at, stop);
      for (; at < stop; at += width) {
        for (int i = 0; i < width; i++) {
          row[i] = flat[at + i];
          flat[kept + i] = row[i];
        }
        kept += set.contains(row, columns) ? 0 : width;
      }
    }
    flat[CAPACITY] = kept;
  }

  /** Hands the rows between two offsets to the real sink. */
  void copyToTarget(int from, int to) {
    int[] row = new int[width];
    int[] positions = RowStore.identityPositions(width);
    for (int at = from; at < to; ) {
      int stop = Math.min(to, at + PREFETCH_ROWS * width);
      target.prefetch(flat, at, stop);
      for (; at < stop; at += width) {
        for (int i = 0; i < width; i++) {
          row[i] = flat[at + i];
        }
        target.add(row, positions);
      }
    }
  }
}
