package org.hornbridge.engine.memory.store;

import com.google.common.primitives.Ints;
import org.hornbridge.budget.MemoryAccount;
import org.hornbridge.diagnostic.CancellationCheck;
import org.jspecify.annotations.Nullable;

/**
 * Groups a table's rows by a key. Each group holds copies of the payload columns, contiguously in
 * one array, so a probe never visits the rows. It is updated between rounds, and does not change
 * while it is read.
 */
public final class HashIndex implements Prefetchable {
  /**
   * Each group has three bounds, counted in entries: its start, its end, and the end of its
   * capacity.
   */
  private static final int BOUNDS = 3;

  private static final int DENSE_GROUPS_PER_ROW = 3;
  private static final int PREFETCH_ROWS = 64;

  /** A larger table has its keys counted first, so that the hash table need not grow. */
  private static final int PRESIZED_ROWS = 1 << 12;

  /** Writes computed keys into the positions after a row's columns. */
  public interface KeyComputer {
    void computeKeys(int[] row);
  }

  private final MemoryTable table;
  private final MemoryAccount memory;
  private final int[] keyColumns;
  private final int[] payload;
  private final KeyMap keys;
  private int[] bounds;
  private int[] entries;
  private int tail;
  private int indexedRows;

  /**
   * The {@code denseCount} codes from {@code base} on are addressed directly, each with a group of
   * its own. The key map numbers all other keys.
   */
  private int denseCount;

  private int base;

  /** Key columns past the table's width come last, and a {@link KeyComputer} computes them. */
  public HashIndex(MemoryTable table, int[] keyColumns, int[] payload, MemoryAccount memory) {
    this.table = table;
    this.memory = memory;
    this.keyColumns = keyColumns;
    this.payload = payload;
    this.keys = KeyMap.of(keyColumns.length, memory);
    this.bounds = memory.allocateInts(8 * BOUNDS);
    this.entries = memory.allocateInts(0);
  }

  boolean hasComputedKeys() {
    return keyColumns[keyColumns.length - 1] >= table.width();
  }

  /**
   * The group of the key in {@code values} at {@code positions}, which may be empty, or {@link
   * KeyMap#ABSENT}.
   */
  public int find(int[] values, int[] positions) {
    int group = values[positions[0]] - base;
    if (group >= 0 && group < denseCount) {
      return group;
    }
    int other = keys.find(values, positions);
    return other == KeyMap.ABSENT ? other : denseCount + other;
  }

  /** The payloads. Entry {@code i} starts at {@code i} times the payload's width. */
  public int[] entries() {
    return entries;
  }

  @Override
  public boolean isLarge() {
    return (keys.isLarge() || BOUNDS * denseCount > CACHED_BYTES) && !hasComputedKeys();
  }

  @Override
  public void prefetch(int[] flat, int from, int to, int width, int[] columns) {
    if (denseCount == 0) {
      keys.prefetch(flat, from, to, width, columns);
      return;
    }
    long sum = 0;
    for (int at = from + columns[0]; at < to; at += width) {
      int group = flat[at] - base;
      if (group >= 0 && group < denseCount) {
        sum += start(group);
      }
    }
    Prefetchable.consume(sum);
  }

  /** Only a directly addressed group can be empty, so no other's bounds are read. */
  public boolean isEmpty(int group) {
    return group < denseCount && start(group) == end(group);
  }

  public int start(int group) {
    return bounds[BOUNDS * group];
  }

  public int end(int group) {
    return bounds[BOUNDS * group + 1];
  }

  /** Indexes the rows before {@code limit} that are not indexed yet. */
  public void update(int limit, @Nullable KeyComputer keyComputer) {
    if (limit <= indexedRows) {
      return;
    }
    RowStore rows = table.rows();
    int[] row = new int[rows.width() + keyColumns.length];
    if (indexedRows == 0 && keyComputer == null && isDense(limit)) {
      buildDense(limit);
    } else if (indexedRows == 0) {
      buildHashed(limit, row, keyComputer);
    }
    for (; indexedRows < limit; indexedRows++) {
      int at = BOUNDS * findOrAddGroup(indexedRows, row, keyComputer);
      if (bounds[at + 1] == bounds[at + 2]) {
        relocateGroup(at);
      }
      int entry = bounds[at + 1]++ * payload.length;
      for (int column : payload) {
        entries[entry++] = row[column];
      }
    }
  }

