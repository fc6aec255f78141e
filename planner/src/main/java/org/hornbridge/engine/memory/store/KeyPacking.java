package org.hornbridge.engine.memory.store;

import java.util.Arrays;

/**
 * Turns a key of several columns into one number, with a digit for each column's range of codes.
 */
final class KeyPacking {
  /** What a key packs to if one of its codes is outside its column's range. */
  static final long OUTSIDE = -1;

  /** The most keys that a packing may span. */
  static final double MAX_SIZE = 0x1p62;

  private final long[] lowest;
  private final long[] ranges;

  /** Both bounds of each column are inclusive, and may lie beyond the ints. */
  KeyPacking(long[] lowest, long[] highest) {
    this.lowest = lowest;
    this.ranges = new long[lowest.length];
    Arrays.setAll(ranges, i -> highest[i] - lowest[i] + 1);
  }

  /** How many keys it spans. Only a packing of at most {@link #MAX_SIZE} may be used. */
  double size() {
    double size = 1;
    for (long range : ranges) {
      size *= range;
    }
    return size;
  }

  /** This packing with all its ranges widened alike, as far as a long allows. */
  KeyPacking widened() {
    double factor = Math.pow(MAX_SIZE / size(), 1.0 / ranges.length);
    long[] low = new long[ranges.length];
    long[] high = new long[ranges.length];
    for (int i = 0; i < ranges.length; i++) {
      long slack = (long) (ranges[i] * (factor - 1) / 2);
      low[i] = lowest[i] - slack;
      high[i] = lowest[i] + ranges[i] - 1 + slack;
    }
    return new KeyPacking(low, high);
  }

  /** The number of the key in {@code values} at {@code offset} plus {@code positions}. */
  long pack(int[] values, int offset, int[] positions) {
    long key = 0;
    long outside = 0;
    for (int i = 0; i < ranges.length; i++) {
      long digit = values[offset + positions[i]] - lowest[i];
      outside |= digit | (ranges[i] - 1 - digit);
      key = key * ranges[i] + digit;
    }
    return key | (outside >> 63);
  }
}
