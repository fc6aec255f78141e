package org.hornbridge.engine.memory.store;

import java.util.Arrays;
import org.hornbridge.budget.MemoryAccount;
import org.jspecify.annotations.Nullable;

/**
 * Chooses the index that suits the rows of a {@link RowSet}, from their ranges and their spread.
 */
final class RowIndexChooser {
  /** Fewer rows fit the processor's cache under any index. */
  static final int MIN_ROWS = 1 << 10;

  /** A bitmap of this many bits for each row takes about as much memory as a hash table. */
  private static final int MAX_BITS_PER_ROW = 128;

  private static final double MAX_BITS = 0x1p34;

  /** Pairs are grouped while a first code has this many rows, and from twice as many again. */
  private static final double MIN_GROUP_ROWS = 2.5;

  /** Fewer pairs are always grouped. Their groups stay cached, and are likely to fill up later. */
  static final int MIN_PACKED_PAIRS = 1 << 18;

  /**
   * Rows that keep outgrowing their ranges lose the bitmap once each has been indexed again this
   * many times, and lose any packing at twice that.
   */
  private static final int MAX_REBUILDS_PER_ROW = 6;

  private final RowStore rows;
  private final MemoryAccount memory;
  private final ColumnStatistics[] allRows;
  private final ColumnStatistics[] olderHalf;
  private @Nullable DistinctCounter firstCodes;
  private long rebuiltRows;

  RowIndexChooser(RowStore rows, MemoryAccount memory) {
    this.rows = rows;
    this.memory = memory;
    this.allRows = new ColumnStatistics[rows.width()];
    this.olderHalf = new ColumnStatistics[rows.width()];
    Arrays.setAll(allRows, column -> new ColumnStatistics(rows, column));
    Arrays.setAll(olderHalf, column -> new ColumnStatistics(rows, column));
  }

  /** An index that holds any codes. */
  static RowIndex general(RowStore rows, MemoryAccount memory) {
    return switch (rows.width()) {
      case 1 -> new RowIndex.Single(rows, memory);
      case 2 -> new PairSet(rows, memory);
      default -> new RowIndex.Wide(new WideKeyMap(rows, memory));
    };
  }

  /** The index for rows that are complete. */
  RowIndex forCompleteRows() {
    return choose(null, false, null);
  }

  /** The index for rows that have grown, which is the current one while its kind is still right. */
  RowIndex review(RowIndex current) {
    return choose(current, true, null);
  }

  /** A new index that can also hold a row that the current one cannot. */
  RowIndex makeRoomFor(int[] row) {
    return choose(null, true, row);
  }

  private RowIndex choose(@Nullable RowIndex current, boolean isGrowing, int @Nullable [] next) {
    if (rows.width() == 2 && prefersGroups(current)) {
      return current instanceof PairSet ? current : counted(new PairSet(rows, memory));
    }
    KeyPacking packing = packing(isGrowing, next);
    long rebuilds = rebuiltRows / rows.size();
    if (packing.size() <= Math.min(MAX_BITS, (double) MAX_BITS_PER_ROW * rows.size())
        && rebuilds < MAX_REBUILDS_PER_ROW) {
      return current instanceof PackedBitmap
          ? current
          : counted(new PackedBitmap(rows, packing, memory));
    }
    if (current instanceof PackedBitmap || current instanceof PackedHashSet) {
      return current;
    }
    if (packing.size() <= KeyPacking.MAX_SIZE && rebuilds < 2 * MAX_REBUILDS_PER_ROW) {
      return counted(new PackedHashSet(rows, packing.widened(), memory));
    }
    return current != null ? current : counted(general(rows, memory));
  }

  private RowIndex counted(RowIndex rebuilt) {
    rebuiltRows += rows.size();
    return rebuilt;
  }

  private boolean prefersGroups(@Nullable RowIndex current) {
    if (rows.size() < MIN_PACKED_PAIRS) {
      return true;
    }
    if (current instanceof PairSet pairs) {
      return rows.size() >= MIN_GROUP_ROWS * pairs.groupCount();
    }
    if (firstCodes == null) {
      firstCodes = new DistinctCounter(rows, new int[] {0});
    }
    return firstCodes.rowsPerValue(rows.size()) >= 2 * MIN_GROUP_ROWS;
  }

  /** Spans the rows. A bound that has moved while they doubled is expected to move on. */
  private KeyPacking packing(boolean isGrowing, int @Nullable [] next) {
    long[] lowest = new long[rows.width()];
    long[] highest = new long[rows.width()];
    for (int column = 0; column < lowest.length; column++) {
      ColumnStatistics all = allRows[column];
      all.update(rows.size());
      long low = next == null ? all.lowest() : Math.min(all.lowest(), next[column]);
      long high = next == null ? all.highest() : Math.max(all.highest(), next[column]);
      if (isGrowing) {
        ColumnStatistics older = olderHalf[column];
        older.update(rows.size() / 2);
        long slack = (high - low) / 32;
        low -= slack + 2 * (older.lowest() - low);
        high += slack + 2 * (high - older.highest());
      }
      lowest[column] = Math.max(low, Integer.MIN_VALUE);
      highest[column] = Math.min(high, Integer.MAX_VALUE);
    }
    return new KeyPacking(lowest, highest);
  }
}
