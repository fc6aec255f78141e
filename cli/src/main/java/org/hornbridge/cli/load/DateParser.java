package org.hornbridge.cli.load;

import com.google.common.base.CharMatcher;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetTime;
import java.time.ZoneOffset;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.hornbridge.cli.load.LoadSettings.DateOrder;
import org.jspecify.annotations.Nullable;

/** Reads dates and times as people write them. Each method gives null for any other text. */
final class DateParser {
  private static final String TIME_SUFFIX = "(?:(?:,? +| at |T)(?<time>\\d.*))?";
  private static final String WEEKDAY = "(?:(?i:mon|tue|wed|thu|fri|sat|sun)[a-z]{0,6}\\.?,? +)?";
  private static final String DAY = "(?<day>\\d\\d?)(?:st|nd|rd|th|\\.)?";
  private static final String MONTH = "(?<month>\\p{L}{3,10})\\.?";
  private static final String YEAR = "(?<year>\\d{4}|\\d\\d)";
  private static final String SEPARATOR = "(?: de | of |,? +|[-/])";
  private static final List<Pattern> UNAMBIGUOUS =
      Stream.of(
              "(?<year>\\d{4})([-/.])(?<month>\\d\\d?)\\2(?<day>\\d\\d?)",
              "(?<year>\\d{4})[- /]" + MONTH + "[- /]" + DAY,
              WEEKDAY + DAY + SEPARATOR + "?" + MONTH + SEPARATOR + "?" + YEAR,
              WEEKDAY + MONTH + SEPARATOR + DAY + SEPARATOR + YEAR)
          .map(date -> Pattern.compile(date + TIME_SUFFIX))
          .toList();
  private static final Pattern MONTH_ONLY = Pattern.compile(MONTH + SEPARATOR + "(?<year>\\d{4})");
  private static final Pattern YEAR_LAST =
      Pattern.compile("(\\d\\d?)([-/.])(\\d\\d?)\\2" + YEAR + TIME_SUFFIX);
  private static final Pattern TIME =
      Pattern.compile(
          "(?i)(?<hour>\\d\\d?)(?<rest>:\\d\\d(?::\\d\\d(?:[.,]\\d{1,9})?)?)?"
              + "(?: ?(?<half>[ap])\\.? ?m\\.?)?"
              + "(?: ?(?<zone>Z|UTC|GMT|[-+]\\d\\d(?::?\\d\\d){0,2}))?");
  private static final Pattern COMPACT = Pattern.compile("([12]\\d{3})(\\d\\d)(\\d\\d)");
  private static final CharMatcher SPACE = CharMatcher.anyOf("\u00A0\u202F");

  /** As in POSIX, a year of two digits is from 1969 to 2068. */
  private static final int FIRST_SHORT_YEAR = 69;

  private DateParser() {}

  /** Reads a date with the year first or the month named, or a time of day. */
  static @Nullable ParsedCell parseUnambiguous(String written) {
    if (CharMatcher.inRange('0', '9').matchesNoneOf(written)) {
      return null;
    }
    String text = SPACE.replaceFrom(written, ' ');
    for (Pattern pattern : UNAMBIGUOUS) {
      Matcher parts = pattern.matcher(text);
      if (parts.matches()) {
        // 2024.1.2 is as likely a version.
        return text.matches("\\d{4}\\.(\\d\\..*|\\d\\d\\.\\d)")
            ? null
            : date(
                parts.group("year"), parts.group("month"), parts.group("day"), parts.group("time"));
      }
    }
    Matcher month = MONTH_ONLY.matcher(text);
    if (month.matches()) {
      ParsedCell first = date(month.group("year"), month.group("month"), "1", null);
      return first == null ? null : new ParsedCell(first.value(), Ambiguity.NO_DAY);
    }
    Object time = parseTime(text);
    // 3:16 may as well be a duration, a score or a verse.
    return time == null
        ? null
        : new ParsedCell(time, text.matches("(?i).*[ap]\\.? ?m.*") ? null : Ambiguity.BARE_TIME);
  }

  /** Reads a date such as 01/02/2026. */
  static @Nullable ParsedCell parseYearLast(String text, DateOrder order) {
    Matcher parts = YEAR_LAST.matcher(SPACE.replaceFrom(text, ' '));
    if (!parts.matches()) {
      return null;
    }
    boolean dayFirst = order == DateOrder.DMY;
    // Nobody writes the month first with dots, and 1.2.10 is a version.
    if (parts.group(2).equals(".")
        && (!dayFirst || (parts.group("year").length() == 2 && parts.end(3) < 5))) {
      return null;
    }
    return date(
        parts.group("year"),
        parts.group(dayFirst ? 3 : 1),
        parts.group(dayFirst ? 1 : 3),
        parts.group("time"));
  }

  /** Reads a number that stands for a date: 20260131, or a spreadsheet's count of days. */
  static @Nullable ParsedCell parseNumeric(String text) {
    Matcher parts = COMPACT.matcher(text);
    if (parts.matches()) {
      return date(parts.group(1), parts.group(2), parts.group(3), null);
    }
    LocalDateTime time =
        text.matches("\\d{5}([.,]\\d+)?")
            ? SerialDates.toDateTime(Double.parseDouble(text.replace(',', '.')), false)
            : null;
    return time == null
        ? null
        : new ParsedCell(text.length() == 5 ? time.toLocalDate() : time, null);
  }

  private static @Nullable ParsedCell date(
      String year, String month, String day, @Nullable String clock) {
    int number = Integer.parseInt(year);
    boolean isShort = year.length() == 2;
    LocalDate date;
    try {
      date =
          LocalDate.of(
              isShort ? number + (number < FIRST_SHORT_YEAR ? 2000 : 1900) : number,
              Character.isDigit(month.charAt(0))
                  ? Integer.parseInt(month)
                  : MonthNames.number(month),
              Integer.parseInt(day));
    } catch (DateTimeException e) {
      return null;
    }
    Object value = date;
    if (clock != null) {
      Object time = parseTime(clock);
      if (time == null) {
        return null;
      }
      value = time instanceof OffsetTime zoned ? date.atTime(zoned) : date.atTime((LocalTime) time);
    }
    return new ParsedCell(value, isShort ? Ambiguity.SHORT_YEAR : null);
  }

  private static @Nullable Object parseTime(String text) {
    Matcher parts = TIME.matcher(text);
    if (!parts.matches()) {
      return null;
    }
    int hour = Integer.parseInt(parts.group("hour"));
    String half = parts.group("half");
    String rest = parts.group("rest");
    String zone = parts.group("zone");
    if (half == null ? rest == null : hour > 12) {
      return null;
    }
    if (half != null) {
      hour = hour % 12 + (half.equalsIgnoreCase("p") ? 12 : 0);
    }
    try {
      LocalTime time =
          LocalTime.parse(
              (hour < 10 ? "0" : "") + hour + (rest == null ? ":00" : rest.replace(',', '.')));
      return zone == null
          ? time
          : time.atOffset(
              Character.isLetter(zone.charAt(0)) ? ZoneOffset.UTC : ZoneOffset.of(zone));
    } catch (DateTimeException e) {
      return null;
    }
  }
}
