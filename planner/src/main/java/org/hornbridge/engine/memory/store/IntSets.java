package org.hornbridge.engine.memory.store;

import org.hornbridge.budget.MemoryAccount;

/**
 * Operations on sets of codes. Each set is one bare array, so that millions of them stay small. A
 * set is a bitmap while that takes little more memory than a hash table would, and a hash table
 * otherwise.
 *
 * <p>Slot 0 holds the first code that a bitmap covers, which is a multiple of 32, or else marks a
 * hash table. Slot 1 holds the number of codes in a hash table.
 */
final class IntSets {
  private static final int HEADER = 2;
  private static final int HASHED = 1;

  /** A bitmap is faster, so it is chosen up to this many times the size of the hash table. */
  private static final int MAX_BITMAP_RATIO = 3;

  /** A hash table that outgrows its first few slots goes straight to one for this many codes. */
  private static final int SMALL_SET = 8;

  private IntSets() {}

  static int[] create(MemoryAccount memory) {
    int[] set = memory.allocateInts(HEADER + 4);
    set[0] = HASHED;
    return set;
  }

  static boolean contains(int[] set, int code) {
    int base = set[0];
    if (base != HASHED) {
      int word = (code - base) >>> 5;
      return word < set.length - HEADER && (set[HEADER + word] & (1 << code)) != 0;
    }
    return set[slot(set, code)] != 0;
  }

  /**
   * Reads the slot where a code would be, to bring it into the processor's cache. No branch depends
   * on the value read, so many reads can overlap.
   */
  static int prefetch(int[] set, int code) {
    int capacity = set.length - HEADER;
    int index =
        set[0] == HASHED
            ? ValueCodes.hash(code) & (capacity - 1)
            : Math.min((code - set[0]) >>> 5, capacity - 1);
    return set[HEADER + index];
  }

  /** Adds a code that is absent. Returns the set, or the larger one that replaces it. */
  static int[] add(int[] set, int code, MemoryAccount memory) {
    int base = set[0];
    int capacity = set.length - HEADER;
    boolean fits =
        base == HASHED
            ? set[1] < capacity - (capacity >>> 2) - (capacity >>> 3)
            : (code - base) >>> 5 < capacity;
    int[] target = fits ? set : grow(set, code, memory);
    put(target, code);
    return target;
  }

  private static void put(int[] set, int code) {
    if (set[0] == HASHED) {
      set[slot(set, code)] = code ^ ValueCodes.UNUSED;
      set[1]++;
    } else {
      set[HEADER + ((code - set[0]) >>> 5)] |= 1 << code;
    }
  }

  /** The slot of a hash table that holds the code, or the empty one where it belongs. */
  private static int slot(int[] set, int code) {
    int mask = set.length - HEADER - 1;
    int stored = code ^ ValueCodes.UNUSED;
    int at = ValueCodes.hash(code) & mask;
    while (set[HEADER + at] != stored && set[HEADER + at] != 0) {
      at = (at + 1) & mask;
    }
    return HEADER + at;
  }

  private static int[] grow(int[] set, int code, MemoryAccount memory) {
    boolean hashed = set[0] == HASHED;
    int low = code;
    int high = code;
    long count = 1;
    for (int i = HEADER; i < set.length; i++) {
      // An empty slot is treated as the new code, which avoids an unpredictable branch.
      int used = (set[i] | -set[i]) >> 31;
      int first =
          ((hashed ? set[i] ^ ValueCodes.UNUSED : set[0] + 32 * (i - HEADER)) & used)
              | (code & ~used);
      low = Math.min(low, first);
      high = Math.max(high, first);
      count += hashed ? -used : Integer.bitCount(set[i]);
    }
    long slots = Long.highestOneBit(count) * 4;
    long words = (high >> 5) - (low >> 5) + 1L;
    int[] larger;
    if (words <= MAX_BITMAP_RATIO * slots / 2) {
      // Slack on both sides amortises the cost of growth at either end.
      long slack = words / 4 + 1;
      long firstWord = Math.max((low >> 5) - slack, Integer.MIN_VALUE >> 5);
      long lastWord = Math.min((high >> 5) + slack, Integer.MAX_VALUE >> 5);
      larger = memory.allocateInts(HEADER + lastWord - firstWord + 1);
      larger[0] = (int) (firstWord << 5);
    } else {
      larger =
          memory.allocateInts(
              HEADER
                  + (count < SMALL_SET
                      ? SMALL_SET * 2
                      : count < slots * 5 / 16 ? slots / 2 : slots));
      larger[0] = HASHED;
    }
    copy(set, larger);
    memory.free(set);
    return larger;
  }

  private static void copy(int[] from, int[] to) {
    for (int i = HEADER; i < from.length; i++) {
      if (from[i] == 0) {
        continue;
      }
      int first = from[0] + 32 * (i - HEADER);
      if (from[0] == HASHED) {
        put(to, from[i] ^ ValueCodes.UNUSED);
      } else if (to[0] != HASHED) {
        to[HEADER + ((first - to[0]) >>> 5)] = from[i];
      } else {
        for (int bits = from[i]; bits != 0; bits &= bits - 1) {
          put(to, first + Integer.numberOfTrailingZeros(bits));
        }
      }
    }
  }
}
