package org.hornbridge.engine.memory.store;

import org.hornbridge.budget.MemoryAccount;
import org.hornbridge.budget.ResourceLimits;

/**
 * One thread's partition of a parallel insert into a set that has a {@link PairSet}. Each first
 * code belongs to one partition, so its set needs no lock, and stays in the cache of one core.
 */
public final class PairSetPartition {
  /** Rows are looked up this many at a time, so that their cache misses overlap. */
  private static final int BATCH_SIZE = 256;

  /**
   * Neighbouring codes go to the same partition, because their sets tend to be adjacent in memory.
   */
  private static final int BLOCK_BITS = 5;

  private static final int[] NO_SET = IntSets.create(new MemoryAccount(ResourceLimits.NONE));

  private final RowSet target;
  private final MemoryAccount memory;
  private final int partitionIndex;
  private final int partitionCount;
  private final int[] batch = new int[BATCH_SIZE];

  /**
   * Three ints for each row that is or may be new: twice its position in the input, plus one if it
   * is undecided, and then its two codes.
   */
  private int[] newRows;

  private int size;
  private int readOffset;

  /** Creates partition {@code partitionIndex} of {@code partitionCount}. */
  public PairSetPartition(RowSet target, int partitionIndex, int partitionCount) {
    this.target = target;
    this.memory = target.memory().newChild();
    this.partitionIndex = partitionIndex;
    this.partitionCount = partitionCount;
    this.newRows = memory.allocateInts(3 * BATCH_SIZE);
  }

  /**
   * Inserts those pairs between two offsets that belong to this partition. {@code firstPosition} is
   * the position of the first pair in the whole input.
   */
  public void insert(int[] flat, int from, int to, int firstPosition) {
    PairSet set = (PairSet) target.index();
    for (int at = from; at < to; ) {
      int batchCount = 0;
      for (; at < to && batchCount < BATCH_SIZE; at += 2) {
        batch[batchCount] = at;
        int owner =
            (int)
                ((Integer.toUnsignedLong((flat[at] >> BLOCK_BITS) * 0x9E3779B9) * partitionCount)
                    >>> 32);
        batchCount += ((owner ^ partitionIndex) - 1) >>> 31;
      }
      add(set, flat, filterAbsent(set, flat, batchCount), firstPosition - from / 2);
    }
  }

  /**
   * Keeps the pairs of the batch that are not in their sets, and returns their number. The first
   * pass prefetches the memory that the second reads.
   */
  private int filterAbsent(PairSet set, int[] flat, int batchCount) {
    int sum = 0;
    for (int i = 0; i < batchCount; i++) {
      int[] seconds = set.secondsOf(flat[batch[i]]);
      sum += IntSets.prefetch(seconds == null ? NO_SET : seconds, flat[batch[i] + 1]);
    }
    Prefetchable.consume(sum);
    int kept = 0;
    for (int i = 0; i < batchCount; i++) {
      int at = batch[i];
      int[] seconds = set.secondsOf(flat[at]);
      batch[kept] = at;
      kept += seconds != null && IntSets.contains(seconds, flat[at + 1]) ? 0 : 1;
    }
    return kept;
  }

  private void add(PairSet set, int[] flat, int batchCount, int basePosition) {
    newRows =
        size + 3 * batchCount <= newRows.length
            ? newRows
            : memory.grow(newRows, 2L * newRows.length);
    for (int i = 0; i < batchCount; i++) {
      int at = batch[i];
      // Only one thread may make a set for a new first code.
      boolean undecided = set.secondsOf(flat[at]) == null;
      if (undecided || set.addWithoutRow(flat[at], flat[at + 1], memory)) {
        newRows[size] = 2 * (basePosition + at / 2) + (undecided ? 1 : 0);
        newRows[size + 1] = flat[at];
        newRows[size + 2] = flat[at + 1];
        size += 3;
      }
    }
  }

  /**
   * Once all the partitions are done, appends the new rows to the set's row store, in the order of
   * the input.
   */
  public static void merge(PairSetPartition... partitions) {
    RowSet target = partitions[0].target;
    PairSet set = (PairSet) target.index();
    RowStore rows = target.rows();
    while (true) {
      PairSetPartition next = null;
      int limit = Integer.MAX_VALUE;
      for (PairSetPartition partition : partitions) {
        if (partition.readOffset < partition.size
            && (next == null || partition.nextPosition() < next.nextPosition())) {
          limit = next == null ? limit : next.nextPosition();
          next = partition;
        } else if (partition.readOffset < partition.size) {
          limit = Math.min(limit, partition.nextPosition());
        }
      }
      if (next == null) {
        break;
      }
      int[] found = next.newRows;
      int at = next.readOffset;
      for (int end = next.size; at < end && found[at] < limit; at += 3) {
        if ((found[at] & 1) == 0) {
          rows.add(found[at + 1], found[at + 2]);
        } else {
          set.add(found[at + 1], found[at + 2]);
        }
      }
      next.readOffset = at;
    }
    for (PairSetPartition partition : partitions) {
      partition.readOffset = 0;
      partition.size = 0;
    }
    target.reviewIfDue();
  }

  private int nextPosition() {
    return newRows[readOffset];
  }

  public void free() {
    memory.free(newRows);
  }
}
