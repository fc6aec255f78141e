package org.hornbridge.cli.load;

import java.math.BigDecimal;
import java.util.Locale;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.hornbridge.value.Times;
import org.jspecify.annotations.Nullable;

/** A way to read text as a value. A column takes the first that fits all its values. */
enum Reading {
  BOOLEAN,
  POINT,
  COMMA,
  ISO,
  DMY,
  MDY,
  UUID_TEXT;

  private static final Pattern WITH_POINT = number(",", "\\.");
  private static final Pattern WITH_COMMA = number("\\.", ",");
  private static final Pattern YEAR_FIRST =
      Pattern.compile("(\\d{4})[-/](\\d\\d?)[-/](\\d\\d?)(?:[ T](.+))?");
  private static final Pattern YEAR_LAST =
      Pattern.compile("(\\d\\d?)([-/.])(\\d\\d?)\\2(\\d{4})(?: (.+))?");

  /** A leading zero, a plus sign or more than 18 whole digits make a code, not a number. */
  private static Pattern number(String group, String mark) {
    return Pattern.compile(
        "[-\u2212]?(?:(?:0|[1-9]\\d{0,17}|[1-9]\\d{0,2}(?:[%s'\u2019\u00A0\u202F]\\d{3}){1,5})(?:%s\\d{1,200})?|%2$s\\d{1,200})(?:[eE][-+]?\\d{1,3})?"
            .formatted(group, mark));
  }

  static boolean isValue(String text) {
    return Stream.of(values()).anyMatch(reading -> reading.read(text) != null);
  }

  boolean isNumber() {
    return this == POINT || this == COMMA;
  }

  /** The value, or null if the text is none. */
  @Nullable Object read(String text) {
    return switch (this) {
      case BOOLEAN ->
          text.equalsIgnoreCase("true") || text.equalsIgnoreCase("false")
              ? (Object) Boolean.valueOf(text)
              : null;
      case POINT -> WITH_POINT.matcher(text).matches() ? number(text.replace(",", "")) : null;
      case COMMA ->
          WITH_COMMA.matcher(text).matches()
              ? number(text.replace(".", "").replace(',', '.'))
              : null;
      case ISO -> {
        Matcher parts = YEAR_FIRST.matcher(text);
        yield parts.matches()
            ? date(parts.group(1), parts.group(2), parts.group(3), parts.group(4))
            : null;
      }
      case DMY, MDY -> {
        Matcher parts = YEAR_LAST.matcher(text);
        // Nobody writes the month first with dots.
        yield !parts.matches() || (this == MDY && parts.group(2).equals("."))
            ? null
            : date(
                parts.group(4),
                parts.group(this == DMY ? 3 : 1),
                parts.group(this == DMY ? 1 : 3),
                parts.group(5));
      }
      case UUID_TEXT ->
          text.matches("\\p{XDigit}{8}(-\\p{XDigit}{4}){3}-\\p{XDigit}{12}")
              ? UUID.fromString(text)
              : null;
    };
  }

  private static @Nullable Object number(String written) {
    String text = written.replace('\u2212', '-').replaceAll("['\u2019\u00A0\u202F]", "");
    if (text.contains("e") || text.contains("E")) {
      // 12E3 is as likely a code, and only a spreadsheet's 1.2E+3 or 1e-5 is surely a number.
      double number = Double.parseDouble(text);
      return Double.isFinite(number) && !text.matches("\\d+[eE]\\d+") ? (Object) number : null;
    }
    return text.contains(".") ? new BigDecimal(text) : (Object) Long.valueOf(text);
  }

  private static @Nullable Object date(
      String year, String month, String day, @Nullable String time) {
    String date =
        String.format(
            Locale.ROOT, "%s-%02d-%02d", year, Integer.parseInt(month), Integer.parseInt(day));
    return Times.parse(time == null ? date : date + " " + time.replaceFirst("^\\d:", "0$0"));
  }
}
