package org.hornbridge.engine.memory.store;

import java.util.BitSet;

/**
 * The range of codes and the estimated distinct count of one column, for join ordering. They are
 * updated as the table grows.
 */
public final class ColumnStatistics {
  private static final int MAX_BITS = 1 << 23;

  private final RowStore rows;
  private final int column;
  private int scannedRows;
  private int lowest = Integer.MAX_VALUE;
  private int highest = Integer.MIN_VALUE;
  private int rowsAtLastCount;
  private double distinctCount = 1;

  ColumnStatistics(RowStore rows, int column) {
    this.rows = rows;
    this.column = column;
  }

  void update(int limit) {
    int low = lowest;
    int high = highest;
    int width = rows.width();
    for (int row = scannedRows; row < limit; ) {
      int[] page = rows.page(row);
      int stop = rows.pageEnd(row, limit);
      for (int at = rows.offset(row) + column; row < stop; row++, at += width) {
        low = Math.min(low, page[at]);
        high = Math.max(high, page[at]);
      }
    }
    scannedRows = Math.max(scannedRows, limit);
    lowest = low;
    highest = high;
  }

  void restartScan() {
    scannedRows = 0;
  }

  public int lowest() {
    return lowest;
  }

  public int highest() {
    return highest;
  }

  /** Whether the statistics include the rows before {@code limit}. */
  boolean covers(int limit) {
    return scannedRows >= limit;
  }

  public boolean hasNull() {
    return lowest == ValueCodes.NULL;
  }

  /**
   * The number of distinct codes, estimated by linear counting and recomputed whenever the table
   * has doubled.
   */
  public synchronized double distinctCount() {
    if (scannedRows > 2L * rowsAtLastCount) {
      rowsAtLastCount = scannedRows;
      int bits = (int) Math.min(MAX_BITS, Long.highestOneBit(scannedRows + 32L) * 2);
      BitSet hit = new BitSet(bits);
      for (int row = 0; row < scannedRows; row++) {
        hit.set(ValueCodes.hash(rows.get(row, column)) & (bits - 1));
      }
      double empty = Math.max(1, bits - hit.cardinality());
      distinctCount = Math.max(1, Math.min(scannedRows, bits * Math.log(bits / empty)));
    }
    return distinctCount;
  }
}
