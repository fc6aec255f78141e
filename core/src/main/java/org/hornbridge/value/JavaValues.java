package org.hornbridge.value;

import static java.util.Objects.requireNonNull;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.sql.Date;
import java.sql.Time;
import java.sql.Timestamp;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.Calendar;
import java.util.Collection;
import java.util.GregorianCalendar;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.calcite.avatica.util.ByteString;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.jspecify.annotations.Nullable;

/** Converts between Hornbridge's values and the objects that JDBC and Java code use. */
public final class JavaValues {
  /** The milliseconds of the {@code Timestamp} by which PostgreSQL's driver means infinity. */
  public static final long INFINITE_MILLIS = 9_223_372_036_825_200_000L;

  /** The same for minus infinity. */
  public static final long MINUS_INFINITE_MILLIS = -9_223_372_036_832_400_000L;

  private JavaValues() {}

  /** Converts a Java object to a value. */
  @SuppressWarnings("JavaUtilDate") // JDBC callers may bind one.
  public static @Nullable Object fromJava(@Nullable Object object) {
    if (object instanceof Integer || object instanceof Short || object instanceof Byte) {
      return ((Number) object).longValue();
    } else if (object instanceof Double number) {
      return Values.normaliseZero(number);
    } else if (object instanceof Float number) {
      return Conversions.fromFloat(number);
    } else if (object instanceof BigInteger number) {
      return new BigDecimal(number);
    } else if (object instanceof Character || object instanceof Enum<?>) {
      return object.toString();
    } else if (object instanceof byte[] bytes) {
      return new ByteString(bytes);
    } else if (object instanceof Date date) {
      return date.getTime() >= INFINITE_MILLIS || date.getTime() <= MINUS_INFINITE_MILLIS
          ? TemporalValues.infinity(Long.signum(date.getTime()), TypeKind.DATE)
          : toLocalDateTime(new Timestamp(date.getTime())).toLocalDate();
    } else if (object instanceof Time time) {
      return new Timestamp(time.getTime()).toLocalDateTime().toLocalTime();
    } else if (object instanceof Timestamp time) {
      return toLocalDateTime(time);
    } else if (object instanceof java.util.Date time) {
      return toLocalDateTime(new Timestamp(time.getTime()));
    } else if (object instanceof Instant time) {
      return time.atOffset(ZoneOffset.UTC);
    } else if (object instanceof ZonedDateTime time) {
      return time.toOffsetDateTime();
    } else if (object instanceof Collection<?> elements) {
      return elements.stream().map(JavaValues::fromJava).toList();
    } else if (object != null && object.getClass().isArray()) {
      return IntStream.range(0, java.lang.reflect.Array.getLength(object))
          .mapToObj(i -> fromJava(java.lang.reflect.Array.get(object, i)))
          .toList();
    } else if (Types.of(object).kind() == TypeKind.ANY
        && !(object instanceof CompoundValue || object instanceof JsonValue)) {
      throw new DatalogException(
          ErrorKind.BAD_CONVERSION,
          "a "
              + requireNonNull(object).getClass().getName()
              + " is not a value that rules can hold",
          "Pass a number, text, boolean, date, time, UUID, byte array or a list of those.");
    }
    return object;
  }

  /** Converts through a calendar, because {@code Timestamp.toLocalDateTime} would drop the era. */
  @SuppressWarnings("JavaUtilDate") // Only a calendar knows the era of a Timestamp.
  private static LocalDateTime toLocalDateTime(Timestamp time) {
    if (time.getTime() >= INFINITE_MILLIS || time.getTime() <= MINUS_INFINITE_MILLIS) {
      return (LocalDateTime)
          TemporalValues.infinity(Long.signum(time.getTime()), TypeKind.TIMESTAMP);
    }
    Calendar fields = new GregorianCalendar();
    fields.setTime(time);
    int year = fields.get(Calendar.YEAR);
    return LocalDateTime.of(
        fields.get(Calendar.ERA) == GregorianCalendar.BC ? 1 - year : year,
        fields.get(Calendar.MONTH) + 1,
        fields.get(Calendar.DAY_OF_MONTH),
        fields.get(Calendar.HOUR_OF_DAY),
        fields.get(Calendar.MINUTE),
        fields.get(Calendar.SECOND),
        time.getNanos());
  }

  /** The object to store in a user-visible column. Values of type ANY are stored as text. */
  public static @Nullable Object toColumn(@Nullable Object value, Type type) {
    if (value instanceof List<?> list && type.kind() == TypeKind.LIST) {
      return list.stream().map(item -> toColumn(item, type.element())).toArray();
    }
    return value != null && type.kind() == TypeKind.ANY
        ? ValueText.plain(value)
        : toJava(value, type);
  }

  /** The object for a value of a type, with {@code java.time} classes and arrays for lists. */
  public static @Nullable Object toJava(@Nullable Object value, Type type) {
    if (value instanceof Long number) {
      if (!type.kind().isInteger() || type.kind() == TypeKind.BIGINT) {
        return value;
      }
      if (number != number.intValue()) {
        throw Conversions.outOfRange(value, type);
      }
      return number.intValue();
    } else if (TemporalValues.infinitySign(value) != 0) {
      return jdbcInfinity(value, TemporalValues.infinitySign(value) > 0);
    } else if (value instanceof Double number && type.kind() == TypeKind.REAL) {
      return Conversions.toFloat(number);
    } else if (value instanceof BigDecimal number && number.scale() < 0) {
      return number.setScale(0);
    } else if (value instanceof String text && type.kind() == TypeKind.CHAR) {
      return text + " ".repeat(Math.max(0, type.precision() - text.length()));
    } else if (value instanceof ByteString bytes) {
      return bytes.getBytes();
    } else if (value instanceof List<?> list) {
      return list.stream().map(item -> toJava(item, type.element())).toArray();
    }
    return value instanceof CompoundValue || value instanceof JsonValue
        ? ValueText.plain(value)
        : value;
  }

  /** An infinite date or timestamp as PostgreSQL's driver represents it. */
  private static Object jdbcInfinity(@Nullable Object time, boolean positive) {
    if (time instanceof LocalDate) {
      return positive ? LocalDate.MAX : LocalDate.MIN;
    }
    if (time instanceof LocalDateTime) {
      return positive ? LocalDateTime.MAX : LocalDateTime.MIN;
    }
    return positive ? OffsetDateTime.MAX : OffsetDateTime.MIN;
  }
}
