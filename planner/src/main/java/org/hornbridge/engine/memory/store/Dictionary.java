package org.hornbridge.engine.memory.store;

import static java.util.Objects.requireNonNull;

import org.hornbridge.budget.MemoryAccount;
import org.hornbridge.value.Times;
import org.hornbridge.value.ValueSizes;
import org.hornbridge.value.Values;
import org.jspecify.annotations.Nullable;

/** Gives codes to the values that are not their own code. Threads may share it. */
public final class Dictionary {

  private final MemoryAccount memory;
  private volatile Object[] values = new Object[16];

  /** Pairs of a hash and an entry's number plus one. */
  private int[] slots;

  private int size;
  private boolean hasAliases;

  public Dictionary(MemoryAccount memory) {
    this.memory = memory;
    this.slots = memory.ints(64);
  }

  public int encode(long number) {
    return Codes.isSmall(number) ? (int) number : intern(number);
  }

  public int encode(@Nullable Object value) {
    if (value instanceof Long number && Codes.isSmall(number)) {
      return number.intValue();
    }
    if (value instanceof Boolean truth) {
      return Codes.of(truth);
    }
    return value == null ? Codes.NULL : intern(value);
  }

  public @Nullable Object decode(int code) {
    if (code >= Codes.FIRST_ENTRY) {
      return values[code - Codes.FIRST_ENTRY];
    }
    if (code > Codes.TRUE) {
      return (long) code;
    }
    return code == Codes.NULL ? null : (Object) (code == Codes.TRUE);
  }

  public MemoryAccount memory() {
    return memory;
  }

  /**
   * Whether it holds a value that stands for others too, as an instant does whatever its offset.
   */
  public synchronized boolean hasAliases() {
    return hasAliases;
  }

  /** The order of two values, as {@link Values#compare} gives it. */
  public int compare(int left, int right) {
    if (left == right || (Codes.isSmall(left) && Codes.isSmall(right))) {
      return Integer.compare(left, right);
    }
    return Values.compare(decode(left), decode(right));
  }

  private synchronized int intern(Object value) {
    Object key = requireNonNull(Values.key(value));
    int hash = Codes.hash(key.hashCode());
    Object[] entries = values;
    int mask = slots.length - 2;
    int at = (hash << 1) & mask;
    for (; slots[at + 1] != 0; at = (at + 2) & mask) {
      int entry = slots[at + 1] - 1;
      if (slots[at] == hash && key.equals(Values.key(entries[entry]))) {
        if (hasAliases && !value.equals(entries[entry])) {
          // Rows with several offsets share this code, and none may show the offset of another.
          entries[entry] = requireNonNull(Times.inUtc(value));
        }
        return Codes.FIRST_ENTRY + entry;
      }
    }
    memory.reserve(ValueSizes.bytes(value));
    hasAliases |= !key.equals(value);
    if (size == entries.length) {
      entries = memory.grow(entries, 2 * size);
      values = entries;
    }
    entries[size++] = value;
    slots[at] = hash;
    slots[at + 1] = size;
    if (size > slots.length / 4) {
      slots = HashSlots.doubled(slots, memory);
    }
    return Codes.FIRST_ENTRY + size - 1;
  }
}
