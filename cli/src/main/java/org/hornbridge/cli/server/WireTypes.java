package org.hornbridge.cli.server;

import static java.util.Objects.requireNonNullElse;

import java.sql.Array;
import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.calcite.avatica.ColumnMetaData;
import org.apache.calcite.avatica.SqlType;
import org.apache.calcite.avatica.remote.TypedValue;
import org.hornbridge.bridge.FrozenMetaData;
import org.jspecify.annotations.Nullable;

/** Crosses between JDBC's values and those of Avatica's protocol. What that lacks goes as text. */
final class WireTypes {
  private static final long NANOS_PER_MILLI = 1_000_000;
  private static final Set<SqlType> CARRIED =
      EnumSet.of(
          SqlType.BOOLEAN,
          SqlType.TINYINT,
          SqlType.SMALLINT,
          SqlType.INTEGER,
          SqlType.BIGINT,
          SqlType.DECIMAL,
          SqlType.REAL,
          SqlType.DOUBLE,
          SqlType.CHAR,
          SqlType.VARCHAR,
          SqlType.VARBINARY,
          SqlType.DATE,
          SqlType.TIME,
          SqlType.TIMESTAMP);
  private static final Map<String, SqlType> ELEMENTS =
      Map.of(
          "INTEGER ARRAY",
          SqlType.INTEGER,
          "BIGINT ARRAY",
          SqlType.BIGINT,
          "BOOLEAN ARRAY",
          SqlType.BOOLEAN,
          "DOUBLE PRECISION ARRAY",
          SqlType.DOUBLE,
          "CHARACTER VARYING ARRAY",
          SqlType.VARCHAR);

  private WireTypes() {}

  static List<ColumnMetaData> columns(@Nullable ResultSetMetaData shape) throws SQLException {
    List<ColumnMetaData> columns = new ArrayList<>();
    for (int i = 1; shape != null && i <= shape.getColumnCount(); i++) {
      ColumnMetaData.AvaticaType type = type(shape.getColumnType(i), shape.getColumnTypeName(i));
      String javaClass =
          type.id == shape.getColumnType(i)
              ? shape.getColumnClassName(i)
              : SqlType.valueOf(type.id).boxedClass().getName();
      columns.add(FrozenMetaData.column(shape, i, type, javaClass));
    }
    return columns;
  }

  private static ColumnMetaData.AvaticaType type(int code, String name) {
    SqlType element = ELEMENTS.get(name.replaceAll("\\(\\d+\\)", ""));
    if (element != null) {
      return ColumnMetaData.array(
          ColumnMetaData.scalar(
              element.id, element.name(), ColumnMetaData.Rep.serialRepOf(element)),
          name,
          ColumnMetaData.Rep.ARRAY);
    }
    SqlType type =
        switch (code) {
          case java.sql.Types.NUMERIC -> SqlType.DECIMAL;
          case java.sql.Types.FLOAT -> SqlType.DOUBLE;
          case java.sql.Types.BIT -> SqlType.BOOLEAN;
          // A Java object goes as its bytes, for reading it would run code that a client chose.
          case java.sql.Types.BINARY, java.sql.Types.BLOB, java.sql.Types.JAVA_OBJECT ->
              name.equals("UUID") || name.equals("ANY") ? SqlType.VARCHAR : SqlType.VARBINARY;
          default ->
              CARRIED.stream()
                  .filter(carried -> carried.id == code)
                  .findFirst()
                  .orElse(SqlType.VARCHAR);
        };
    return ColumnMetaData.scalar(type.id, name, ColumnMetaData.Rep.of(type.internal));
  }

  static @Nullable Object toWire(ResultSet rows, int column, ColumnMetaData.AvaticaType type)
      throws SQLException {
    Object value =
        switch (SqlType.valueOf(type.id)) {
          case BOOLEAN -> rows.getBoolean(column);
          case TINYINT -> rows.getByte(column);
          case SMALLINT -> rows.getShort(column);
          case INTEGER -> rows.getInt(column);
          case BIGINT -> rows.getLong(column);
          case DECIMAL -> rows.getBigDecimal(column);
          case REAL -> rows.getFloat(column);
          case DOUBLE -> rows.getDouble(column);
          case VARBINARY -> rows.getBytes(column);
          case DATE -> counted(rows.getObject(column, LocalDate.class));
          case TIME -> counted(rows.getObject(column, LocalTime.class));
          case TIMESTAMP -> counted(rows.getObject(column, LocalDateTime.class));
          case ARRAY -> listed(rows.getArray(column));
          default -> rows.getString(column);
        };
    return rows.wasNull() ? null : value;
  }

  private static @Nullable List<Object> listed(@Nullable Array array) throws SQLException {
    return array == null ? null : Arrays.asList((Object[]) array.getArray());
  }

  /** Days or milliseconds, on a clock without a zone. */
  private static @Nullable Object counted(@Nullable Object time) {
    if (time instanceof LocalDateTime stamp) {
      return stamp.toInstant(ZoneOffset.UTC).toEpochMilli();
    }
    if (time instanceof LocalTime clock) {
      return (int) (clock.toNanoOfDay() / NANOS_PER_MILLI);
    }
    return time instanceof LocalDate date ? (Object) (int) date.toEpochDay() : null;
  }

  static @Nullable Object fromWire(
      ColumnMetaData.Rep type, ColumnMetaData.@Nullable Rep element, @Nullable Object value) {
    if (value == null) {
      return null;
    }
    return switch (type) {
      case JAVA_SQL_DATE -> LocalDate.ofEpochDay(((Number) value).longValue());
      case JAVA_SQL_TIME ->
          LocalTime.MIDNIGHT.plusNanos(((Number) value).longValue() * NANOS_PER_MILLI);
      case JAVA_SQL_TIMESTAMP, JAVA_UTIL_DATE ->
          LocalDateTime.ofInstant(
              Instant.ofEpochMilli(((Number) value).longValue()), ZoneOffset.UTC);
      case BYTE_STRING ->
          value instanceof byte[] ? value : Base64.getMimeDecoder().decode(value.toString());
      case ARRAY ->
          ((List<?>) value)
              .stream()
                  .map(
                      item ->
                          item instanceof TypedValue typed
                              ? fromWire(typed.type, typed.componentType, typed.value)
                              : fromWire(
                                  requireNonNullElse(element, ColumnMetaData.Rep.OBJECT),
                                  null,
                                  item))
                  .toArray();
      case DOUBLE, PRIMITIVE_DOUBLE -> Double.valueOf(value.toString());
      case FLOAT, PRIMITIVE_FLOAT -> Float.valueOf(value.toString());
      default -> value;
    };
  }
}
