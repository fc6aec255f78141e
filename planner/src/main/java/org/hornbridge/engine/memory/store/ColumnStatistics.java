package org.hornbridge.engine.memory.store;

import java.util.BitSet;

/** What join ordering needs to know of one column. It follows the table as that grows. */
public final class ColumnStatistics {
  private static final int MOST_BITS = 1 << 23;

  private final Rows rows;
  private final int column;
  private int seen;
  private int lowest = Integer.MAX_VALUE;
  private int highest = Integer.MIN_VALUE;
  private int counted;
  private double distinct = 1;

  ColumnStatistics(Rows rows, int column) {
    this.rows = rows;
    this.column = column;
  }

  void catchUp(int limit) {
    int low = lowest;
    int high = highest;
    for (int row = seen; row < limit; row++) {
      int code = rows.get(row, column);
      low = Math.min(low, code);
      high = Math.max(high, code);
    }
    seen = Math.max(seen, limit);
    lowest = low;
    highest = high;
  }

  void restart() {
    seen = 0;
  }

  int lowest() {
    return lowest;
  }

  int highest() {
    return highest;
  }

  public boolean hasNull() {
    return lowest == Codes.NULL;
  }

  /** An estimate by linear counting, made again whenever the table has doubled. */
  public synchronized double distinct() {
    if (seen > 2L * counted) {
      counted = seen;
      int bits = (int) Math.min(MOST_BITS, Long.highestOneBit(seen + 32L) * 2);
      BitSet hit = new BitSet(bits);
      for (int row = 0; row < seen; row++) {
        hit.set(Codes.hash(rows.get(row, column)) & (bits - 1));
      }
      double empty = Math.max(1, bits - hit.cardinality());
      distinct = Math.max(1, Math.min(seen, bits * Math.log(bits / empty)));
    }
    return distinct;
  }
}
