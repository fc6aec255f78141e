package org.hornbridge.value;

import static java.util.Objects.requireNonNull;

import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.OffsetTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.format.ResolverStyle;
import java.time.temporal.ChronoField;
import java.time.temporal.Temporal;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Conversions among dates, times and their text. None depends on the default time zone. */
public final class TemporalValues {
  private static final DateTimeFormatter TIME =
      new DateTimeFormatterBuilder()
          .append(DateTimeFormatter.ISO_LOCAL_TIME)
          .optionalStart()
          .appendOffset("+HH:mm:ss", "Z")
          .toFormatter(Locale.ROOT)
          .withResolverStyle(ResolverStyle.STRICT);

  /**
   * The date that stands for PostgreSQL's infinity. Its midnight is the infinite timestamp. It is
   * not {@link LocalDate#MAX}, which programs store in H2 as an ordinary date.
   */
  public static final LocalDate INFINITY = LocalDate.MAX.minusDays(1);

  /** The same for minus infinity. */
  public static final LocalDate MINUS_INFINITY = LocalDate.MIN.plusDays(1);

  private TemporalValues() {}

  /**
   * Gives 1 for an infinite date or timestamp, -1 for minus infinity, and 0 for any other value.
   */
  public static int infinitySign(@Nullable Object value) {
    LocalDate date = null;
    if (value instanceof LocalDate day) {
      date = day;
    } else if (value instanceof LocalDateTime time) {
      date = time.toLocalDate();
    } else if (value instanceof OffsetDateTime time) {
      date = time.toLocalDate();
    }
    return INFINITY.equals(date) ? 1 : MINUS_INFINITY.equals(date) ? -1 : 0;
  }

  /** Plus or minus infinity as a value of a date or timestamp kind. */
  public static Object infinity(int sign, TypeKind kind) {
    return requireNonNull(convert(sign > 0 ? INFINITY : MINUS_INFINITY, kind));
  }

  /**
   * Truncates a time's fraction of a second to {@code digits} digits. Any other value is unchanged.
   */
  public static Object truncate(Object value, int digits) {
    if (digits == Type.UNSPECIFIED
        || !(value instanceof Temporal time)
        || !time.isSupported(ChronoField.NANO_OF_SECOND)) {
      return value;
    }
    int nanos = time.get(ChronoField.NANO_OF_SECOND);
    return time.with(ChronoField.NANO_OF_SECOND, nanos - nanos % (int) Math.pow(10, 9 - digits));
  }

  /**
   * The same value in UTC. A time of day stays as near to UTC as it can without leaving its day.
   */
  public static @Nullable Object inUtc(@Nullable Object value) {
    if (value instanceof OffsetDateTime time) {
      return time.withOffsetSameInstant(ZoneOffset.UTC);
    }
    if (value instanceof OffsetTime time) {
      int seconds = time.toLocalTime().toSecondOfDay() - time.getOffset().getTotalSeconds();
      int hour = Math.floorDiv(seconds, 3600);
      return time.withOffsetSameInstant(ZoneOffset.ofHours(Math.max(0, Math.min(hour, 23)) - hour));
    }
    return value instanceof List<?> list
        ? list.stream().map(TemporalValues::inUtc).toList()
        : value;
  }

  /** Parses a date, a time or both, with or without an offset; null if the text is none. */
  public static @Nullable Object parse(String written) {
    String text = written.strip();
    if (text.equals("infinity") || text.equals("-infinity")) {
      return text.startsWith("-") ? MINUS_INFINITY : INFINITY;
    }
    int split = Math.max(text.indexOf(' '), text.indexOf('T'));
    try {
      if (split < 0) {
        return text.contains(":") ? parseTime(text) : LocalDate.parse(text);
      }
      LocalDate date = LocalDate.parse(text.substring(0, split));
      Object time = parseTime(text.substring(split + 1));
      return time instanceof OffsetTime zoned ? date.atTime(zoned) : date.atTime((LocalTime) time);
    } catch (DateTimeException e) {
      return null;
    }
  }

  private static Object parseTime(String text) {
    return TIME.parseBest(text, OffsetTime::from, LocalTime::from);
  }

  /**
   * A date or timestamp as a local date and time, or null for other values. A zoned timestamp is
   * read in UTC.
   */
  public static @Nullable LocalDateTime toLocalDateTime(@Nullable Object value) {
    if (value instanceof LocalDate date) {
      return date.atStartOfDay();
    }
    if (value instanceof OffsetDateTime time) {
      return time.withOffsetSameInstant(ZoneOffset.UTC).toLocalDateTime();
    }
    return value instanceof LocalDateTime time ? time : null;
  }

  static @Nullable Object convert(Object given, TypeKind kind) {
    Object value = given instanceof String text ? parse(text) : given;
    if (Types.of(value).kind() == kind) {
      return value;
    }
    LocalDateTime dateTime = toLocalDateTime(value);
    if (dateTime == null || (!kind.hasDate() && infinitySign(value) != 0)) {
      return null;
    }
    return switch (kind) {
      case DATE -> dateTime.toLocalDate();
      case TIME -> dateTime.toLocalTime();
      case TIMESTAMP -> dateTime;
      case TIMESTAMP_TZ -> dateTime.atOffset(ZoneOffset.UTC);
      default -> null;
    };
  }
}
