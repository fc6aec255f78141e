package org.hornbridge.engine.memory.store;

import static java.util.Objects.requireNonNull;

import org.hornbridge.budget.MemoryAccount;
import org.hornbridge.value.TemporalValues;
import org.hornbridge.value.ValueSizes;
import org.hornbridge.value.Values;
import org.jspecify.annotations.Nullable;

/**
 * Encodes values as {@link ValueCodes} and decodes them again. It interns those that are not their
 * own code. Threads may share it.
 */
public final class ValueDictionary {

  private final MemoryAccount memory;
  private volatile Object[] values = new Object[16];

  /** Pairs of a hash and an entry's number plus one. */
  private int[] slots;

  private int size;
  private boolean hasAliases;

  public ValueDictionary(MemoryAccount memory) {
    this.memory = memory;
    this.slots = memory.allocateInts(64);
  }

  public int encode(long number) {
    return ValueCodes.isSmall(number) ? (int) number : intern(number);
  }

  public int encode(@Nullable Object value) {
    if (value instanceof Long number && ValueCodes.isSmall(number)) {
      return number.intValue();
    }
    if (value instanceof Boolean truth) {
      return ValueCodes.of(truth);
    }
    return value == null ? ValueCodes.NULL : intern(value);
  }

  /** The code of a value, or one that no row holds if the value has none yet. */
  public int find(@Nullable Object value) {
    if (value == null
        || value instanceof Boolean
        || (value instanceof Long number && ValueCodes.isSmall(number))) {
      return encode(value);
    }
    Object key = requireNonNull(Values.equalityKey(value));
    synchronized (this) {
      int entry = slots[slot(key, ValueCodes.hash(key.hashCode())) + 1];
      return entry == 0 ? Integer.MAX_VALUE : ValueCodes.FIRST_ENTRY + entry - 1;
    }
  }

  public @Nullable Object decode(int code) {
    if (code >= ValueCodes.FIRST_ENTRY) {
      return values[code - ValueCodes.FIRST_ENTRY];
    }
    if (code > ValueCodes.TRUE) {
      return (long) code;
    }
    return code == ValueCodes.NULL ? null : (Object) (code == ValueCodes.TRUE);
  }

  public MemoryAccount memory() {
    return memory;
  }

  /**
   * Whether it holds a value whose code other values share, as timestamps of one instant with
   * different offsets do.
   */
  public synchronized boolean hasAliases() {
    return hasAliases;
  }

  /** The order of two values, as {@link Values#compare} gives it. */
  public int compare(int left, int right) {
    if (left == right || (ValueCodes.isSmall(left) && ValueCodes.isSmall(right))) {
      return Integer.compare(left, right);
    }
    return Values.compare(decode(left), decode(right));
  }

  private synchronized int intern(Object value) {
    Object key = requireNonNull(Values.equalityKey(value));
    int hash = ValueCodes.hash(key.hashCode());
    Object[] entries = values;
    int at = slot(key, hash);
    if (slots[at + 1] != 0) {
      int entry = slots[at + 1] - 1;
      if (hasAliases && !value.equals(entries[entry])) {
        // Rows with different offsets share this code, so decode it as UTC and not with one row's
        // offset.
        entries[entry] = requireNonNull(TemporalValues.inUtc(value));
      }
      return ValueCodes.FIRST_ENTRY + entry;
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
      slots = HashTableResizer.doubled(slots, memory);
    }
    return ValueCodes.FIRST_ENTRY + size - 1;
  }

  /** The slot that holds a key, or the empty one where it belongs. */
  private int slot(Object key, int hash) {
    Object[] entries = values;
    int mask = slots.length - 2;
    int at = (hash << 1) & mask;
    while (slots[at + 1] != 0
        && (slots[at] != hash || !key.equals(Values.equalityKey(entries[slots[at + 1] - 1])))) {
      at = (at + 2) & mask;
    }
    return at;
  }
}
