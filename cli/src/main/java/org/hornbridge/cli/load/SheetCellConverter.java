package org.hornbridge.cli.load;

import static java.util.Objects.requireNonNullElse;

import com.google.common.base.CharMatcher;
import com.google.common.base.Strings;
import java.math.BigDecimal;
import java.math.MathContext;
import java.time.Duration;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.dhatim.fastexcel.reader.CellType;
import org.hornbridge.value.ValueText;
import org.jspecify.annotations.Nullable;

/**
 * Converts a workbook's cells to typed values. Only a cell's format distinguishes a date from a
 * number.
 */
final class SheetCellConverter {
  /** What a number format shows its number as. */
  private enum Display {
    NUMBER,
    DATE,
    TIMESTAMP,
    TIME,
    DURATION
  }

  /** The parts of a format that are printed as they stand, and colours and conditions. */
  private static final Pattern LITERALS =
      Pattern.compile("\"[^\"]*\"|[\\\\_*].|\\[(?![hms]+\\])[^\\]]*\\]|general|am/pm");

  private static final Pattern ESCAPE = Pattern.compile("_x(\\p{XDigit}{4})_");
  private static final Pattern ZEROS = Pattern.compile("00+");

  /** Spreadsheets show this many digits, and write 1.1 as 1.1000000000000001. */
  private static final MathContext SHOWN_DIGITS = new MathContext(15);

  private final boolean from1904;
  private final LoadMessages messages;
  private final Map<Integer, Display> displays = new HashMap<>();

  SheetCellConverter(boolean from1904, LoadMessages messages) {
    this.from1904 = from1904;
    this.messages = messages;
  }

  /** The cell's value or its formula's saved result, or null if it is blank. */
  @Nullable Cell convert(org.dhatim.fastexcel.reader.Cell cell) {
    Object value = cell.getValue();
    if (value instanceof BigDecimal number) {
      return formatted(number, cell);
    }
    if (value instanceof Boolean truth) {
      return Cell.typed(ValueText.plain(truth), truth);
    }
    String text =
        ESCAPE
            .matcher(cell.getText())
            .replaceAll(
                code ->
                    Matcher.quoteReplacement(
                        Character.toString(Integer.parseInt(code.group(1), 16))));
    return DataFile.strip(text).isEmpty()
        ? null
        : Cell.of(text, cell.getType() == CellType.ERROR ? Cell.Origin.ERROR : Cell.Origin.STRING);
  }

  private Cell formatted(BigDecimal number, org.dhatim.fastexcel.reader.Cell cell) {
    String format = requireNonNullElse(cell.getDataFormatString(), "");
    Display display =
        displays.computeIfAbsent(
            requireNonNullElse(cell.getDataFormatId(), 0), id -> display(id, format));
    Cell plain = number(number);
    if (display == Display.NUMBER) {
      // A format of zeros is how a spreadsheet keeps the leading zeros of a code.
      return ZEROS.matcher(format).matches() && plain.text().matches("\\d+")
          ? Cell.of(Strings.padStart(plain.text(), format.length(), '0'), Cell.Origin.UNTYPED)
          : plain;
    }
    Duration elapsed = SerialDates.toDuration(number.doubleValue());
    if (display == Display.TIME && !elapsed.isNegative() && elapsed.toDays() == 0) {
      return temporal(LocalTime.MIDNIGHT.plus(elapsed));
    }
    // A few days that are shown as hours are a duration, not a date in the year 1900.
    if (display == Display.DURATION || (display == Display.TIME && elapsed.toDays() < 366)) {
      return duration(elapsed);
    }
    LocalDateTime time = SerialDates.toDateTime(number.doubleValue(), from1904);
    if (time == null) {
      if (messages.isFirstOccurrence("no date " + cell.getColumnIndex())) {
        messages.warn(
            "cell %s is formatted as a date, but Excel has no day %s, so it is read as a number."
                + " If that means no value, say so with %s.",
            cell.getAddress(), plain.text(), LoadMessages.flag("--null", plain.text()));
      }
      return plain;
    }
    boolean isDay = display == Display.DATE && time.toLocalTime().equals(LocalTime.MIDNIGHT);
    return temporal(isDay ? time.toLocalDate() : time);
  }

  private static Cell temporal(Object value) {
    return Cell.typed(ValueText.plain(value), value);
  }

  private static Cell duration(Duration elapsed) {
    Duration size = elapsed.abs();
    String clock = ValueText.plain(LocalTime.MIDNIGHT.plus(size.minusHours(size.toHours())));
    String hours = Strings.padStart(Long.toString(size.toHours()), 2, '0');
    return Cell.of(
        (elapsed.isNegative() ? "-" : "") + hours + clock.substring(2), Cell.Origin.STRING);
  }

  /** A number that was typed is exact. One with more digits was calculated, and is a double. */
  private static Cell number(BigDecimal written) {
    if (written.scale() == 0) {
      return Cell.typed(written.toString(), new ParsedNumber(written, false, ""));
    }
    double binary = written.doubleValue();
    BigDecimal shown = new BigDecimal(binary).round(SHOWN_DIGITS).stripTrailingZeros();
    boolean exact = shown.doubleValue() == binary;
    BigDecimal value = exact ? shown : BigDecimal.valueOf(binary).stripTrailingZeros();
    boolean moderate = Math.abs(shown.scale()) <= SHOWN_DIGITS.getPrecision();
    return Cell.typed(
        Math.abs(value.scale()) < 30 ? value.toPlainString() : value.toString(),
        new ParsedNumber(value, !exact || !moderate, ""));
  }

  private static Display display(int id, String format) {
    if (format.isEmpty()) {
      // These formats are built in for East Asian and Thai dates, and no file spells them out.
      if (id == 32 || id == 33 || id == 75 || id == 76) {
        return Display.TIME;
      }
      return (id >= 27 && id <= 36) || (id >= 50 && id <= 58) || (id >= 71 && id <= 81)
          ? Display.DATE
          : Display.NUMBER;
    }
    String codes = LITERALS.matcher(format.toLowerCase(Locale.ROOT)).replaceAll("");
    boolean hasTime = CharMatcher.anyOf("hs").matchesAnyOf(codes);
    if (codes.contains("[")) {
      return Display.DURATION;
    }
    if (CharMatcher.anyOf(hasTime ? "dy" : "dmy").matchesAnyOf(codes)) {
      return hasTime ? Display.TIMESTAMP : Display.DATE;
    }
    return hasTime ? Display.TIME : Display.NUMBER;
  }
}
