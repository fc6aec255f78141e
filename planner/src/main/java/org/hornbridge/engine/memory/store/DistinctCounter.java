package org.hornbridge.engine.memory.store;

import org.hornbridge.diagnostic.CancellationCheck;

/**
 * Estimates how many distinct values some columns of a growing table hold together, with a
 * HyperLogLog sketch. It reads the new rows whenever the table has doubled.
 */
final class DistinctCounter {
  private static final int BUCKET_BITS = 9;
  private static final int BUCKETS = 1 << BUCKET_BITS;

  /** The sketch's bias correction for this many buckets. */
  private static final double ALPHA = 0.7213 / (1 + 1.079 / BUCKETS);

  private final RowStore rows;
  private final int[] columns;
  private final byte[] ranks = new byte[BUCKETS];
  private int countedRows;
  private double estimate = 1;

  DistinctCounter(RowStore rows, int[] columns) {
    this.rows = rows;
    this.columns = columns;
  }

  /**
   * The mean number of rows that share a value, among about the first {@code limit}. It is at least
   * 1.
   */
  double rowsPerValue(int limit) {
    if (limit > 2L * countedRows) {
      count(limit);
      estimate = Math.max(1, Math.min(limit, estimateFromRanks()));
    }
    // Rows that are not counted yet are taken to bring new values half as often.
    return Math.max(
        1, limit / (estimate * Math.sqrt((double) Math.max(1, limit) / Math.max(1, countedRows))));
  }

  private void count(int limit) {
    int width = rows.width();
    for (int row = countedRows; row < limit; CancellationCheck.poll()) {
      int[] page = rows.page(row);
      int stop = rows.pageEnd(row, limit);
      for (int at = rows.offset(row); row < stop; row++, at += width) {
        long hash = 0;
        for (int column : columns) {
          hash = (hash + page[at + column]) * 0x9E3779B97F4A7C15L;
          hash ^= hash >>> 32;
        }
        hash *= 0xD6E8FEB86659FD93L;
        int bucket = (int) (hash >>> (Long.SIZE - BUCKET_BITS));
        int rank = Long.numberOfLeadingZeros(hash << BUCKET_BITS | 1L << 16) + 1;
        if (rank > ranks[bucket]) {
          ranks[bucket] = (byte) rank;
        }
      }
    }
    countedRows = limit;
  }

  private double estimateFromRanks() {
    double sum = 0;
    int empty = 0;
    for (byte rank : ranks) {
      sum += 1.0 / (1L << rank);
      empty += rank == 0 ? 1 : 0;
    }
    double raw = ALPHA * BUCKETS * BUCKETS / sum;
    return raw <= 2.5 * BUCKETS && empty > 0 ? BUCKETS * Math.log((double) BUCKETS / empty) : raw;
  }
}
