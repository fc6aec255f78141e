package org.hornbridge.cli.server;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.collectingAndThen;
import static java.util.stream.Collectors.toList;

import com.google.common.collect.ObjectArrays;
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
import java.util.Objects;
import java.util.Set;
import org.apache.calcite.avatica.ColumnMetaData;
import org.apache.calcite.avatica.SqlType;
import org.apache.calcite.avatica.proto.Common;
import org.apache.calcite.avatica.remote.TypedValue;
import org.hornbridge.bridge.MetaDataCopy;
import org.jspecify.annotations.Nullable;

/**
 * Converts between JDBC's values and those of Avatica's protocol. Types that the protocol lacks are
 * sent as text.
 */
final class WireTypes {
  private static final long NANOS_PER_MILLI = 1_000_000;
  private static final int MILLI_DIGITS = 3;
  private static final int MAX_NUMERIC_SCALE = 1000;
  private static final int MAX_YEAR = 9999;

  /** The client pads a CHAR to its display size, which is huge if no length was declared. */
  private static final int MAX_PADDED = 10 << 20;

  /** PostgreSQL gives these the JDBC codes of types that cannot hold their values. */
  private static final Set<String> MISLABELLED = Set.of("timestamptz", "timetz", "money");

  private static final Set<String> NOT_FINITE = Set.of("NaN", "Infinity", "-Infinity");
  private static final Set<SqlType> SUPPORTED_TYPES =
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
  private static final Map<String, SqlType> ARRAY_ELEMENT_TYPES =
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

  /** A value that the protocol cannot carry in its column's type. */
  record Unrepresentable(String text) {}

  private WireTypes() {}

  static List<ColumnMetaData> columns(@Nullable ResultSetMetaData metaData) throws SQLException {
    List<ColumnMetaData> columns = new ArrayList<>();
    for (int i = 1; metaData != null && i <= metaData.getColumnCount(); i++) {
      ColumnMetaData.AvaticaType type = type(metaData, i);
      String javaClass =
          type.id == metaData.getColumnType(i)
              ? metaData.getColumnClassName(i)
              : SqlType.valueOf(type.id).boxedClass().getName();
      columns.add(forClient(MetaDataCopy.column(metaData, i, type, javaClass)));
    }
    return columns;
  }

  /** Changes what would make Avatica's client misread a value. */
  private static ColumnMetaData forClient(ColumnMetaData column) {
    Common.ColumnMetaData.Builder changed = column.toProto().toBuilder();
    switch (SqlType.valueOf(column.type.id)) {
      // It gives null for an unsigned number, such as an oid.
      case BIGINT -> changed.setSigned(true);
      // It prints as many digits of a second as the precision.
      case TIME, TIMESTAMP -> changed.setPrecision(Math.min(column.scale, MILLI_DIGITS));
      // PostgreSQL's driver reports a negative scale as a huge one.
      case DECIMAL ->
          changed.setScale(
              column.type.name.equals("numeric") && column.scale > MAX_NUMERIC_SCALE
                  ? 0
                  : column.scale);
      default -> {
        return column;
      }
    }
    return ColumnMetaData.fromProto(changed.build());
  }

  /** The same column, with its values as text. */
  static ColumnMetaData asText(ColumnMetaData column) {
    return ColumnMetaData.fromProto(
        column.toProto().toBuilder()
            .setType(scalar(SqlType.VARCHAR, column.type.name).toProto())
            .setColumnClassName(String.class.getName())
            .build());
  }

