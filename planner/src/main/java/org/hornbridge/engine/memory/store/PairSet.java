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
  private final SingleKeyMap firsts;
  private int[][] seconds = new int[8][];

  PairSet(MemoryAccount memory) {
    this.memory = memory;
    this.rows = new RowStore(2, memory);
    this.firsts = new SingleKeyMap(memory);
  }

  @Override
  public RowStore rows() {
    return rows;
  }

  @Override
  public boolean contains(int[] values, int[] positions) {
    int group = firsts.find(values[positions[0]]);
    return group != KeyMap.ABSENT && IntSets.contains(seconds[group], values[positions[1]]);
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
    int group = group(first);
    int[] set = seconds[group];
    for (int i = from; i < to; i++) {
      if (!IntSets.contains(set, codes[i])) {
        set = insert(group, first, codes[i]);
      }
    }
  }

  /** The set of second codes for a first code, or null if there is none yet. */
  int @Nullable [] secondsOf(int first) {
    int group = firsts.find(first);
    return group == KeyMap.ABSENT ? null : seconds[group];
  }

  /**
   * Adds a pair to the existing set of its first code, but not to the rows. Returns whether it is
   * new.
   */
  boolean claim(int first, int second, MemoryAccount account) {
    int group = firsts.find(first);
    int[] old = seconds[group];
    if (IntSets.contains(old, second)) {
      return false;
    }
    int[] set = IntSets.add(old, second, account);
    if (set != old) {
      seconds[group] = set;
    }
    return true;
  }

  MemoryAccount memory() {
    return memory;
  }

  void add(int first, int second) {
    int group = group(first);
    if (!IntSets.contains(seconds[group], second)) {
      insert(group, first, second);
    }
  }

  private int[] insert(int group, int first, int second) {
    int[] old = seconds[group];
    int[] set = IntSets.add(old, second, memory);
    if (set != old) {
      seconds[group] = set;
    }
    rows.add(first, second);
    return set;
  }

  private int group(int first) {
    int group = firsts.find(first);
    return group != KeyMap.ABSENT ? group : newGroup(first);
  }

  private int newGroup(int first) {
    int group = firsts.intern(first);
    if (group == seconds.length) {
      seconds = memory.grow(seconds, 2 * group);
    }
    seconds[group] = IntSets.create(memory);
    return group;
  }
}
