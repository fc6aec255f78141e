package org.hornbridge.engine.memory.store;

import org.hornbridge.budget.MemoryAccount;
import org.hornbridge.diagnostic.CancellationCheck;

/** Keys of any number of columns: a hash table over the rows that hold them. */
public final class WideKeyMap implements KeyMap {
  private static final int PREFETCH_ROWS = 64;

  private final MemoryAccount memory;
  private final RowStore keys;

  /**
   * Pairs of a hash and a key's number plus one. Comparing the hash first avoids most reads of the
   * rows.
   */
  private int[] slots;

  public WideKeyMap(int width, MemoryAccount memory) {
    this(new RowStore(width, memory), memory);
  }

  /** Numbers keys by their rows in a store, and appends new ones to it. Rows there may repeat. */
  WideKeyMap(RowStore keys, MemoryAccount memory) {
    this.memory = memory;
    this.keys = keys;
    this.slots = memory.allocateInts(slotsFor(keys.size()));
    int[] row = new int[keys.width()];
    int[] columns = RowStore.identityPositions(row.length);
    for (int number = 0; number < keys.size(); number++) {
      if (number % PREFETCH_ROWS == 0) {
        prefetch(keys, number, Math.min(keys.size(), number + PREFETCH_ROWS), columns);
      }
      if ((number & 0xFFFF) == 0xFFFF) {
        CancellationCheck.poll();
      }
      keys.copy(number, row);
      int hash = hash(row, 0, columns);
      int at = slot(hash, row, columns);
      slots[at] = hash;
      slots[at + 1] = number + 1;
    }
  }

  private static long slotsFor(int count) {
    return 2 * Long.highestOneBit(Math.max(8, count * 8L / 3));
  }

  @Override
  public boolean isLarge() {
    return slots.length > CACHED_BYTES / Integer.BYTES;
  }

  void freeSlots() {
    memory.free(slots);
  }

  @Override
  public void reserve(int count) {
    if (size() == 0 && count > slots.length / 8 * 3) {
      memory.free(slots);
      slots = memory.allocateInts(slotsFor(count));
    }
  }

  /** The keys, by number. */
  public RowStore keys() {
    return keys;
  }

  @Override
  public int find(int[] values, int[] positions) {
    return slots[slot(hash(values, 0, positions), values, positions) + 1] - 1;
  }

  @Override
  public int intern(int[] values, int[] positions) {
    int hash = hash(values, 0, positions);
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

  @Override
  public void prefetch(int[] flat, int from, int to, int width, int[] columns) {
    long sum = 0;
    for (int at = from; at < to; at += width) {
      sum += slots[(hash(flat, at, columns) << 1) & (slots.length - 2)];
    }
    Prefetchable.consume(sum);
  }

  private static int hash(int[] values, int offset, int[] positions) {
    long hash = 0;
    for (int position : positions) {
      hash = mix(hash, values[offset + position]);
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
