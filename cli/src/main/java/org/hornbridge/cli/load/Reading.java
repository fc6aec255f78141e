package org.hornbridge.cli.load;

import java.util.List;
import java.util.UUID;
import java.util.regex.Pattern;
import org.hornbridge.cli.load.LoadSettings.DateOrder;
import org.hornbridge.cli.load.LoadSettings.DecimalMark;
import org.hornbridge.cli.load.LoadSettings.Intent;
import org.jspecify.annotations.Nullable;

/** A way to read a cell as a value. A column takes the first that fits all its cells. */
enum Reading {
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

  static List<Reading> suiting(Intent intent) {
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

  /** The reading that takes some of the same texts for other values, or null. */
  @Nullable Reading rival() {
    return switch (this) {
      case POINT -> COMMA;
      case COMMA -> POINT;
      case DMY -> MDY;
      case MDY -> DMY;
      default -> null;
    };
  }

  /**
   * The value, or null if the cell has none in this reading.
   *
   * @param named whether the user named the column's type, so that spellings of dates may be mixed
   */
  @Nullable Parsed read(Cell cell, boolean named) {
    Object typed = cell.value();
    if (typed != null && !(named && isTemporal())) {
      boolean fits =
          typed instanceof Numeral
              ? isNumber()
              : this == (typed instanceof Boolean ? BOOLEAN : TEMPORAL);
      return fits ? new Parsed(typed, null) : null;
    }
    String text = cell.stripped();
    boolean isString = cell.origin() == Cell.Origin.STRING;
    return switch (this) {
      case BOOLEAN ->
          !isString && (text.equalsIgnoreCase("true") || text.equalsIgnoreCase("false"))
              ? new Parsed(Boolean.valueOf(text), null)
              : null;
      case POINT, COMMA -> {
        Parsed number = Numeral.parse(text, this == POINT ? DecimalMark.POINT : DecimalMark.COMMA);
        yield isString && number != null && number.doubt() == null
            ? new Parsed(number.value(), Doubt.STRING)
            : number;
      }
      case TEMPORAL -> DateText.unambiguous(text);
      case DMY, MDY -> {
        Parsed date = DateText.yearLast(text, this == DMY ? DateOrder.DMY : DateOrder.MDY);
        if (date == null && named) {
          date = DateText.unambiguous(text);
        }
        yield date == null && named ? DateText.number(text) : date;
      }
      case UUID_TEXT ->
          UUID_PATTERN.matcher(text).matches() ? new Parsed(UUID.fromString(text), null) : null;
    };
  }
}
