package org.hornbridge.value;

import static java.util.Objects.requireNonNull;

import java.math.BigDecimal;
import java.time.Duration;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.OffsetTime;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.UUID;
import org.apache.calcite.avatica.util.ByteString;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.jspecify.annotations.Nullable;

/** The order and identity of values. */
public final class Values {
  /** The most characters, bytes or elements that a computed value may have. */
  public static final int MAX_LENGTH = 1 << 22;

  /** The order between classes, which matters only in a column of mixed type. */
  private static final List<Class<?>> RANKS =
      List.of(
          Boolean.class,
          Number.class,
          String.class,
          ByteString.class,
          UUID.class,
          LocalDate.class,
          LocalTime.class,
          OffsetTime.class,
          LocalDateTime.class,
          OffsetDateTime.class,
          List.class,
          JsonValue.class,
          CompoundValue.class);

  private Values() {}

  /** An unmodifiable copy that, unlike {@code List.copyOf}, admits nulls. */
  public static List<@Nullable Object> list(Collection<?> elements) {
    return Collections.unmodifiableList(Arrays.asList(elements.toArray()));
  }

  /** The number, with negative zero made zero. */
  public static Double normaliseZero(double number) {
    return number + 0.0;
  }

  /** Refuses a value that is about to grow past {@link #MAX_LENGTH}. */
  public static void checkLength(long length) {
    if (length > MAX_LENGTH) {
      throw new DatalogException(
          ErrorKind.LIMIT,
          "a value would have length " + length + "; the limit is " + MAX_LENGTH,
          "If a recursive rule builds it, bound the recursion.");
    }
  }

  /** An object that equals another value's key exactly when the two are the same value. */
  public static @Nullable Object equalityKey(@Nullable Object value) {
    if (value instanceof OffsetDateTime time) {
      return time.toInstant();
    }
    if (value instanceof OffsetTime time) {
      return Duration.ofNanos(time.toLocalTime().toNanoOfDay())
          .minusSeconds(time.getOffset().getTotalSeconds());
    }
    if (value instanceof List<?> list
        && list.stream().anyMatch(item -> equalityKey(item) != item)) {
      return list.stream().map(Values::equalityKey).toList();
    }
    return value;
  }

  /** A total order: NULL first, text by code point, lists element by element, NaN last. */
  public static int compare(@Nullable Object left, @Nullable Object right) {
    if (left == null || right == null) {
      return Boolean.compare(left != null, right != null);
    }
    if (left instanceof Number a && right instanceof Number b) {
      return compareNumbers(a, b);
    }
    if (left instanceof String a && right instanceof String b) {
      return compareText(a, b);
    }
    if (left instanceof List<?> a && right instanceof List<?> b) {
      return compareLists(a, b);
    }
    return left.getClass() == right.getClass()
        ? compareSameClass(left, right)
        : Integer.compare(rank(left), rank(right));
  }

  @SuppressWarnings("unchecked") // Every remaining class is comparable with itself.
  private static int compareSameClass(Object left, Object right) {
    if (left instanceof UUID a && right instanceof UUID b) {
      int high = Long.compareUnsigned(a.getMostSignificantBits(), b.getMostSignificantBits());
      return high != 0
          ? high
          : Long.compareUnsigned(a.getLeastSignificantBits(), b.getLeastSignificantBits());
    }
    if (left instanceof ByteString a && right instanceof ByteString b) {
      return Arrays.compareUnsigned(a.getBytes(), b.getBytes());
    }
    if (left instanceof CompoundValue a && right instanceof CompoundValue b) {
      int tags = compareText(a.tag(), b.tag());
      return tags != 0 ? tags : compareLists(a.fields(), b.fields());
    }
    return ((Comparable<Object>) requireNonNull(equalityKey(left)))
        .compareTo(requireNonNull(equalityKey(right)));
  }

  private static int compareNumbers(Number left, Number right) {
    if (left instanceof Long a && right instanceof Long b) {
      return Long.compare(a, b);
    }
    if (left instanceof BigDecimal a && right instanceof BigDecimal b) {
      return a.compareTo(b);
    }
    if (left instanceof BigDecimal a && right instanceof Long b) {
      return a.compareTo(BigDecimal.valueOf(b));
    }
    if (left instanceof Long && right instanceof BigDecimal) {
      return -compareNumbers(right, left);
    }
    int order = Double.compare(left.doubleValue(), right.doubleValue());
    return order != 0 ? order : Boolean.compare(left instanceof Double, right instanceof Double);
  }

  private static int compareText(String left, String right) {
    int shared = Math.min(left.length(), right.length());
    for (int i = 0; i < shared; i++) {
      char a = left.charAt(i);
      char b = right.charAt(i);
      if (a != b) {
        // A surrogate starts a code point above every plain character.
        int surrogates = Boolean.compare(Character.isSurrogate(a), Character.isSurrogate(b));
        return surrogates != 0 ? surrogates : a - b;
      }
    }
    return left.length() - right.length();
  }

  private static int compareLists(List<?> left, List<?> right) {
    int shared = Math.min(left.size(), right.size());
    for (int i = 0; i < shared; i++) {
      int order = compare(left.get(i), right.get(i));
      if (order != 0) {
        return order;
      }
    }
    return left.size() - right.size();
  }

  private static int rank(Object value) {
    int rank = 0;
    while (rank < RANKS.size() && !RANKS.get(rank).isInstance(value)) {
      rank++;
    }
    return rank;
  }
}
