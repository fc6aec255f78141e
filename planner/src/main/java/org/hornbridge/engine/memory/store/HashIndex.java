package org.hornbridge.engine.memory.store;

import org.hornbridge.budget.MemoryAccount;
import org.hornbridge.diagnostic.CancellationCheck;
import org.jspecify.annotations.Nullable;

/**
 * Groups a table's rows by a key. Each group holds copies of the payload columns, contiguously in
 * one array, so a probe never visits the rows. It is updated between rounds, and does not change
 * while it is read.
 */
public final class HashIndex {
  /**
   * Each group has three bounds, counted in entries: its start, its end, and the end of its
   * capacity.
   */
  private static final int BOUNDS = 3;

  private static final int DENSE_GROUPS_PER_ROW = 3;

  /** Writes computed keys into the positions after a row's columns. */
  public interface KeyComputer {
    void extend(int[] row);
  }

  private final MemoryTable table;
  private final MemoryAccount memory;
  private final int[] keyColumns;
  private final int[] payload;
  private final KeyMap keys;
  private int[] bounds;
  private int[] entries;
  private int tail;
  private int indexed;

  /**
   * The {@code denseCount} codes from {@code base} on are addressed directly, each with a group of its
   * own. The key map numbers all other keys.
   */
  private int dense;

  private int base;

  /** A key column past the table's width is one that a {@link KeyComputer} computes. */
  public HashIndex(MemoryTable table, int[] keyColumns, int[] payload, MemoryAccount memory) {
    this.table = table;
    this.memory = memory;
    this.keyColumns = keyColumns;
    this.payload = payload;
    this.keys = KeyMap.of(keyColumns.length, memory);
    this.bounds = memory.ints(8 * BOUNDS);
    this.entries = memory.ints(0);
  }

  boolean hasComputedKeys() {
    return keyColumns[0] >= table.width();
  }

  /**
   * The group of the key in {@code values} at {@code positions}, which may be empty, or {@link
   * KeyMap#ABSENT}.
   */
  public int find(int[] values, int[] positions) {
    int group = values[positions[0]] - base;
    if (group >= 0 && group < dense) {
      return group;
    }
    int other = keys.find(values, positions);
    return other == KeyMap.ABSENT ? other : dense + other;
  }

  /** The payloads. Entry {@code i} starts at {@code i} times the payload's width. */
  public int[] entries() {
    return entries;
  }

  public int start(int group) {
    return bounds[BOUNDS * group];
  }

  public int end(int group) {
    return bounds[BOUNDS * group + 1];
  }

  /** Indexes the rows before {@code limit} that are not indexed yet. */
  public void catchUp(int limit, @Nullable KeyComputer keyComputer) {
    if (limit <= indexed) {
      return;
    }
    RowStore rows = table.rows();
    int[] row = new int[rows.width() + keyColumns.length];
    if (indexed == 0 && keyComputer == null && isDense(limit)) {
      layOutDensely(limit);
    } else if (indexed == 0) {
      for (int i = 0; i < limit; i++) {
        int at = BOUNDS * group(i, row, keyComputer);
        bounds[at + 2]++;
      }
      makeRoom();
    }
    for (; indexed < limit; indexed++) {
      int at = BOUNDS * group(indexed, row, keyComputer);
      if (bounds[at + 1] == bounds[at + 2]) {
        move(at);
      }
      int entry = bounds[at + 1]++ * payload.length;
      for (int column : payload) {
        entries[entry++] = row[column];
      }
    }
  }

  private boolean isDense(int limit) {
    ColumnStatistics column = table.statistics(keyColumns[0]);
    return keyColumns.length == 1
        && (long) column.highest() - column.lowest() < DENSE_GROUPS_PER_ROW * (long) limit;
  }

