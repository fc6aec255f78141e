package org.hornbridge.engine.memory.store;

import org.hornbridge.budget.MemoryAccount;

/** A hash table of rows that each pack into one long, so that a search never visits the rows. */
final class PackedHashSet implements RowIndex {
  private static final int PREFETCH_ROWS = 64;

  private final RowStore rows;
  private final KeyPacking packing;
  private final MemoryAccount memory;

  /** Each key plus one. The high bits of a hash choose the slot, so growing copies in order. */
  private long[] slots;

  /** Indexes the rows that exist, all of which the packing must span. */
  PackedHashSet(RowStore rows, KeyPacking packing, MemoryAccount memory) {
    this.rows = rows;
    this.packing = packing;
    this.memory = memory;
    this.slots = memory.allocateLongs(2L * rows.size() + 8);
    int width = rows.width();
    int[] columns = RowStore.identityPositions(width);
    rows.forEachPage(
        (page, end) -> {
          for (int at = 0; at < end; ) {
            int stop = Math.min(end, at + PREFETCH_ROWS * width);
            prefetch(page, at, stop, width, columns);
            for (; at < stop; at += width) {
              long entry = packing.pack(page, at, columns) + 1;
              slots[slot(slots, entry)] = entry;
            }
          }
        });
  }

  @Override
  public boolean contains(int[] values, int[] positions) {
    long key = packing.pack(values, 0, positions);
    return key != KeyPacking.OUTSIDE && slots[slot(slots, key + 1)] != 0;
  }

  @Override
  public boolean add(int[] values, int[] positions) {
    long key = packing.pack(values, 0, positions);
    if (key == KeyPacking.OUTSIDE) {
      return false;
    }
    int at = slot(slots, key + 1);
    if (slots[at] == 0) {
      rows.add(values, positions);
      slots[at] = key + 1;
      if (rows.size() > slots.length / 4 * 3) {
        grow(2L * slots.length);
      }
    }
    return true;
  }

  /** Grows at once to hold this many rows. */
  void reserve(long count) {
    if (count > slots.length / 4 * 3L) {
      grow(Math.max(2L * slots.length, count * 3 / 2));
    }
  }

  private void grow(long length) {
    long[] larger = memory.allocateLongs(length);
    for (long entry : slots) {
      if (entry != 0) {
        larger[slot(larger, entry)] = entry;
      }
    }
    memory.free(slots);
    slots = larger;
  }

  /** The slot that holds an entry, or the empty one where it belongs. */
  private static int slot(long[] slots, long entry) {
    int at = firstSlot(slots, entry);
    while (slots[at] != entry && slots[at] != 0) {
      at = at + 1 == slots.length ? 0 : at + 1;
    }
    return at;
  }

  private static int firstSlot(long[] slots, long entry) {
    long hash = entry * 0x9E3779B97F4A7C15L;
    hash = (hash ^ (hash >>> 32)) * 0xD6E8FEB86659FD93L;
    return ValueCodes.scale((int) (hash >>> 32), slots.length);
  }

  @Override
  public boolean isLarge() {
    return slots.length > CACHED_BYTES / Long.BYTES;
  }

  @Override
  public void prefetch(int[] flat, int from, int to, int width, int[] columns) {
    long sum = 0;
    for (int at = from; at < to; at += width) {
      sum += slots[firstSlot(slots, packing.pack(flat, at, columns) + 1)];
    }
    Prefetchable.consume(sum);
  }

  @Override
  public void free() {
    memory.free(slots);
  }
}