  /** Builds the groups by a counting sort on their numbers. */
  private void buildHashed(int limit, int[] row, @Nullable KeyComputer keyComputer) {
    int[] groups = memory.allocateInts(limit);
    if (keyComputer == null && limit > PRESIZED_ROWS) {
      int expected = (int) (limit / table.rowsPerValue(Ints.asList(keyColumns)));
      keys.reserve(expected);
      bounds = memory.grow(bounds, BOUNDS * (expected + expected / 8L + 8));
    }
    for (int i = 0; i < limit; i++) {
      if (keyComputer == null && i % PREFETCH_ROWS == 0) {
        keys.prefetch(table.rows(), i, Math.min(limit, i + PREFETCH_ROWS), keyColumns);
      }
      groups[i] = findOrAddGroup(i, row, keyComputer);
    }
    for (int group : groups) {
      bounds[BOUNDS * group + 2]++;
    }
    allocateGroups();
    for (int i = 0; i < limit; i++) {
      int entry = bounds[BOUNDS * groups[i] + 1]++ * payload.length;
      for (int column : payload) {
        entries[entry++] = table.rows().get(i, column);
      }
    }
    memory.free(groups);
    indexedRows = limit;
  }

  private boolean isDense(int limit) {
    if (keyColumns.length > 1) {
      return false;
    }
    ColumnStatistics column = table.statistics(keyColumns[0]);
    return (long) column.highest() - column.lowest() < DENSE_GROUPS_PER_ROW * (long) limit;
  }

  /**
   * Builds the directly addressed groups by a counting sort. Its loops are simple enough for the
   * processor to overlap their cache misses.
   */
  private void buildDense(int limit) {
    RowStore rows = table.rows();
    int width = rows.width();
    int key = keyColumns[0];
    int lowest = table.statistics(key).lowest();
    base = lowest;
    denseCount = table.statistics(key).highest() - lowest + 1;
    int[] next = memory.allocateInts(denseCount);
    for (int row = 0; row < limit; CancellationCheck.poll()) {
      int[] page = rows.page(row);
      int stop = rows.pageEnd(row, limit);
      for (int at = rows.offset(row); row < stop; row++, at += width) {
        next[page[at + key] - lowest]++;
      }
    }
    bounds = memory.grow(bounds, BOUNDS * (denseCount + 8L));
    for (int group = 0; group < denseCount; group++) {
      bounds[BOUNDS * group + 2] = next[group];
    }
    allocateGroups();
    for (int group = 0; group < denseCount; group++) {
      next[group] = bounds[BOUNDS * group];
      bounds[BOUNDS * group + 1] = bounds[BOUNDS * group + 2];
    }
    int[] target = entries;
    for (int row = 0; row < limit && payload.length > 0; CancellationCheck.poll()) {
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
    indexedRows = limit;
  }

  /**
   * Gives each group exactly the capacity that was counted for it, so that a table that never grows
   * wastes none.
   */
  private void allocateGroups() {
    for (int at = 0; at < BOUNDS * (denseCount + keys.size()); at += BOUNDS) {
      bounds[at] = tail;
      bounds[at + 1] = tail;
      tail += bounds[at + 2];
      bounds[at + 2] = tail;
    }
    entries = memory.grow(entries, (long) tail * payload.length);
  }

  private int findOrAddGroup(int number, int[] row, @Nullable KeyComputer keyComputer) {
    if ((number & 0xFFFF) == 0xFFFF) {
      CancellationCheck.poll();
    }
    int[] page = table.rows().page(number);
    int offset = table.rows().offset(number);
    for (int column = 0; column < row.length - keyColumns.length; column++) {
      row[column] = page[offset + column];
    }
    if (keyComputer != null) {
      keyComputer.computeKeys(row);
    }
    int group = row[keyColumns[0]] - base;
    if (group >= 0 && group < denseCount) {
      return group;
    }
    group = denseCount + keys.intern(row, keyColumns);
    if (BOUNDS * group == bounds.length) {
      bounds = memory.grow(bounds, 2L * bounds.length);
    }
    return group;
  }

  /** Moves a full group to the end of the array, with twice the capacity. */
  private void relocateGroup(int at) {
    int size = bounds[at + 1] - bounds[at];
    if (payload.length == 0) {
      bounds[at + 2]++;
      return;
    }
    long capacity = Math.max(2, 2L * size);
    if ((tail + capacity) * payload.length > entries.length) {
      compact(capacity);
    }
    copyGroup(entries, at, (int) capacity);
  }

  /** Copies the groups to a new array without the holes that moving has left. */
  private void compact(long extra) {
    long needed = extra;
    for (int at = 0; at < BOUNDS * (denseCount + keys.size()); at += BOUNDS) {
      needed += bounds[at + 2] - bounds[at];
    }
    int[] old = entries;
    entries = memory.allocateInts((2 * needed + 16) * payload.length);
    tail = 0;
    for (int at = 0; at < BOUNDS * (denseCount + keys.size()); at += BOUNDS) {
      copyGroup(old, at, bounds[at + 2] - bounds[at]);
    }
    memory.free(old);
  }

  private void copyGroup(int[] source, int at, int capacity) {
    int width = payload.length;
    int size = bounds[at + 1] - bounds[at];
    System.arraycopy(source, bounds[at] * width, entries, tail * width, size * width);
    bounds[at] = tail;
    bounds[at + 1] = tail + size;
    tail += capacity;
    bounds[at + 2] = tail;
  }
}
