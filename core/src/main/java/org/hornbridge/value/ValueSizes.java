package org.hornbridge.value;

import java.math.BigDecimal;
import java.util.List;
import org.apache.calcite.avatica.util.ByteString;
import org.jspecify.annotations.Nullable;

/** Estimates how much heap values take. */
public final class ValueSizes {
  private static final int OBJECT_BYTES = 48;

  private ValueSizes() {}

  /** A generous estimate of the heap that a value holds. Nested values are taken to be shared. */
  public static long bytes(@Nullable Object value) {
    if (value instanceof String text) {
      return OBJECT_BYTES + (isLatin1(text) ? 1L : 2L) * text.length();
    } else if (value instanceof JsonValue json) {
      return bytes(json.text());
    } else if (value instanceof ByteString bytes) {
      return OBJECT_BYTES + (long) bytes.length();
    } else if (value instanceof List<?> list) {
      return OBJECT_BYTES + 32L * list.size();
    } else if (value instanceof CompoundValue compound) {
      return OBJECT_BYTES + bytes(compound.fields());
    } else if (value instanceof BigDecimal number) {
      return 2L * OBJECT_BYTES + number.precision() / 2;
    }
    return value instanceof Number ? OBJECT_BYTES / 2 : 2 * OBJECT_BYTES;
  }

  /** Java keeps such text in one byte a character. */
  private static boolean isLatin1(String text) {
    int bits = 0;
    for (int i = 0; i < text.length(); i++) {
      bits |= text.charAt(i);
    }
    return bits < 0x100;
  }
}
