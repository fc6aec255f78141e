package org.hornbridge.engine.memory.store;

import org.hornbridge.budget.MemoryAccount;
import org.hornbridge.budget.ResourceLimits;

/**
 * One thread's partition of a parallel insert into a {@link PairSet}. Each first code belongs to
 * one partition, so its set needs no lock, and stays in the cache of one core.
 */
public final class PairSetPartition {
  /** Rows are looked up this many at a time, so that their cache misses overlap. */
  private static final int BATCH = 256;

  /**
   * Neighbouring codes go to the same partition, because their sets tend to be adjacent in memory.
   */
  private static final int BLOCK_BITS = 5;

  private static final int[] NO_SET = IntSets.create(new MemoryAccount(ResourceLimits.NONE));

  private final PairSet set;
  private final MemoryAccount memory;
  private final int number;
  private final int count;
  private final int[] batch = new int[BATCH];

  /**
   * Three ints for each row that is or may be new: twice its position in the input, plus one if it
   * is undecided, and then its two codes.
   */
  private int[] found;

  private int size;
  private int read;

  /** Creates partition {@code partitionIndex} of {@code partitionCount}. */
  public PairSetPartition(PairSet set, int number, int count) {
    this.set = set;
    this.memory = set.memory().part();
    this.number = number;
    this.count = count;
    this.found = memory.ints(3 * BATCH);
  }

  /**
   * Inserts those pairs between two offsets that belong to this partition. {@code firstPosition} is the
   * position of the first pair in the whole input.
   */
  public void take(int[] flat, int from, int to, int place) {
    for (int at = from; at < to; ) {
      int taken = 0;
      for (; at < to && taken < BATCH; at += 2) {
        batch[taken] = at;
        int owner =
            (int) ((Integer.toUnsignedLong((flat[at] >> BLOCK_BITS) * 0x9E3779B9) * count) >>> 32);
        taken += ((owner ^ number) - 1) >>> 31;
      }
      add(flat, sift(flat, taken), place - from / 2);
    }
  }

  /**
   * Keeps the pairs of the batch that are not in their sets, and returns their number. The first
   * pass prefetches the memory that the second reads.
   */
  private int sift(int[] flat, int taken) {
    int sum = 0;
    for (int i = 0; i < taken; i++) {
      int[] seconds = set.secondsOf(flat[batch[i]]);
      sum += IntSets.touch(seconds == null ? NO_SET : seconds, flat[batch[i] + 1]);
    }
    if (sum == Integer.MIN_VALUE) {
      // The compiler would drop reads whose values nothing uses.
      Thread.onSpinWait();
    }
    int kept = 0;
    for (int i = 0; i < taken; i++) {
      int at = batch[i];
      int[] seconds = set.secondsOf(flat[at]);
      batch[kept] = at;
      kept += seconds != null && IntSets.contains(seconds, flat[at + 1]) ? 0 : 1;
    }
    return kept;
  }

  private void add(int[] flat, int taken, int placeOfZero) {
    found = size + 3 * taken <= found.length ? found : memory.grow(found, 2L * found.length);
    for (int i = 0; i < taken; i++) {
      int at = batch[i];
      // Only one thread may make a set for a new first code.
      boolean undecided = set.secondsOf(flat[at]) == null;
      if (undecided || set.claim(flat[at], flat[at + 1], memory)) {
        found[size] = 2 * (placeOfZero + at / 2) + (undecided ? 1 : 0);
        found[size + 1] = flat[at];
        found[size + 2] = flat[at + 1];
        size += 3;
      }
    }
  }

  /**
   * Once all the partitions are done, appends the new rows to the set's row store, in the order of
   * the input.
   */
  public static void finish(PairSetPartition... partitions) {
    PairSet set = partitions[0].set;
    RowStore rows = set.rows();
    while (true) {
      PairSetPartition next = null;
      int limit = Integer.MAX_VALUE;
      for (PairSetPartition partition : partitions) {
        if (partition.read < partition.size && (next == null || partition.place() < next.place())) {
          limit = next == null ? limit : next.place();
          next = partition;
        } else if (partition.read < partition.size) {
          limit = Math.min(limit, partition.place());
        }
      }
      if (next == null) {
        break;
      }
      int[] found = next.found;
      int at = next.read;
      for (int end = next.size; at < end && found[at] < limit; at += 3) {
        if ((found[at] & 1) == 0) {
          rows.add(found[at + 1], found[at + 2]);
        } else {
          set.add(found[at + 1], found[at + 2]);
        }
      }
      next.read = at;
    }
    for (PairSetPartition partition : partitions) {
      partition.read = 0;
      partition.size = 0;
    }
  }

  private int place() {
    return found[read];
  }

  public void free() {
    memory.free(found);
  }
}
