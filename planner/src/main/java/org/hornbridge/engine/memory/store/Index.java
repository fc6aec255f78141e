package org.hornbridge.engine.memory.store;

import org.hornbridge.budget.MemoryAccount;
import org.hornbridge.diagnostic.Checkpoint;
import org.jspecify.annotations.Nullable;

/**
 * Groups a table's rows by a key. Each group holds copies of the columns that its readers want,
 * side by side in one array, so a probe never visits the rows. It catches up between rounds, and
 * does not change while it is read.
 */
public final class Index {
  /** Each group's start, end, and the end of its room, counted in entries. */
  private static final int BOUNDS = 3;

  /** Fills the places after a row's columns with computed keys. */
  public interface Extension {
    void extend(int[] row);
  }

  private final Table table;
  private final MemoryAccount memory;
  private final int[] keyColumns;
  private final int[] payload;
  private final KeyMap keys;
  private int[] bounds;
  private int[] entries;
  private int tail;
  private int indexed;

  /** A key column past the table's width is one that an {@link Extension} computes. */
  public Index(Table table, int[] keyColumns, int[] payload, MemoryAccount memory) {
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

  public KeyMap keys() {
    return keys;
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

  /** Takes in the rows before {@code limit} that it has not seen. */
  public synchronized void catchUp(int limit, @Nullable Extension extension) {
    if (limit <= indexed) {
      return;
    }
    Rows rows = table.rows();
    int[] row = new int[rows.width() + keyColumns.length];
    if (indexed == 0) {
      layOut(limit, row, extension);
    }
    for (; indexed < limit; indexed++) {
      int at = BOUNDS * group(indexed, row, extension);
      if (bounds[at + 1] == bounds[at + 2]) {
        move(at);
      }
      int entry = bounds[at + 1]++ * payload.length;
      for (int column : payload) {
        entries[entry++] = row[column];
      }
    }
  }

  /** Counts first, so that a table that never grows wastes no room. */
  private void layOut(int limit, int[] row, @Nullable Extension extension) {
    if (keys instanceof SingleKeyMap single && extension == null) {
      ColumnStatistics column = table.statistics(keyColumns[0]);
      single.expect(column.lowest(), column.highest(), limit);
    }
    for (int i = 0; i < limit; i++) {
      int at = BOUNDS * group(i, row, extension);
      bounds[at + 2]++;
    }
    for (int at = 0; at < BOUNDS * keys.size(); at += BOUNDS) {
      bounds[at] = tail;
      bounds[at + 1] = tail;
      tail += bounds[at + 2];
      bounds[at + 2] = tail;
    }
    entries = memory.grow(entries, (long) tail * payload.length);
  }

  private int group(int number, int[] row, @Nullable Extension extension) {
    if ((number & 0xFFFF) == 0xFFFF) {
      Checkpoint.reach();
    }
    table.rows().copy(number, row);
    if (extension != null) {
      extension.extend(row);
    }
    int group = keys.intern(row, keyColumns);
    if (BOUNDS * group == bounds.length) {
      bounds = memory.grow(bounds, 2L * bounds.length);
    }
    return group;
  }

  /** Moves a full group to the end of the array, with twice the room. */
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
    for (int at = 0; at < BOUNDS * keys.size(); at += BOUNDS) {
      needed += bounds[at + 2] - bounds[at];
    }
    int[] old = entries;
    entries = memory.ints((2 * needed + 16) * payload.length);
    tail = 0;
    for (int at = 0; at < BOUNDS * keys.size(); at += BOUNDS) {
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
