package org.hornbridge.jdbc;

import static java.util.Objects.requireNonNull;

import com.google.common.primitives.Primitives;
import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.io.Reader;
import java.io.StringReader;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.sql.Blob;
import java.sql.Clob;
import java.sql.Date;
import java.sql.SQLException;
import java.sql.Time;
import java.sql.Timestamp;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import javax.sql.rowset.serial.SerialBlob;
import javax.sql.rowset.serial.SerialClob;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.session.SqlExceptions;
import org.hornbridge.value.Conversions;
import org.hornbridge.value.JavaValues;
import org.hornbridge.value.TemporalValues;
import org.hornbridge.value.Type;
import org.hornbridge.value.TypeKind;
import org.hornbridge.value.ValueText;
import org.jspecify.annotations.Nullable;

/** Turns values into the objects that JDBC callers ask for. */
final class ResultValueConverter {
  private static final Map<Class<?>, Type> TYPES =
      Map.ofEntries(
          Map.entry(Boolean.class, Type.BOOLEAN),
          Map.entry(Byte.class, Type.of(TypeKind.TINYINT)),
          Map.entry(Short.class, Type.of(TypeKind.SMALLINT)),
          Map.entry(Integer.class, Type.INTEGER),
          Map.entry(Long.class, Type.BIGINT),
          Map.entry(Float.class, Type.of(TypeKind.REAL)),
          Map.entry(Double.class, Type.DOUBLE),
          Map.entry(BigDecimal.class, Type.DECIMAL),
          Map.entry(BigInteger.class, Type.decimal(Type.MAX_DIGITS, 0)),
          Map.entry(byte[].class, Type.BINARY),
          Map.entry(UUID.class, Type.UUID),
          Map.entry(LocalDate.class, Type.DATE),
          Map.entry(Date.class, Type.DATE),
          Map.entry(LocalTime.class, Type.TIME),
          Map.entry(Time.class, Type.TIME),
          Map.entry(LocalDateTime.class, Type.TIMESTAMP),
          Map.entry(Timestamp.class, Type.TIMESTAMP));

  private static final int MAX_TIMESTAMP_YEAR = 292_000_000;

  private ResultValueConverter() {}

  /** The object that {@code getObject} gives. */
  static @Nullable Object toDefaultObject(@Nullable Object value, Type type) throws SQLException {
    try {
      if (value instanceof LocalDate date) {
        return new Date(timestamp(date.atStartOfDay()).getTime());
      } else if (value instanceof LocalTime time) {
        return new Time(Timestamp.valueOf(time.atDate(LocalDate.EPOCH)).getTime());
      } else if (value instanceof LocalDateTime time) {
        return timestamp(time);
      } else if (value instanceof List<?> list) {
        return new ListArray(list, type.element());
      }
      return JavaValues.toJava(value, type);
    } catch (DatalogException e) {
      throw SqlExceptions.toSql(e);
    }
  }

  /** A {@code Timestamp} counts milliseconds in a long, and wraps around past its last year. */
  private static Timestamp timestamp(LocalDateTime time) {
    int infinity = TemporalValues.infinitySign(time);
    if (infinity != 0) {
      return new Timestamp(
          infinity > 0 ? JavaValues.INFINITE_MILLIS : JavaValues.MINUS_INFINITE_MILLIS);
    }
    if (Math.abs(time.getYear()) > MAX_TIMESTAMP_YEAR) {
      throw new DatalogException(
          ErrorKind.OVERFLOW,
          ValueText.brief(time) + " is out of range for the classes of java.sql",
          "Ask getObject for a class of java.time.");
    }
    return Timestamp.valueOf(time);
  }

  /** The {@code Timestamp} of a local time in a zone. */
  private static Timestamp timestamp(LocalDateTime time, ZoneId zone) {
    return Math.abs(time.getYear()) > MAX_TIMESTAMP_YEAR
        ? timestamp(time)
        : Timestamp.from(time.atZone(zone).toInstant());
  }

  static <T> @Nullable T as(Class<T> wanted, @Nullable Object value, Type type)
      throws SQLException {
    if (value == null) {
      return null;
    }
    Class<T> boxed = Primitives.wrap(wanted);
    try {
      // A date that is too far off for java.sql can still be read as text or as java.time's class.
      boolean dated = value instanceof LocalDate || value instanceof LocalDateTime;
      Object defaultObject =
          dated
                  && !boxed.isAssignableFrom(
                      value instanceof LocalDate ? Date.class : Timestamp.class)
              ? null
              : toDefaultObject(value, type);
      Object result = boxed.isInstance(defaultObject) ? defaultObject : convert(boxed, value, type);
      if (!boxed.isInstance(result)) {
        throw new DatalogException(
            ErrorKind.BAD_CONVERSION, "cannot read " + type + " as " + wanted.getName());
      }
      return boxed.cast(result);
    } catch (DatalogException e) {
      throw SqlExceptions.toSql(e);
    }
  }

