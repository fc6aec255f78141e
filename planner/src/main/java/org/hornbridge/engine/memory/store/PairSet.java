package org.hornbridge.engine.memory.store;

import org.hornbridge.budget.MemoryAccount;
import org.jspecify.annotations.Nullable;

/**
 * A set of two-column rows, stored as one small set of second codes for each first code. Joins tend
 * to produce runs of rows that share a first code, and then the set that they test stays in the
 * processor's cache.
 */
public final class PairSet implements RowSet {

  private final MemoryAccount memory;
  private final RowStore rows;
  private final SingleKeyMap firstCodes;
  private int[][] secondSets = new int[8][];

  PairSet(MemoryAccount memory) {
    this.memory = memory;
    this.rows = new RowStore(2, memory);
    this.firstCodes = new SingleKeyMap(memory);
  }

  @Override
  public RowStore rows() {
    return rows;
  }

  @Override
  public boolean contains(int[] values, int[] positions) {
    int group = firstCodes.find(values[positions[0]]);
    return group != KeyMap.ABSENT && IntSets.contains(secondSets[group], values[positions[1]]);
  }

  @Override
  public void add(int[] values, int[] positions) {
    add(values[positions[0]], values[positions[1]]);
  }

  @Override
  public void addEach(int[] values, int[] positions, int varying, int[] codes, int from, int to) {
    if (positions[0] == varying || positions[1] != varying) {
      RowSet.super.addEach(values, positions, varying, codes, from, to);
      return;
    }
    int first = values[positions[0]];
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

  MemoryAccount memory() {
    return memory;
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
