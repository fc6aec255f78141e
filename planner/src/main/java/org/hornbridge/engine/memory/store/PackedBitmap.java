package org.hornbridge.engine.memory.store;

import org.hornbridge.budget.MemoryAccount;

/** A bit for each row that a {@link KeyPacking} spans, for rows that fill much of that range. */
final class PackedBitmap implements RowIndex {
  private final RowStore rows;
  private final KeyPacking packing;
  private final MemoryAccount memory;
  private final int[] words;

  /** Indexes the rows that exist, all of which the packing must span. */
  PackedBitmap(RowStore rows, KeyPacking packing, MemoryAccount memory) {
    this.rows = rows;
    this.packing = packing;
    this.memory = memory;
    this.words = memory.allocateInts((long) packing.size() / Integer.SIZE + 1);
    int[] columns = RowStore.identityPositions(rows.width());
    rows.forEachPage(
        (page, end) -> {
          for (int at = 0; at < end; at += columns.length) {
            set(packing.pack(page, at, columns));
          }
        });
  }

  @Override
  public boolean contains(int[] values, int[] positions) {
    long key = packing.pack(values, 0, positions);
    return key != KeyPacking.OUTSIDE && isSet(key);
  }

  @Override
  public boolean add(int[] values, int[] positions) {
    long key = packing.pack(values, 0, positions);
    if (key == KeyPacking.OUTSIDE) {
      return false;
    }
    if (!isSet(key)) {
      rows.add(values, positions);
      set(key);
    }
    return true;
  }

  private boolean isSet(long key) {
    return (words[(int) (key >>> 5)] & (1 << (int) key)) != 0;
  }

  private void set(long key) {
    words[(int) (key >>> 5)] |= 1 << (int) key;
  }

  /** Rows that follow each other often share a word, so a bitmap stays cached for longer. */
  @Override
  public boolean isLarge() {
    return words.length > 16 * CACHED_BYTES / Integer.BYTES;
  }

  @Override
  public void prefetch(int[] flat, int from, int to, int width, int[] columns) {
    long sum = 0;
    for (int at = from; at < to; at += width) {
      long key = packing.pack(flat, at, columns);
      sum += words[(int) ((key & ~(key >> 63)) >>> 5)];
    }
    Prefetchable.consume(sum);
  }

  @Override
  public void free() {
    memory.free(words);
  }
}
