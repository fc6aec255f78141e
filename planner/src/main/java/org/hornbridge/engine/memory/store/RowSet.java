package org.hornbridge.engine.memory.store;

import static com.google.common.base.Preconditions.checkState;

import com.google.common.primitives.Ints;
import java.util.Arrays;
import org.hornbridge.budget.MemoryAccount;
import org.jspecify.annotations.Nullable;

/**
 * Rows without duplicates. New ones are appended to {@link #rows}. Each time that they have
 * doubled, the set reviews which kind of index suits them.
 */
public final class RowSet implements Prefetchable {
  private final RowStore rows;
  private final MemoryAccount memory;
  private @Nullable RowIndexChooser chooser;
  private RowIndex index;
  private boolean isLarge;
  private long expectedSize;
  private int sizeAtReview = RowIndexChooser.MIN_ROWS;

  private RowSet(RowStore rows, RowIndex index, MemoryAccount memory) {
    this.rows = rows;
    this.memory = memory;
    this.index = index;
    this.isLarge = index.isLarge();
  }

  public static RowSet of(int width, MemoryAccount memory) {
    RowStore rows = new RowStore(width, memory);
    return new RowSet(rows, RowIndexChooser.general(rows, memory), memory);
  }

  /** Tests membership in rows that are complete, and that may repeat. */
  static RowSet over(RowStore rows, MemoryAccount memory) {
    return new RowSet(
        rows,
        rows.width() < 2 || rows.size() < RowIndexChooser.MIN_ROWS
            ? RowIndexChooser.general(rows, memory)
            : new RowIndexChooser(rows, memory).forCompleteRows(),
        memory);
  }

  public RowStore rows() {
    return rows;
  }

  /** Whether the row in {@code values} at {@code positions} is present. */
  public boolean contains(int[] values, int[] positions) {
    return index.contains(values, positions);
  }

  /** Adds that row if it is absent. */
  public void add(int[] values, int[] positions) {
    if (!index.add(values, positions)) {
      addOutlier(values, positions);
    }
    reviewIfDue();
  }

  /**
   * Adds that row once for each code in a range of {@code codes}, put in turn at the position
   * {@code varying}.
   */
  public void addEach(int[] values, int[] positions, int varying, int[] codes, int from, int to) {
    if (index instanceof PairSet pairs && positions[0] != varying && positions[1] == varying) {
      pairs.addEach(values[positions[0]], codes, from, to);
      reviewIfDue();
      return;
    }
    for (int i = from; i < to; i++) {
      values[varying] = codes[i];
      add(values, positions);
    }
  }

  /**
   * Announces some rows that are distinct and likely to be new, so that the index grows only once.
   */
  public void expect(int count) {
    expectedSize = (long) rows.size() + count;
    reserve();
  }

  private void reserve() {
    if (index instanceof PackedHashSet hashed) {
      hashed.reserve(expectedSize);
    }
  }

  /** Whether {@link PairSetPartition}s can insert into it, until it next changes. */
  public boolean isPartitionable() {
    return index instanceof PairSet;
  }

  @Override
  public boolean isLarge() {
    return isLarge;
  }

  @Override
  public void prefetch(int[] flat, int from, int to, int width, int[] columns) {
    index.prefetch(flat, from, to, width, columns);
  }

  RowIndex index() {
    return index;
  }

  MemoryAccount memory() {
    return memory;
  }

  void reviewIfDue() {
    if (rows.size() >= sizeAtReview) {
      review();
    }
  }

  private void review() {
    replaceIndex(rows.width() < 2 ? index : chooser().review(index));
    sizeAtReview = Ints.saturatedCast(2L * rows.size() + 1);
  }

  private void addOutlier(int[] values, int[] positions) {
    int[] row = new int[positions.length];
    Arrays.setAll(row, column -> values[positions[column]]);
    replaceIndex(chooser().makeRoomFor(row));
    checkState(index.add(values, positions));
  }

  private RowIndexChooser chooser() {
    if (chooser == null) {
      chooser = new RowIndexChooser(rows, memory);
    }
    return chooser;
  }

  private void replaceIndex(RowIndex chosen) {
    if (!chosen.equals(index)) {
      index.free();
      index = chosen;
    }
    reserve();
    isLarge = index.isLarge();
  }
}
