package org.hornbridge.engine.memory.store;

import org.hornbridge.budget.MemoryAccount;

/**
 * The rows that have been looked up in the backend so far, grouped by key. It may grow while it is
 * read.
 */
public final class BackendLookupCache {
  private final MemoryAccount memory;
  private final KeyMap keys;
  private final RowStore rows;

  /** Where each key's rows start, and then where the last one's end. */
  private int[] starts;

  public BackendLookupCache(int keyWidth, int width, MemoryAccount memory) {
    this.memory = memory;
    this.keys = KeyMap.of(keyWidth, memory);
    this.rows = new RowStore(width, memory);
    this.starts = memory.allocateInts(32);
  }

  public RowStore rows() {
    return rows;
  }

  public int find(int[] values, int[] positions) {
    return keys.find(values, positions);
  }

  /** Adds a new key, whose rows are those added since the last key. Returns its number. */
  public int add(int[] values, int[] positions) {
    int number = keys.intern(values, positions);
    starts = number + 1 < starts.length ? starts : memory.grow(starts, 2L * starts.length);
    starts[number + 1] = rows.size();
    return number;
  }

  /** The first row of a key, which is also the end of the key before it. */
  public int start(int number) {
    return starts[number];
  }
}