  private static @Nullable Object convert(Class<?> wanted, Object value, Type type)
      throws SQLException {
    if (wanted == String.class) {
      return ValueText.plain(value);
    } else if (wanted == Reader.class || wanted == Clob.class) {
      String text = requireNonNull(as(String.class, value, type));
      return wanted == Reader.class ? new StringReader(text) : new SerialClob(text.toCharArray());
    } else if (wanted == InputStream.class || wanted == Blob.class) {
      byte[] bytes = requireNonNull(as(byte[].class, value, type));
      return wanted == Blob.class ? new SerialBlob(bytes) : new ByteArrayInputStream(bytes);
    } else if (value instanceof List<?> list) {
      return convertList(wanted, list, type.element());
    } else if (wanted == Instant.class
        || wanted == ZonedDateTime.class
        || wanted == OffsetDateTime.class) {
      ZonedDateTime time = zoned(value);
      return wanted == Instant.class
          ? time.toInstant()
          : wanted == ZonedDateTime.class ? time : time.toOffsetDateTime();
    }
    Type target = TYPES.get(wanted);
    if (target == null) {
      return null;
    }
    if (value instanceof OffsetDateTime time
        && target.kind().isTemporal()
        && TemporalValues.infinitySign(time) == 0) {
      // A class without a zone gets the local time in the default zone.
      return wanted == Timestamp.class
          ? timestamp(time.toLocalDateTime(), time.getOffset())
          : as(
              wanted,
              time.atZoneSameInstant(ZoneId.systemDefault()).toLocalDateTime(),
              Type.TIMESTAMP);
    }
    Object converted = requireNonNull(Conversions.convert(value, target));
    if (wanted == Byte.class) {
      return ((Long) converted).byteValue();
    } else if (wanted == Short.class) {
      return ((Long) converted).shortValue();
    } else if (wanted == BigInteger.class) {
      return ((BigDecimal) converted).toBigInteger();
    }
    Object java = JavaValues.toJava(converted, target);
    return wanted.isInstance(java) ? java : toDefaultObject(converted, target);
  }

  private static ZonedDateTime zoned(Object value) {
    if (TemporalValues.infinitySign(value) != 0) {
      return (TemporalValues.infinitySign(value) > 0 ? OffsetDateTime.MAX : OffsetDateTime.MIN)
          .toZonedDateTime();
    }
    return value instanceof OffsetDateTime time
        ? time.toZonedDateTime()
        : ((LocalDateTime) requireNonNull(Conversions.convert(value, Type.TIMESTAMP)))
            .atZone(ZoneId.systemDefault());
  }

  private static @Nullable Object convertList(Class<?> wanted, List<?> list, Type element)
      throws SQLException {
    if (wanted == List.class) {
      return Arrays.asList(new ListArray(list, element).getArray());
    }
    Class<?> component = wanted.getComponentType();
    if (component == null || component.isPrimitive()) {
      return null;
    }
    @Nullable Object[] array =
        (Object[]) java.lang.reflect.Array.newInstance(component, list.size());
    for (int i = 0; i < array.length; i++) {
      array[i] = as(component, list.get(i), element);
    }
    return array;
  }

  /** The date, time or timestamp part of a value, as local time in a zone. */
  static Timestamp inZone(Type part, Object value, ZoneId zone) throws SQLException {
    try {
      if (value instanceof OffsetDateTime time && part.kind() == TypeKind.TIMESTAMP) {
        return timestamp(time.toLocalDateTime(), time.getOffset());
      }
      Object local =
          value instanceof OffsetDateTime time && TemporalValues.infinitySign(time) == 0
              ? time.atZoneSameInstant(zone).toLocalDateTime()
              : value;
      Object wanted = Conversions.convert(local, part);
      return timestamp(
          wanted instanceof LocalTime time
              ? time.atDate(LocalDate.EPOCH)
              : requireNonNull(TemporalValues.toLocalDateTime(wanted)),
          zone);
    } catch (DatalogException e) {
      throw SqlExceptions.toSql(e);
    }
  }
}
