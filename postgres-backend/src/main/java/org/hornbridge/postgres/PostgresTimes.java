package org.hornbridge.postgres;

import static java.util.Objects.requireNonNull;

import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.OffsetTime;
import java.time.temporal.ChronoField;
import java.time.temporal.Temporal;
import java.util.List;
import java.util.Locale;
import org.hornbridge.value.Conversions;
import org.hornbridge.value.JavaValues;
import org.hornbridge.value.TemporalValues;
import org.hornbridge.value.Type;
import org.hornbridge.value.TypeKind;
import org.hornbridge.value.ValueText;
import org.jspecify.annotations.Nullable;

/**
 * Formats and parses PostgreSQL's dates and times. PostgreSQL has infinite dates, writes years
 * before 1 as BC, and has the time 24:00:00, which we represent as Java's last nanosecond of the
 * day.
 */
final class PostgresTimes {
  private static final String END_OF_DAY = "24:00:00";
  private static final String BC = " BC";
  private static final int FRACTION_DIGITS = 6;
  private static final int MAX_OFFSET_SECONDS = 16 * 3600 - 1;
  private static final LocalDate MIN_DATE = LocalDate.of(-4713, 11, 24);
  private static final int MAX_DATE_YEAR = 5_874_897;
  private static final int MAX_TIMESTAMP_YEAR = 294_276;

  private PostgresTimes() {}

  static boolean isEndOfDay(Object value) {
    return LocalTime.MAX.equals(value instanceof OffsetTime time ? time.toLocalTime() : value);
  }

  /** Whether the server can represent this date or time exactly. */
  static boolean canRepresent(Temporal value) {
    if (TemporalValues.infinitySign(value) != 0) {
      return true;
    }
    if (!isEndOfDay(value) && !value.equals(TemporalValues.truncate(value, FRACTION_DIGITS))) {
      return false;
    }
    if (!value.isSupported(ChronoField.YEAR)) {
      return !(value instanceof OffsetTime time)
          || Math.abs(time.getOffset().getTotalSeconds()) <= MAX_OFFSET_SECONDS;
    }
    if (Math.abs(value.get(ChronoField.YEAR)) > MAX_DATE_YEAR) {
      return false;
    }
    LocalDate day = requireNonNull(TemporalValues.toLocalDateTime(value)).toLocalDate();
    return !day.isBefore(MIN_DATE)
        && (value instanceof LocalDate || day.getYear() <= MAX_TIMESTAMP_YEAR);
  }

  /** The text that the server reads as this value, for which {@link #canRepresent} must be true. */
  static String format(Temporal value) {
    if (isEndOfDay(value)) {
      return END_OF_DAY + ValueText.plain(value).substring(LocalTime.MAX.toString().length());
    }
    LocalDateTime dateTime = TemporalValues.toLocalDateTime(value);
    if (dateTime == null || TemporalValues.infinitySign(value) != 0) {
      return ValueText.plain(value);
    }
    return String.format(
            Locale.ROOT,
            "%04d-%02d-%02d",
            dateTime.get(ChronoField.YEAR_OF_ERA),
            dateTime.getMonthValue(),
            dateTime.getDayOfMonth())
        + (value instanceof LocalDate ? "" : " " + ValueText.plain(dateTime.toLocalTime()))
        + (value instanceof OffsetDateTime ? "+00" : "")
        + (dateTime.getYear() < 1 ? BC : "");
  }

  /** Reads the server's text for a value of a temporal type. A zoned timestamp is given in UTC. */
  static @Nullable Object parse(@Nullable String text, Type type) {
    if (text == null || text.endsWith("infinity")) {
      return Conversions.convert(text, type);
    }
    if (!type.kind().hasDate()) {
      return Conversions.convert(text.replace(END_OF_DAY, LocalTime.MAX.toString()), type);
    }
    int dash = text.indexOf('-');
    int year = Integer.parseInt(text, 0, dash, 10);
    LocalDate date =
        LocalDate.of(
            text.endsWith(BC) ? 1 - year : year,
            Integer.parseInt(text, dash + 1, dash + 3, 10),
            Integer.parseInt(text, dash + 4, dash + 6, 10));
    if (type.kind() == TypeKind.DATE) {
      return date;
    }
    Object time = requireNonNull(TemporalValues.parse(text.substring(dash + 7).replace(BC, "")));
    return time instanceof OffsetTime zoned
        ? TemporalValues.inUtc(date.atTime(zoned))
        : date.atTime((LocalTime) time);
  }

  /**
   * Converts the values that PostgreSQL's driver uses for infinity to ours, and returns any other
   * value unchanged.
   */
  static @Nullable Object fromDriver(@Nullable Object value) {
    if (value instanceof List<?> list) {
      return list.stream().map(PostgresTimes::fromDriver).toList();
    }
    for (TypeKind kind : List.of(TypeKind.DATE, TypeKind.TIMESTAMP, TypeKind.TIMESTAMP_TZ)) {
      for (int sign = -1; value instanceof Temporal && sign <= 1; sign += 2) {
        Object infinity = TemporalValues.infinity(sign, kind);
        if (value.equals(JavaValues.toJava(infinity, Type.ANY))) {
          return infinity;
        }
      }
    }
    return value;
  }
}
