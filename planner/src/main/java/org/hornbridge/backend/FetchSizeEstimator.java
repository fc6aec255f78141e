package org.hornbridge.backend;

/**
 * Chooses how many rows to fetch at once, so that wide rows fit in the heap and narrow ones take
 * few round trips.
 */
public final class FetchSizeEstimator {
  /** The size of the first fetch, when nothing is known of the rows. */
  public static final int INITIAL_SIZE = 16;

  private static final int GROWTH_FACTOR = 32;
  private static final long MAX_BYTES = 4 << 20;

  private final int maxRows;
  private long rows;
  private long maxRowBytes = 1;

  /** {@code maxRows} bounds the harm where later rows are far wider than earlier ones. */
  public FetchSizeEstimator(int maxRows) {
    this.maxRows = maxRows;
  }

  public void addRow(long bytes) {
    rows++;
    maxRowBytes = Math.max(maxRowBytes, bytes);
  }

  public int next() {
    return rows == 0
        ? INITIAL_SIZE
        : (int)
            Math.max(1, Math.min(Math.min(rows * GROWTH_FACTOR, maxRows), MAX_BYTES / maxRowBytes));
  }
}
