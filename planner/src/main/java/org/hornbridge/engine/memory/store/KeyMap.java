package org.hornbridge.engine.memory.store;

import org.hornbridge.budget.MemoryAccount;

/** Numbers distinct keys from 0, in the order they are first seen. */
public sealed interface KeyMap extends Prefetchable permits SingleKeyMap, WideKeyMap {
  int ABSENT = -1;

  static KeyMap of(int width, MemoryAccount memory) {
    return width == 1 ? new SingleKeyMap(memory) : new WideKeyMap(width, memory);
  }

  /** The number of the key in {@code values} at {@code positions}, or {@link #ABSENT}. */
  int find(int[] values, int[] positions);

  /** The number of that key, which is the old {@link #size} if it is new. */
  int intern(int[] values, int[] positions);

  int size();

  /** Makes room for some keys in an empty map. */
  void reserve(int count);
}
