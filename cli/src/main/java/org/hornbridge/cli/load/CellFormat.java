package org.hornbridge.cli.load;

import java.util.List;
import java.util.UUID;
import java.util.regex.Pattern;
import org.hornbridge.cli.load.LoadSettings.DateOrder;
import org.hornbridge.cli.load.LoadSettings.DecimalMark;
import org.hornbridge.cli.load.LoadSettings.Intent;
import org.jspecify.annotations.Nullable;

/** A format in which a cell can be parsed. A column gets the first that fits all its cells. */
enum CellFormat {
  BOOLEAN,
  POINT,
  COMMA,
  /** Dates and times whose day cannot be taken for their month. */
  TEMPORAL,
  DMY,
  MDY,
  UUID_TEXT;

  private static final Pattern UUID_PATTERN =
      Pattern.compile("\\p{XDigit}{8}(-\\p{XDigit}{4}){3}-\\p{XDigit}{12}");

  static List<CellFormat> forIntent(Intent intent) {
    return switch (intent) {
      case DETECT -> List.of(values());
      case TEXT -> List.of();
      case NUMBER -> List.of(POINT, COMMA);
      case DATE -> List.of(DMY, MDY);
    };
  }

  boolean isNumber() {
    return this == POINT || this == COMMA;
  }

  boolean isTemporal() {
    return this == TEMPORAL || this == DMY || this == MDY;
  }

  /** The format that parses some of the same texts as different values, or null. */
  @Nullable CellFormat alternative() {
    return switch (this) {
      case POINT -> COMMA;
      case COMMA -> POINT;
      case DMY -> MDY;
      case MDY -> DMY;
      default -> null;
    };
  }

  /**
   * Parses a cell, or returns null if it is not in this format.
   *
   * @param explicit whether the user specified the column's type, which allows mixed date formats
   */
  @Nullable ParsedCell parse(Cell cell, boolean explicit) {
    Object typed = cell.value();
    if (typed != null && !(explicit && isTemporal())) {
      boolean fits =
          typed instanceof ParsedNumber
              ? isNumber()
              : this == (typed instanceof Boolean ? BOOLEAN : TEMPORAL);
      return fits ? new ParsedCell(typed, null) : null;
    }
    String text = cell.stripped();
    boolean isString = cell.origin() == Cell.Origin.STRING;
    return switch (this) {
      case BOOLEAN ->
          !isString && (text.equalsIgnoreCase("true") || text.equalsIgnoreCase("false"))
              ? new ParsedCell(Boolean.valueOf(text), null)
              : null;
      case POINT, COMMA -> {
        ParsedCell number =
            ParsedNumber.parse(text, this == POINT ? DecimalMark.POINT : DecimalMark.COMMA);
        yield isString && number != null && number.ambiguity() == null
            ? new ParsedCell(number.value(), Ambiguity.STRING)
            : number;
      }
      case TEMPORAL -> DateParser.parseUnambiguous(text);
      case DMY, MDY -> {
        ParsedCell date =
            DateParser.parseYearLast(text, this == DMY ? DateOrder.DMY : DateOrder.MDY);
        if (date == null && explicit) {
          date = DateParser.parseUnambiguous(text);
        }
        yield date == null && explicit ? DateParser.parseNumeric(text) : date;
      }
      case UUID_TEXT ->
          UUID_PATTERN.matcher(text).matches() ? new ParsedCell(UUID.fromString(text), null) : null;
    };
  }
}