  private static ColumnMetaData.AvaticaType type(ResultSetMetaData metaData, int column)
      throws SQLException {
    int code = metaData.getColumnType(column);
    String name = metaData.getColumnTypeName(column);
    if (MISLABELLED.contains(name)
        || (name.equals("bit") && metaData.getPrecision(column) != 1)
        || (code == java.sql.Types.CHAR && metaData.getColumnDisplaySize(column) > MAX_PADDED)) {
      return scalar(SqlType.VARCHAR, name);
    }
    SqlType element = ARRAY_ELEMENT_TYPES.get(name.replaceAll("\\(\\d+\\)", ""));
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
          // A Java object is sent as bytes, since deserialising it would run a client's code.
          case java.sql.Types.BINARY, java.sql.Types.BLOB, java.sql.Types.JAVA_OBJECT ->
              name.equals("UUID") || name.equals("ANY") ? SqlType.VARCHAR : SqlType.VARBINARY;
          default ->
              SUPPORTED_TYPES.stream()
                  .filter(supported -> supported.id == code)
                  .findFirst()
                  .orElse(SqlType.VARCHAR);
        };
    return scalar(type, name);
  }

  private static ColumnMetaData.AvaticaType scalar(SqlType type, String name) {
    return ColumnMetaData.scalar(type.id, name, ColumnMetaData.Rep.of(type.internal));
  }

  /** Whether {@link #toWire} can give an {@link Unrepresentable} for this type. */
  static boolean mayBeUnrepresentable(
      ColumnMetaData.AvaticaType type, ServerSettings.Serialization serialization) {
    return switch (SqlType.valueOf(type.id)) {
      case DECIMAL, DATE, TIME, TIMESTAMP -> true;
      case REAL, DOUBLE, ARRAY -> serialization == ServerSettings.Serialization.JSON;
      default -> false;
    };
  }

  static @Nullable Object toWire(
      ResultSet rows,
      int column,
      ColumnMetaData.AvaticaType type,
      ServerSettings.Serialization serialization)
      throws SQLException {
    Object value =
        switch (SqlType.valueOf(type.id)) {
          case BOOLEAN -> rows.getBoolean(column);
          case TINYINT -> rows.getByte(column);
          case SMALLINT -> rows.getShort(column);
          case INTEGER -> rows.getInt(column);
          case BIGINT -> rows.getLong(column);
          case DECIMAL -> decimal(rows, column);
          case REAL -> rows.getFloat(column);
          case DOUBLE -> rows.getDouble(column);
          case VARBINARY -> rows.getBytes(column);
          case DATE -> days(rows, column);
          case TIME -> millisOfDay(rows, column);
          case TIMESTAMP -> millis(rows, column);
          case ARRAY -> arrayToList(rows.getArray(column));
          default -> rows.getString(column);
        };
    if (rows.wasNull()) {
      return null;
    }
    return serialization == ServerSettings.Serialization.JSON && !isFinite(value)
        ? new Unrepresentable(rows.getString(column))
        : value;
  }

  private static boolean isFinite(@Nullable Object value) {
    if (value instanceof List<?> list) {
      return list.stream().allMatch(WireTypes::isFinite);
    }
    return !(value instanceof Double || value instanceof Float)
        || Double.isFinite(((Number) value).doubleValue());
  }

  private static @Nullable List<Object> arrayToList(@Nullable Array array) throws SQLException {
    return array == null ? null : Arrays.asList((Object[]) array.getArray());
  }

  private static @Nullable Object decimal(ResultSet rows, int column) throws SQLException {
    String text = rows.getString(column);
    return text != null && NOT_FINITE.contains(text)
        ? new Unrepresentable(text)
        : rows.getBigDecimal(column);
  }

  private static @Nullable Object days(ResultSet rows, int column) throws SQLException {
    LocalDate date = rows.getObject(column, LocalDate.class);
    if (date == null) {
      return null;
    }
    return isRepresentable(date)
        ? (Object) (int) date.toEpochDay()
        : new Unrepresentable(rows.getString(column));
  }

  /** PostgreSQL has the time 24:00:00. */
  private static @Nullable Object millisOfDay(ResultSet rows, int column) throws SQLException {
    LocalTime time = rows.getObject(column, LocalTime.class);
    if (time == null) {
      return null;
    }
    return time.equals(LocalTime.MAX) && rows.getString(column).startsWith("24")
        ? new Unrepresentable(rows.getString(column))
        : (Object) (int) (time.toNanoOfDay() / NANOS_PER_MILLI);
  }

  /** A timestamp as milliseconds since the epoch, with no time zone applied. */
  private static @Nullable Object millis(ResultSet rows, int column) throws SQLException {
    LocalDateTime stamp = rows.getObject(column, LocalDateTime.class);
    if (stamp == null) {
      return null;
    }
    return isRepresentable(stamp.toLocalDate())
        ? (Object) stamp.toInstant(ZoneOffset.UTC).toEpochMilli()
        : new Unrepresentable(rows.getString(column));
  }

  /** The client prints four digits of a year, and no era. */
  private static boolean isRepresentable(LocalDate date) {
    return date.getYear() >= 1 && date.getYear() <= MAX_YEAR;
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
                  .collect(collectingAndThen(toList(), WireTypes::typedArray));
      case DOUBLE, PRIMITIVE_DOUBLE -> Double.valueOf(value.toString());
      case FLOAT, PRIMITIVE_FLOAT -> Float.valueOf(value.toString());
      default -> value;
    };
  }

  /** PostgreSQL's driver takes an array's type from its class. */
  private static Object[] typedArray(List<?> items) {
    List<? extends Class<?>> classes =
        items.stream().filter(Objects::nonNull).map(Object::getClass).distinct().toList();
    Class<?> element = classes.size() == 1 ? classes.get(0) : Object.class;
    return items.toArray(ObjectArrays.newArray(element, 0));
  }
}
