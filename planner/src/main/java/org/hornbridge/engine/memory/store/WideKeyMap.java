package org.hornbridge.engine.memory.store;

import org.hornbridge.budget.MemoryAccount;

/** Keys of any number of columns: a hash table over the rows that hold them. */
public final class WideKeyMap implements KeyMap {
  private static final int LARGE_SLOTS = 1 << 16;

  private final MemoryAccount memory;
  private final RowStore keys;

  /**
   * Pairs of a hash and a key's number plus one. Comparing the hash first avoids most reads of the
   * rows.
   */
  private int[] slots;

  @SuppressWarnings("UnusedVariable") // Keeps the compiler from dropping the reads in prefetch.
  private int blackhole;

  public WideKeyMap(int width, MemoryAccount memory) {
    this.memory = memory;
    this.keys = new RowStore(width, memory);
    this.slots = memory.allocateInts(16);
  }

  /** Whether its slots are too many for the processor's nearer caches. */
  public boolean isLarge() {
    return slots.length > LARGE_SLOTS;
  }

  /** Makes room for some keys in an empty map. */
  void reserve(int count) {
    if (size() == 0 && count > slots.length / 8 * 3) {
      memory.free(slots);
      slots = memory.allocateInts(2 * Long.highestOneBit(count * 8L / 3));
    }
  }

  /** The keys, by number. */
  public RowStore keys() {
    return keys;
  }

  @Override
  public int find(int[] values, int[] positions) {
    return slots[slot(hash(values, positions), values, positions) + 1] - 1;
  }

  @Override
  public int intern(int[] values, int[] positions) {
    int hash = hash(values, positions);
    int at = slot(hash, values, positions);
    if (slots[at + 1] != 0) {
      return slots[at + 1] - 1;
    }
    keys.add(values, positions);
    slots[at] = hash;
    slots[at + 1] = keys.size();
    if (keys.size() > slots.length / 8 * 3) {
      slots = HashTableResizer.doubled(slots, memory);
    }
    return keys.size() - 1;
  }

  @Override
  public int size() {
    return keys.size();
  }

  /** Brings the slots of the keys between two offsets into the processor's cache. */
  void prefetch(int[] flat, int from, int to) {
    int width = keys.width();
    int seen = 0;
    for (int at = from; at < to; at += width) {
      long hash = 0;
      for (int i = 0; i < width; i++) {
        hash = mix(hash, flat[at + i]);
      }
      seen += slots[((int) hash << 1) & (slots.length - 2)];
    }
    blackhole = seen;
  }

  /** Does the same for the keys in some columns of a range of rows. */
  public void prefetch(RowStore rows, int from, int to, int[] columns) {
    int seen = 0;
    for (int row = from; row < to; row++) {
      int[] page = rows.page(row);
      int at = rows.offset(row);
      long hash = 0;
      for (int column : columns) {
        hash = mix(hash, page[at + column]);
      }
      seen += slots[((int) hash << 1) & (slots.length - 2)];
    }
    if (seen == 1) {
      // Threads share the map, so it must seldom be written.
      blackhole = seen;
    }
  }

  private static int hash(int[] values, int[] positions) {
    long hash = 0;
    for (int position : positions) {
      hash = mix(hash, values[position]);
    }
    return (int) hash;
  }

  private static long mix(long hash, int code) {
    long product = (hash + code) * 0x9E3779B97F4A7C15L;
    return product ^ (product >>> 32);
  }

  private int slot(int hash, int[] values, int[] positions) {
    int mask = slots.length - 2;
    int at = (hash << 1) & mask;
    while (slots[at + 1] != 0
        && (slots[at] != hash || !keyEquals(slots[at + 1] - 1, values, positions))) {
      at = (at + 2) & mask;
    }
    return at;
  }

  private boolean keyEquals(int number, int[] values, int[] positions) {
    int[] page = keys.page(number);
    int offset = keys.offset(number);
    for (int i = 0; i < positions.length; i++) {
      if (page[offset + i] != values[positions[i]]) {
        return false;
      }
    }
    return true;
  }
}
