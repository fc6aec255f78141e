package org.hornbridge.postgres;

import java.sql.Array;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.OffsetTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import org.hornbridge.catalog.StoredColumn;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.value.Conversions;
import org.hornbridge.value.JavaValues;
import org.hornbridge.value.RowSink;
import org.hornbridge.value.Type;
import org.hornbridge.value.TypeKind;
import org.hornbridge.value.Values;
import org.jspecify.annotations.Nullable;

/** Converts PostgreSQL's types and values to those of rules. */
final class PostgresTypes {
  /** The types that PostgreSQL compares as rules do, given a deterministic collation. */
  private static final Set<String> PLAIN =
      Set.of(
          "bool",
          "int2",
          "int4",
          "int8",
          "numeric",
          "float8",
          "text",
          "varchar",
          "bytea",
          "date",
          "time",
          "timestamp",
          "timestamptz",
          "uuid");

  /** What a type modifier adds to a length. */
  private static final int MODIFIER_OFFSET = 4;

  private PostgresTypes() {}

  /**
   * {@code base} is the type inside any domains and {@code depth} levels of arrays, and {@code
   * modifier} is its type modifier from the catalog.
   */
  static StoredColumn column(
      String name,
      String declared,
      String base,
      String baseSql,
      int modifier,
      int depth,
      boolean deterministic) {
    Type element = type(base, modifier);
    Type type = element == null || depth > 1 ? null : depth == 1 ? Type.listOf(element) : element;
    return new StoredColumn(
        name,
        type,
        declared,
        depth == 0 && deterministic && PLAIN.contains(base),
        type == null ? null : new PostgresColumnStorage(declared, base, baseSql, modifier, type));
  }

  /** The precision in the modifier of a numeric. */
  static int precision(int modifier) {
    return (modifier - MODIFIER_OFFSET) >> 16;
  }

  /** The scale in the modifier of a numeric, which is a signed number of 11 bits. */
  static int scale(int modifier) {
    return (modifier - MODIFIER_OFFSET) << 21 >> 21;
  }

  private static @Nullable Type type(String name, int modifier) {
    int length = modifier < 0 ? Type.UNSPECIFIED : modifier - MODIFIER_OFFSET;
    int digits = modifier < 0 ? 6 : modifier;
    return switch (name) {
      case "bool" -> Type.BOOLEAN;
      case "int2" -> Type.of(TypeKind.SMALLINT);
      case "int4" -> Type.INTEGER;
      case "int8" -> Type.BIGINT;
      // A scale may be negative, or larger than the precision.
      case "numeric" ->
          modifier < 0 || scale(modifier) < 0 || scale(modifier) > precision(modifier)
              ? Type.DECIMAL
              : Type.decimal(precision(modifier), scale(modifier));
      case "float4" -> Type.of(TypeKind.REAL);
      case "float8" -> Type.DOUBLE;
      case "bpchar" -> Type.of(TypeKind.CHAR, length);
      case "varchar" -> Type.of(TypeKind.VARCHAR, length);
      case "text", "name", "citext", "enum", "json", "jsonb" -> Type.TEXT;
      case "bytea" -> Type.BINARY;
      case "date" -> Type.DATE;
      case "time" -> Type.of(TypeKind.TIME, digits);
      case "timetz" -> Type.of(TypeKind.TIME_TZ, digits);
      case "timestamp" -> Type.of(TypeKind.TIMESTAMP, digits);
      case "timestamptz" -> Type.of(TypeKind.TIMESTAMP_TZ, digits);
      case "uuid" -> Type.UUID;
      default -> null;
    };
  }

  /** Puts a row, whose columns are at {@code positions}, into a sink. */
  static void emit(ResultSet row, int[] positions, List<Type> types, RowSink sink)
      throws SQLException {
    for (int column = 0; column < types.size(); column++) {
      long number = types.get(column).kind().isInteger() ? row.getLong(positions[column]) : 0;
      if (number != 0) {
        sink.putInteger(column, number);
      } else {
        sink.put(column, readValue(row, positions[column], types.get(column)));
      }
    }
    sink.endRow();
  }

  /** Reads a column that has the type's {@code typeName}. */
  static @Nullable Object readValue(ResultSet row, int column, Type type) throws SQLException {
    Object value =
        switch (type.kind()) {
          case BOOLEAN -> row.getBoolean(column);
          case TINYINT, SMALLINT, INTEGER, BIGINT -> row.getLong(column);
          case DECIMAL -> decimal(row.getString(column), type);
          case REAL, DOUBLE -> Values.normaliseZero(row.getDouble(column));
          case BINARY -> JavaValues.fromJava(row.getBytes(column));
          case DATE, TIME, TIMESTAMP, TIMESTAMP_TZ ->
              PostgresTimes.parse(row.getString(column), type);
          case TIME_TZ -> zonedTime(row, column, type);
          case UUID -> row.getObject(column);
          case LIST -> list(row.getArray(column), type.element());
          case CHAR, VARCHAR, NULL, ANY -> row.getString(column);
        };
    return row.wasNull() ? null : value;
  }

  /**
   * The driver's OffsetTime loses the offset of 24:00:00, and its text form may change the offset
   * of any other time.
   */
  private static @Nullable Object zonedTime(ResultSet row, int column, Type type)
      throws SQLException {
    OffsetTime time = row.getObject(column, OffsetTime.class);
    return time != null && PostgresTimes.isEndOfDay(time)
        ? PostgresTimes.parse(row.getString(column), type)
        : time;
  }

  private static @Nullable Object decimal(@Nullable String text, Type type) {
    if (text != null && (text.equals("NaN") || text.endsWith("Infinity"))) {
      throw new DatalogException(
          ErrorKind.BAD_CONVERSION,
          "rules cannot read the numeric " + text,
          "Leave it out in a view, or cast the column to float8 there.");
    }
    return Conversions.convert(text, Type.decimal(Type.MAX_DIGITS, type.scale()));
  }

  private static @Nullable List<@Nullable Object> list(@Nullable Array array, Type element)
      throws SQLException {
    if (array == null) {
      return null;
    }
    List<@Nullable Object> values = new ArrayList<>();
    try (ResultSet elements = array.getResultSet()) {
      if (elements.getMetaData().getColumnType(2) == java.sql.Types.ARRAY) {
        throw new DatalogException(
            ErrorKind.UNSUPPORTED,
            "rules cannot read an array of more than one dimension",
            "Flatten it in a view.");
      }
      while (elements.next()) {
        values.add(readValue(elements, 2, element));
      }
    }
    return Values.list(values);
  }
}
