package org.hornbridge.contract;

import com.google.common.base.CharMatcher;
import java.nio.ByteBuffer;
import java.sql.Array;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Types;
import java.time.Duration;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.OffsetTime;
import java.time.Year;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * Reads a column of any driver as an object that is equal where the manual says that values are.
 */
final class ColumnValues {
  private ColumnValues() {}

  static @Nullable Object read(ResultSet row, int column) throws SQLException {
    String type = row.getMetaData().getColumnTypeName(column).toLowerCase(Locale.ROOT);
    int code = row.getMetaData().getColumnType(column);
    if (code == Types.ARRAY) {
      return list(row.getArray(column));
    }
    if ((code == Types.BLOB ? row.getBytes(column) : row.getString(column)) == null) {
      return null;
    }
    if (type.equals("timetz") || code == Types.TIME_WITH_TIMEZONE) {
      OffsetTime time = row.getObject(column, OffsetTime.class);
      return Duration.ofNanos(time.toLocalTime().toNanoOfDay())
          .minusSeconds(time.getOffset().getTotalSeconds());
    }
    if (type.equals("timestamptz") || code == Types.TIMESTAMP_WITH_TIMEZONE) {
      OffsetDateTime time = row.getObject(column, OffsetDateTime.class);
      return Math.abs(time.getYear()) == Year.MAX_VALUE
          ? time
          : time.withOffsetSameInstant(ZoneOffset.UTC);
    }
    return switch (code) {
      case Types.BIT, Types.BOOLEAN -> row.getBoolean(column);
      case Types.TINYINT, Types.SMALLINT, Types.INTEGER, Types.BIGINT -> row.getLong(column);
      case Types.NUMERIC, Types.DECIMAL -> row.getBigDecimal(column).stripTrailingZeros();
      case Types.REAL, Types.FLOAT, Types.DOUBLE -> Double.parseDouble(row.getString(column)) + 0.0;
      case Types.CHAR -> CharMatcher.is(' ').trimTrailingFrom(row.getString(column));
      case Types.DATE -> row.getObject(column, LocalDate.class);
      case Types.TIME -> row.getObject(column, LocalTime.class);
      case Types.TIMESTAMP -> row.getObject(column, LocalDateTime.class);
      case Types.BINARY, Types.VARBINARY, Types.BLOB ->
          type.equals("uuid") ? row.getObject(column) : ByteBuffer.wrap(row.getBytes(column));
      default -> type.equals("uuid") ? row.getObject(column) : row.getString(column);
    };
  }

  private static @Nullable List<@Nullable Object> list(@Nullable Array array) throws SQLException {
    if (array == null) {
      return null;
    }
    List<@Nullable Object> elements = new ArrayList<>();
    try (ResultSet element = array.getResultSet()) {
      while (element.next()) {
        elements.add(read(element, 2));
      }
    }
    return elements;
  }
}
