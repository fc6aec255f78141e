package org.hornbridge.engine.memory.store;

import org.hornbridge.budget.MemoryAccount;
import org.jspecify.annotations.Nullable;

/**
 * A set of two-column rows, stored as one small set of second codes for each first code. Joins tend
 * to produce runs of rows that share a first code, and then the set that they test stays in the
 * processor's cache.
 */
final class PairSet implements RowIndex {

  private static final int INITIAL_GROUPS = 8;

  private final MemoryAccount memory;
  private final RowStore rows;
  private final SingleKeyMap firstCodes;
  private int[][] secondSets = new int[INITIAL_GROUPS][];

  /** Indexes the rows that exist. */
  PairSet(RowStore rows, MemoryAccount memory) {
    this.memory = memory;
    this.rows = rows;
    this.firstCodes = new SingleKeyMap(memory);
    rows.forEachPage(
        (page, end) -> {
          for (int at = 0; at < end; at += 2) {
            findOrAddGroup(page[at]);
            addWithoutRow(page[at], page[at + 1], memory);
          }
        });
  }

  int groupCount() {
    return firstCodes.size();
  }

  @Override
  public boolean contains(int[] values, int[] positions) {
    int group = firstCodes.find(values[positions[0]]);
    return group != KeyMap.ABSENT && IntSets.contains(secondSets[group], values[positions[1]]);
  }

  @Override
  public boolean add(int[] values, int[] positions) {
    add(values[positions[0]], values[positions[1]]);
    return true;
  }

  /** Adds a pair for each second code in a range of {@code codes}. */
  void addEach(int first, int[] codes, int from, int to) {
    int group = findOrAddGroup(first);
    int[] set = secondSets[group];
    for (int i = from; i < to; i++) {
      if (!IntSets.contains(set, codes[i])) {
        set = insert(group, first, codes[i]);
      }
    }
  }

  /** The set of second codes for a first code, or null if there is none yet. */
  int @Nullable [] secondsOf(int first) {
    int group = firstCodes.find(first);
    return group == KeyMap.ABSENT ? null : secondSets[group];
  }

  /**
   * Adds a pair to the existing set of its first code, but not to the rows. Returns whether it is
   * new.
   */
  boolean addWithoutRow(int first, int second, MemoryAccount account) {
    int group = firstCodes.find(first);
    int[] old = secondSets[group];
    if (IntSets.contains(old, second)) {
      return false;
    }
    int[] set = IntSets.add(old, second, account);
    if (set != old) {
      secondSets[group] = set;
    }
    return true;
  }

  /** Runs of rows with one first code find their set cached, and prefetching would slow them. */
  @Override
  public boolean isLarge() {
    return false;
  }

  @Override
  public void prefetch(int[] flat, int from, int to, int width, int[] columns) {
    long sum = 0;
    for (int at = from; at < to; at += width) {
      int[] seconds = secondsOf(flat[at + columns[0]]);
      sum += seconds == null ? 0 : IntSets.prefetch(seconds, flat[at + columns[1]]);
    }
    Prefetchable.consume(sum);
  }

  @Override
  public void free() {
    for (int group = 0; group < groupCount(); group++) {
      memory.free(secondSets[group]);
    }
    memory.release((long) Long.BYTES * (secondSets.length - INITIAL_GROUPS));
    firstCodes.freeSlots();
  }

  void add(int first, int second) {
    int group = findOrAddGroup(first);
    if (!IntSets.contains(secondSets[group], second)) {
      insert(group, first, second);
    }
  }

  private int[] insert(int group, int first, int second) {
    int[] old = secondSets[group];
    int[] set = IntSets.add(old, second, memory);
    if (set != old) {
      secondSets[group] = set;
    }
    rows.add(first, second);
    return set;
  }

  private int findOrAddGroup(int first) {
    int group = firstCodes.find(first);
    return group != KeyMap.ABSENT ? group : newGroup(first);
  }

  private int newGroup(int first) {
    int group = firstCodes.intern(first);
    if (group == secondSets.length) {
      secondSets = memory.grow(secondSets, 2 * group);
    }
    secondSets[group] = IntSets.create(memory);
    return group;
  }
}
