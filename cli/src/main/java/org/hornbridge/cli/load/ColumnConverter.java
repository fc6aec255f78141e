package org.hornbridge.cli.load;

import static java.util.Objects.requireNonNull;

import com.google.common.math.IntMath;
import java.io.IOException;
import java.math.BigDecimal;
import java.time.OffsetDateTime;
import java.time.temporal.ChronoField;
import java.time.temporal.Temporal;
import java.util.Objects;
import org.hornbridge.backend.BackendSqlWriter;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.value.Conversions;
import org.hornbridge.value.TemporalValues;
import org.hornbridge.value.Type;
import org.jspecify.annotations.Nullable;

/** Turns the cells of a file's column into values of a table's column, and reports any loss. */
record ColumnConverter(
    FileColumn fileColumn, Type type, BackendSqlWriter sql, LoadMessages messages) {
  private static final int NANO_DIGITS = 9;

  @Nullable Object value(FileRow row) throws IOException {
    Cell cell = row.cell(fileColumn.index());
    if (cell == null) {
      return null;
    }
    CellFormatCandidate format = fileColumn.format();
    Object value = format == null || type.kind().isText() ? cell.text() : format.value(cell);
    SourceExcerpt sample = new SourceExcerpt(row.line(), cell.text());
    Object converted;
    try {
      converted = requireNonNull(Conversions.convert(value, type));
    } catch (DatalogException e) {
      throw messages.error(
          "%s, column %s: %s%s",
          messages.line(row.line()),
          fileColumn.name(),
          e.getMessage(),
          fileColumn.textReason() == null
              ? ""
              : "\nThe file's column is text, because " + fileColumn.textReason());
    }
    if (isLossless(value, converted)) {
      return converted;
    }
    if (converted instanceof Number && !type.kind().isFloating()) {
      throw messages.error(
          "in the column %s, %s, which would be rounded in a column of type %s",
          fileColumn.name(), messages.describe(sample), type);
    }
    if (messages.isFirstOccurrence("loss " + fileColumn.index())) {
      messages.warn(
          "in the column %s, %s, which the table's type %s does not hold exactly. %s keeps it, in a"
              + " new table.",
          fileColumn.name(),
          messages.describe(sample),
          type,
          LoadMessages.flag("--text", fileColumn.name()));
    }
    return converted;
  }

  /** Whether the table stores the value without loss. */
  private boolean isLossless(Object value, Object converted) {
    if (type.kind().isTemporal()) {
      Object time =
          value instanceof String text ? requireNonNull(TemporalValues.parse(text)) : value;
      boolean same =
          time.equals(converted)
              || (!(time instanceof OffsetDateTime)
                  && Objects.equals(
                      TemporalValues.toLocalDateTime(time),
                      TemporalValues.toLocalDateTime(converted)));
      return same && keepsFraction(converted) && sql.canRepresent(converted);
    }
    if (converted instanceof Boolean) {
      return !(value instanceof Number number)
          || number.doubleValue() == 0
          || number.doubleValue() == 1;
    }
    if (!type.kind().isNumber() || value instanceof Boolean || value.equals(converted)) {
      return true;
    }
    if (converted instanceof Double binary) {
      return Double.isFinite(binary)
          ? ParsedNumber.isDecimalFormOf(decimal(value), binary)
          : value.equals(binary.toString());
    }
    return decimal(value).compareTo(decimal(converted)) == 0;
  }

  private static BigDecimal decimal(Object number) {
    return number instanceof BigDecimal exact ? exact : new BigDecimal(number.toString().strip());
  }

  private boolean keepsFraction(Object time) {
    return type.precision() == Type.UNSPECIFIED
        || type.precision() >= NANO_DIGITS
        || !(time instanceof Temporal temporal && temporal.isSupported(ChronoField.NANO_OF_SECOND))
        || temporal.get(ChronoField.NANO_OF_SECOND)
                % IntMath.pow(10, NANO_DIGITS - type.precision())
            == 0;
  }
}
