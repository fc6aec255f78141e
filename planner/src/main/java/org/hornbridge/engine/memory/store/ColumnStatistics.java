package org.hornbridge.engine.memory.store;

/** The range of codes in one column, which is updated as the table grows. */
public final class ColumnStatistics {

  private final RowStore rows;
  private final int column;
  private int scannedRows;
  private int lowest = Integer.MAX_VALUE;
  private int highest = Integer.MIN_VALUE;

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
}
