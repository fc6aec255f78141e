package org.hornbridge.value;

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
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Conversions among dates, times and their text. None depends on the default time zone. */
public final class Times {
  private static final DateTimeFormatter TIME =
      new DateTimeFormatterBuilder()
          .append(DateTimeFormatter.ISO_LOCAL_TIME)
          .optionalStart()
          .appendOffset("+HH:mm:ss", "Z")
          .toFormatter(Locale.ROOT)
          .withResolverStyle(ResolverStyle.STRICT);

  private Times() {}

  /** Parses a date, a time or both, with or without an offset; null if the text is none. */
  public static @Nullable Object parse(String written) {
    String text = written.strip();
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

  /** The clock reading of a value that has a date. A zoned timestamp is read in UTC. */
  public static @Nullable LocalDateTime clock(@Nullable Object value) {
    if (value instanceof LocalDate date) {
      return date.atStartOfDay();
    }
    if (value instanceof OffsetDateTime time) {
      return time.withOffsetSameInstant(ZoneOffset.UTC).toLocalDateTime();
    }
    return value instanceof LocalDateTime time ? time : null;
  }

  static @Nullable Object convert(Object given, Kind kind) {
    Object value = given instanceof String text ? parse(text) : given;
    if (Types.of(value).kind() == kind) {
      return value;
    }
    LocalDateTime clock = clock(value);
    if (clock == null) {
      return null;
    }
    return switch (kind) {
      case DATE -> clock.toLocalDate();
      case TIME -> clock.toLocalTime();
      case TIMESTAMP -> clock;
      case TIMESTAMP_TZ -> clock.atOffset(ZoneOffset.UTC);
      default -> null;
    };
  }
}
