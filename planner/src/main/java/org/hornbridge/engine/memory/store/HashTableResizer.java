package org.hornbridge.engine.memory.store;

import org.hornbridge.budget.MemoryAccount;

/** Grows a hash table whose slots are pairs of a hash and an entry that is never zero. */
final class HashTableResizer {
  private HashTableResizer() {}

  static int[] doubled(int[] old, MemoryAccount memory) {
    int[] slots = memory.allocateInts(2L * old.length);
    int mask = slots.length - 2;
    for (int from = 0; from < old.length; from += 2) {
      if (old[from + 1] != 0) {
        int at = (old[from] << 1) & mask;
        while (slots[at + 1] != 0) {
          at = (at + 2) & mask;
        }
        slots[at] = old[from];
        slots[at + 1] = old[from + 1];
      }
    }
    memory.free(old);
    return slots;
  }
}