  /**
   * Builds the directly addressed groups by a counting sort. Its loops are simple enough for the
   * processor to overlap their cache misses.
   */
  private void layOutDensely(int limit) {
    RowStore rows = table.rows();
    int width = rows.width();
    int key = keyColumns[0];
    int lowest = table.statistics(key).lowest();
    base = lowest;
    dense = table.statistics(key).highest() - lowest + 1;
    int[] next = memory.ints(dense);
    for (int row = 0; row < limit; CancellationCheck.reach()) {
      int[] page = rows.page(row);
      int stop = rows.pageEnd(row, limit);
      for (int at = rows.offset(row); row < stop; row++, at += width) {
        next[page[at + key] - lowest]++;
      }
    }
    bounds = memory.grow(bounds, BOUNDS * (dense + 8L));
    for (int group = 0; group < dense; group++) {
      bounds[BOUNDS * group + 2] = next[group];
    }
    makeRoom();
    for (int group = 0; group < dense; group++) {
      next[group] = bounds[BOUNDS * group];
      bounds[BOUNDS * group + 1] = bounds[BOUNDS * group + 2];
    }
    int[] target = entries;
    for (int row = 0; row < limit && payload.length > 0; CancellationCheck.reach()) {
      int[] page = rows.page(row);
      int stop = rows.pageEnd(row, limit);
      for (int at = rows.offset(row); row < stop; row++, at += width) {
        int entry = next[page[at + key] - lowest]++ * payload.length;
        for (int column : payload) {
          target[entry++] = page[at + column];
        }
      }
    }
    memory.free(next);
    indexed = limit;
  }

  /**
   * Gives each group exactly the capacity that was counted for it, so that a table that never grows
   * wastes none.
   */
  private void makeRoom() {
    for (int at = 0; at < BOUNDS * (dense + keys.size()); at += BOUNDS) {
      bounds[at] = tail;
      bounds[at + 1] = tail;
      tail += bounds[at + 2];
      bounds[at + 2] = tail;
    }
    entries = memory.grow(entries, (long) tail * payload.length);
  }

  private int group(int number, int[] row, @Nullable KeyComputer keyComputer) {
    if ((number & 0xFFFF) == 0xFFFF) {
      CancellationCheck.reach();
    }
    int[] page = table.rows().page(number);
    int offset = table.rows().offset(number);
    for (int column = 0; column < row.length - keyColumns.length; column++) {
      row[column] = page[offset + column];
    }
    if (keyComputer != null) {
      keyComputer.extend(row);
    }
    int group = row[keyColumns[0]] - base;
    if (group >= 0 && group < dense) {
      return group;
    }
    group = dense + keys.intern(row, keyColumns);
    if (BOUNDS * group == bounds.length) {
      bounds = memory.grow(bounds, 2L * bounds.length);
    }
    return group;
  }

  /** Moves a full group to the end of the array, with twice the capacity. */
  private void move(int at) {
    int size = bounds[at + 1] - bounds[at];
    if (payload.length == 0) {
      bounds[at + 2]++;
      return;
    }
    long room = Math.max(2, 2L * size);
    if ((tail + room) * payload.length > entries.length) {
      compact(room);
    }
    place(entries, at, (int) room);
  }

  /** Copies the groups to a new array without the holes that moving has left. */
  private void compact(long extra) {
    long needed = extra;
    for (int at = 0; at < BOUNDS * (dense + keys.size()); at += BOUNDS) {
      needed += bounds[at + 2] - bounds[at];
    }
    int[] old = entries;
    entries = memory.ints((2 * needed + 16) * payload.length);
    tail = 0;
    for (int at = 0; at < BOUNDS * (dense + keys.size()); at += BOUNDS) {
      place(old, at, bounds[at + 2] - bounds[at]);
    }
    memory.free(old);
  }

  private void place(int[] source, int at, int room) {
    int width = payload.length;
    int size = bounds[at + 1] - bounds[at];
    System.arraycopy(source, bounds[at] * width, entries, tail * width, size * width);
    bounds[at] = tail;
    bounds[at + 1] = tail + size;
    tail += room;
    bounds[at + 2] = tail;
  }
}
