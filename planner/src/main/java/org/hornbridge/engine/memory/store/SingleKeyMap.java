package org.hornbridge.engine.memory.store;

import org.hornbridge.budget.MemoryAccount;

/** Keys of one column: an array indexed by code while the codes are dense, else a hash table. */
public final class SingleKeyMap implements KeyMap {
  /** The most array slots per key; a hash table would take four to eight. */
  private static final int MAX_SLOTS_PER_KEY = 12;

  private final MemoryAccount memory;

  /**
   * Each key's number plus one. In direct mode it is at the index {@code code - base}, and in a
   * hash table it follows its key.
   */
  private int[] slots;

  private boolean direct = true;
  private int base;
  private int size;
  private int lowest = Integer.MAX_VALUE;
  private int highest = Integer.MIN_VALUE;

  SingleKeyMap(MemoryAccount memory) {
    this.memory = memory;
    this.slots = memory.allocateInts(0);
  }

  public int find(int code) {
    if (direct) {
      int at = code - base;
      return at >= 0 && at < slots.length ? slots[at] - 1 : ABSENT;
    }
    return slots[slot(code) + 1] - 1;
  }

  public int intern(int code) {
    int number = find(code);
    return number != ABSENT ? number : add(code);
  }

  @Override
  public int find(int[] values, int[] positions) {
    return find(values[positions[0]]);
  }

  @Override
  public int intern(int[] values, int[] positions) {
    return intern(values[positions[0]]);
  }

  @Override
  public int size() {
    return size;
  }

  @Override
  public boolean isLarge() {
    return slots.length > CACHED_BYTES / Integer.BYTES;
  }

  @Override
  public void prefetch(int[] flat, int from, int to, int width, int[] columns) {
    long sum = 0;
    for (int at = from + columns[0]; at < to; at += width) {
      sum += direct ? find(flat[at]) : slots[firstSlot(flat[at])];
    }
    Prefetchable.consume(sum);
  }

  @Override
  public void reserve(int count) {
    if (size == 0) {
      memory.free(slots);
      slots = memory.allocateInts(4 * (count + count / 16L + 1));
      direct = false;
    }
  }

  void freeSlots() {
    memory.free(slots);
  }

  private int add(int code) {
    lowest = Math.min(lowest, code);
    highest = Math.max(highest, code);
    if (direct
        ? Integer.compareUnsigned(code - base, slots.length) >= 0
        : size >= slots.length / 4) {
      rebuild();
    }
    put(code, ++size);
    return size - 1;
  }

  private void put(int code, int entry) {
    if (direct) {
      slots[code - base] = entry;
    } else {
      int at = slot(code);
      slots[at] = code;
      slots[at + 1] = entry;
    }
  }

  private int firstSlot(int code) {
    return 2 * ValueCodes.scale(ValueCodes.hash(code) * 0x9E3779B9, slots.length / 2);
  }

  private int slot(int code) {

    int at = firstSlot(code);
    while (slots[at + 1] != 0 && slots[at] != code) {
      at = at + 2 == slots.length ? 0 : at + 2;
    }
    return at;
  }

  private void rebuild() {
    int[] old = slots;
    boolean wasDirect = direct;
    int oldBase = base;
    long range = (long) highest - lowest + 1;
    long slack = range / 4 + 4;
    direct = range + 2 * slack <= MAX_SLOTS_PER_KEY * (size + 4L);
    // The arithmetic on base wraps around, so the slack may pass either end of the ints.
    base = (int) (lowest - slack);
    slots = memory.allocateInts(direct ? range + 2 * slack : 8 * (size + 1L));
    for (int i = 0; i < old.length; i += wasDirect ? 1 : 2) {
      int entry = old[wasDirect ? i : i + 1];
      if (entry != 0) {
        put(wasDirect ? oldBase + i : old[i], entry);
      }
    }
    memory.free(old);
  }
}
