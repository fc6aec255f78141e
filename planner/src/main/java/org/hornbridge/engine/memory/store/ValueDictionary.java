package org.hornbridge.engine.memory.store;

import static java.util.Objects.requireNonNull;

import com.google.common.hash.Hashing;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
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

  /** A search this long does not happen by chance in a table that is at most half full. */
  private static final int MAX_PROBES = 256;

  private final MemoryAccount memory;
  private volatile Object[] values = new Object[16];

  /** Pairs of a hash and an entry's number plus one. */
  private int[] slots;

  private int size;
  private boolean hasAliases;

  /** Whether Java's own hash of text has proved too weak for these values. */
  private boolean rehashesText;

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
      int entry = slots[slot(key, hash(key)) + 1];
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
    int hash = hash(key);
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
    if (!rehashesText && ((at - (hash << 1)) & (slots.length - 2)) > 2 * MAX_PROBES) {
      rehashText();
    }
    if (size > slots.length / 4) {
      slots = HashTableResizer.doubled(slots, memory);
    }
    return ValueCodes.FIRST_ENTRY + size - 1;
  }

  private int hash(@Nullable Object key) {
    if (key instanceof String text) {
      return rehashesText
          ? Hashing.murmur3_32_fixed().hashUnencodedChars(text).asInt()
          : ValueCodes.hash(text.hashCode());
    }
    // Java's hashes of these are the same for many regular values, such as two ints in one long.
    if (key instanceof Long number) {
      return ValueCodes.hash(Long.hashCode(number * 0x9E3779B97F4A7C15L));
    }
    if (key instanceof List<?> items) {
      int mixed = items.size();
      for (Object item : items) {
        mixed = ValueCodes.hash(mixed + hash(item));
      }
      return mixed;
    }
    return ValueCodes.hash(Objects.hashCode(key));
  }

  private void rehashText() {
    rehashesText = true;
    Arrays.fill(slots, 0);
    for (int entry = 0; entry < size; entry++) {
      Object key = requireNonNull(Values.equalityKey(values[entry]));
      int hash = hash(key);
      int at = slot(key, hash);
      slots[at] = hash;
      slots[at + 1] = entry + 1;
    }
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
