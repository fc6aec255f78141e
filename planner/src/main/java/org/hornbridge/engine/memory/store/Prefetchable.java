package org.hornbridge.engine.memory.store;

/**
 * A structure that is searched by key. A short loop that only reads where some keys would be lets
 * the processor overlap their cache misses.
 */
public interface Prefetchable {
  /** An array of more bytes than this is taken to miss the processor's nearer caches. */
  int CACHED_BYTES = 1 << 18;

  /** Whether prefetching gains anything. */
  boolean isLarge();

  /**
   * Fetches the keys in some columns of the rows between two offsets of {@code flat}. Each row
   * takes {@code width} ints.
   */
  void prefetch(int[] flat, int from, int to, int width, int[] columns);

  /** Does the same for a range of rows, up to the end of the first one's page. */
  default void prefetch(RowStore rows, int from, int to, int[] columns) {
    if (isLarge()) {
      int at = rows.offset(from);
      int end = at + (rows.pageEnd(from, to) - from) * rows.width();
      prefetch(rows.page(from), at, end, rows.width(), columns);
    }
  }

  /** Uses the sum of some reads, which the compiler would otherwise drop. */
  static void consume(long sum) {
    // An int, since the compiler could prove that a sum of ints is never a larger number.
    if (sum == Integer.MIN_VALUE) {
      Thread.onSpinWait();
    }
  }
}
