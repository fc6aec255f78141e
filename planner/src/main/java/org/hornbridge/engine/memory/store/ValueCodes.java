package org.hornbridge.engine.memory.store;

/**
 * Every value is one int, and two values are the same exactly when their codes are. An integer of
 * 31 bits is its own code. The codes above those index a {@link ValueDictionary}, and a few below
 * them are special.
 */
public final class ValueCodes {
  public static final int NULL = Integer.MIN_VALUE + 1;
  public static final int FALSE = Integer.MIN_VALUE + 2;
  public static final int TRUE = Integer.MIN_VALUE + 3;

  /**
   * A code that no value has. Hash tables store a code XOR this, so that a zeroed slot is an empty
   * one.
   */
  static final int UNUSED = Integer.MIN_VALUE;

  static final int FIRST_ENTRY = 1 << 30;

  private ValueCodes() {}

  /** Whether an integer is its own code, or a code is its own integer. */
  public static boolean isSmall(long number) {
    return (number + FIRST_ENTRY) >>> 31 == 0;
  }

  /** The position in the dictionary of a code that is not its own value. */
  public static int entryOf(int code) {
    return code - FIRST_ENTRY;
  }

  public static int of(boolean truth) {
    return truth ? TRUE : FALSE;
  }

  /** Spreads a code over all the bits of a hash. */
  static int hash(int code) {
    int product = code * 0x9E3779B9;
    return product ^ (product >>> 16);
  }

  /** Maps a hash evenly to a number below {@code limit}, by its high bits. */
  static int scale(int hash, int limit) {
    return (int) ((Integer.toUnsignedLong(hash) * limit) >>> 32);
  }
}
