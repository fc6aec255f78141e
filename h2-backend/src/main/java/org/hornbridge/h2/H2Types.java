package org.hornbridge.h2;

import java.math.BigDecimal;
import java.time.Year;
import java.time.temporal.ChronoField;
import java.time.temporal.Temporal;
import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;
import org.apache.calcite.avatica.util.ByteString;
import org.h2.engine.CastDataProvider;
import org.h2.engine.Database;
import org.h2.engine.Session;
import org.h2.engine.SessionLocal;
import org.h2.jdbc.JdbcConnection;
import org.h2.result.Row;
import org.h2.table.Column;
import org.h2.util.DateTimeUtils;
import org.h2.util.JSR310Utils;
import org.h2.value.ExtTypeInfoNumeric;
import org.h2.value.TypeInfo;
import org.h2.value.Value;
import org.h2.value.ValueArray;
import org.h2.value.ValueBigint;
import org.h2.value.ValueDecfloat;
import org.h2.value.ValueInteger;
import org.h2.value.ValueToObjectConverter;
import org.h2.value.ValueUuid;
import org.hornbridge.backend.RowCursor;
import org.hornbridge.catalog.StoredColumn;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.value.Conversions;
import org.hornbridge.value.JavaValues;
import org.hornbridge.value.RowSink;
import org.hornbridge.value.TemporalValues;
import org.hornbridge.value.Type;
import org.hornbridge.value.TypeKind;
import org.hornbridge.value.ValueText;
import org.hornbridge.value.Values;
import org.jspecify.annotations.Nullable;

/** Converts between H2's types and values and those of rules. */
final class H2Types {
  /** H2's length for text and binary whose declaration gives none. */
  private static final int UNDECLARED_LENGTH = 1_000_000_000;

  private H2Types() {}

  static StoredColumn column(
      String name, TypeInfo info, boolean plainText, JdbcConnection connection) {
    boolean plain =
        switch (info.getValueType()) {
          case Value.VARCHAR -> plainText;
          case Value.CHAR, Value.VARCHAR_IGNORECASE, Value.CLOB, Value.ENUM, Value.JSON -> false;
          case Value.BINARY, Value.BLOB, Value.REAL, Value.ARRAY -> false;
          default -> true;
        };
    Type type = type(info);
    return new StoredColumn(
        name,
        type,
        info.getDeclaredTypeName(),
        plain,
        type == null ? null : new H2ColumnStorage(info, type, connection));
  }

  static Column[] columns(List<org.hornbridge.algebra.Column> columns, Database database) {
    return columns.stream()
        .map(
            column ->
                new Column(column.name(), columnType(column.type(), database.getIgnoreCase())))
        .toArray(Column[]::new);
  }

  /** The H2 type of a column for values of {@code type}. It matches {@link H2Syntax#columnType}. */
  static TypeInfo columnType(Type type, boolean ignoresCase) {
    int size = type.precision();
    return switch (type.kind()) {
      case BOOLEAN -> TypeInfo.TYPE_BOOLEAN;
      case TINYINT -> TypeInfo.TYPE_TINYINT;
      case SMALLINT -> TypeInfo.TYPE_SMALLINT;
      case INTEGER -> TypeInfo.TYPE_INTEGER;
      case BIGINT -> TypeInfo.TYPE_BIGINT;
      case DECIMAL ->
          type.scale() == Type.UNSPECIFIED
              ? TypeInfo.TYPE_DECFLOAT
              : TypeInfo.getTypeInfo(Value.NUMERIC, size, type.scale(), ExtTypeInfoNumeric.DECIMAL);
      case REAL -> TypeInfo.TYPE_REAL;
      case DOUBLE -> TypeInfo.TYPE_DOUBLE;
      case CHAR -> TypeInfo.getTypeInfo(Value.CHAR, size, 0, null);
      case VARCHAR, NULL, ANY ->
          TypeInfo.getTypeInfo(
              ignoresCase ? Value.VARCHAR_IGNORECASE : Value.VARCHAR, size, 0, null);
      case BINARY -> TypeInfo.getTypeInfo(Value.VARBINARY, size, 0, null);
      case DATE -> TypeInfo.TYPE_DATE;
      case TIME -> TypeInfo.getTypeInfo(Value.TIME, -1, size, null);
      case TIME_TZ -> TypeInfo.getTypeInfo(Value.TIME_TZ, -1, size, null);
      case TIMESTAMP -> TypeInfo.getTypeInfo(Value.TIMESTAMP, -1, size, null);
      case TIMESTAMP_TZ -> TypeInfo.getTypeInfo(Value.TIMESTAMP_TZ, -1, size, null);
      case UUID -> TypeInfo.TYPE_UUID;
      case LIST ->
          TypeInfo.getTypeInfo(Value.ARRAY, -1, 0, columnType(type.element(), ignoresCase));
    };
  }

  private static @Nullable Type type(TypeInfo info) {
    int length =
        info.getPrecision() >= UNDECLARED_LENGTH ? Type.UNSPECIFIED : (int) info.getPrecision();
    return switch (info.getValueType()) {
      case Value.NULL -> Type.NULL;
      case Value.BOOLEAN -> Type.BOOLEAN;
      case Value.TINYINT -> Type.of(TypeKind.TINYINT);
      case Value.SMALLINT -> Type.of(TypeKind.SMALLINT);
      case Value.INTEGER -> Type.INTEGER;
      case Value.BIGINT -> Type.BIGINT;
      case Value.NUMERIC -> numeric(length, info.getScale());
      case Value.DECFLOAT -> Type.DECIMAL;
      case Value.REAL -> Type.of(TypeKind.REAL);
      case Value.DOUBLE -> Type.DOUBLE;
      case Value.CHAR -> Type.of(TypeKind.CHAR, length);
      case Value.VARCHAR, Value.VARCHAR_IGNORECASE -> Type.of(TypeKind.VARCHAR, length);
      case Value.CLOB, Value.ENUM, Value.JSON -> Type.TEXT;
      case Value.BINARY, Value.VARBINARY, Value.BLOB -> Type.of(TypeKind.BINARY, length);
      case Value.DATE -> Type.DATE;
      case Value.TIME -> Type.of(TypeKind.TIME, info.getScale());
      case Value.TIME_TZ -> Type.of(TypeKind.TIME_TZ, info.getScale());
      case Value.TIMESTAMP -> Type.of(TypeKind.TIMESTAMP, info.getScale());
      case Value.TIMESTAMP_TZ -> Type.of(TypeKind.TIMESTAMP_TZ, info.getScale());
      case Value.UUID -> Type.UUID;
      case Value.ARRAY -> listOf(type((TypeInfo) info.getExtTypeInfo()));
      default -> null;
    };
  }

  /** H2 gives a huge scale to a result whose scale it does not know. */
  private static Type numeric(int precision, int scale) {
    return scale >= Type.MAX_DIGITS / 2
        ? Type.DECIMAL
        : Type.decimal(Math.max(precision, scale), scale);
  }

  /** Puts a row, which starts at {@code first} among {@code values}, into a sink. */
  static void emit(
      Value[] values, int first, List<Type> types, RowSink sink, CastDataProvider provider) {
    for (int column = 0; column < types.size(); column++) {
      emit(values[first + column], column, types.get(column), sink, provider);
    }
    sink.endRow();
  }

  static void emit(Value value, int column, Type type, RowSink sink, CastDataProvider provider) {
    if (value instanceof ValueInteger number && type.kind().isInteger()) {
      sink.putInteger(column, number.getInt());
    } else if (value instanceof ValueBigint number && type.kind().isInteger()) {
      sink.putInteger(column, number.getLong());
    } else {
      sink.put(column, fromH2(value, type, provider));
    }
  }

  static @Nullable Object fromH2(Value value, Type type, CastDataProvider provider) {
    if (value.getValueType() == Value.NULL) {
      return null;
    }
    return switch (type.kind()) {
      case BOOLEAN -> value.getBoolean();
      case TINYINT, SMALLINT, INTEGER, BIGINT -> value.getLong();
      case DECIMAL -> decimal(value, type);
      case REAL ->
          // A scratch table holds it as a double.
          Conversions.fromFloat(
              value.getValueType() == Value.DOUBLE
                  ? Conversions.toFloat(value.getDouble())
                  : value.getFloat());
      case DOUBLE -> Values.normaliseZero(value.getDouble());
      case CHAR -> Conversions.convert(value.getString(), type);
      case BINARY -> new ByteString(value.getBytesNoCopy());
      case DATE -> checkDateRange(JSR310Utils.valueToLocalDate(value, provider), value, provider);
      case TIME -> JSR310Utils.valueToLocalTime(value, provider);
      case TIME_TZ -> JSR310Utils.valueToOffsetTime(value, provider);
      case TIMESTAMP ->
          checkDateRange(JSR310Utils.valueToLocalDateTime(value, provider), value, provider);
      case TIMESTAMP_TZ ->
          checkDateRange(JSR310Utils.valueToOffsetDateTime(value, provider), value, provider);
      case UUID -> ((ValueUuid) value).getUuid();
      case LIST ->
          Stream.of(((ValueArray) value).getList())
              .map(v -> fromH2(v, type.element(), provider))
              .toList();
      case VARCHAR, NULL, ANY -> value.getString();
    };
  }

  private static @Nullable Object decimal(Value value, Type type) {
    if (value instanceof ValueDecfloat number && !number.isFinite()) {
      throw unreadable("the DECFLOAT " + value.getString());
    }
    BigDecimal number = value.getBigDecimal();
    Type wide = Type.decimal(Type.MAX_DIGITS, type.scale());
    return type.scale() != Type.UNSPECIFIED && number.scale() > type.scale()
        ? Conversions.convertExactly(number, wide)
        : Conversions.fitDecimal(number, wide);
  }

  /**
   * Refuses dates outside our range. H2's range is a year longer than Java's at each end, and H2
   * converts the days of those years to Java's first or last day.
   */
  private static Object checkDateRange(Temporal time, Value value, CastDataProvider provider) {
    if (Math.abs(time.get(ChronoField.YEAR)) == Year.MAX_VALUE
        && (TemporalValues.infinitySign(time) != 0
            || Math.abs(
                    DateTimeUtils.yearFromDateValue(
                        DateTimeUtils.dateAndTimeFromValue(value, provider)[0]))
                > Year.MAX_VALUE)) {
      throw unreadable("the date " + value.getString());
    }
    return time;
  }

  private static DatalogException unreadable(String what) {
    return new DatalogException(
        ErrorKind.OVERFLOW, "rules cannot read " + what, "Leave it out, or convert it, in a view.");
  }

  private static @Nullable Type listOf(@Nullable Type element) {
    return element == null ? null : Type.listOf(element);
  }

  static Value toH2(@Nullable Object value, Session session) {
    if (value instanceof Long number && number == number.intValue()) {
      return ValueInteger.get(number.intValue());
    }
    return ValueToObjectConverter.objectToValue(
        session, JavaValues.toJava(value, Type.ANY), Value.UNKNOWN);
  }

  /**
   * Converts a value for a table of computed rows, and fails if the column could not hold it
   * unchanged.
   */
  static @Nullable Object toColumn(@Nullable Object value, Type type) {
    checkRepresentable(value, type);
    return JavaValues.toColumn(value, type);
  }

  /**
   * H2 refuses a value that is too long for its column, but silently rounds one that is too
   * precise.
   */
  private static void checkRepresentable(@Nullable Object value, Type type) {
    if (value instanceof List<?> list && type.kind() == TypeKind.LIST) {
      list.forEach(element -> checkRepresentable(element, type.element()));
    } else if (value instanceof BigDecimal number
        && type.kind() == TypeKind.DECIMAL
        && number.scale() > type.scale()) {
      Conversions.convertExactly(number, type);
    } else if (value instanceof Temporal
        && type.kind() != TypeKind.ANY
        && (TemporalValues.infinitySign(value) != 0
            || !value.equals(TemporalValues.truncate(value, type.precision())))) {
      throw new DatalogException(
          ErrorKind.INEXACT,
          "H2's "
              + columnType(type, false).getTraceSQL()
              + " cannot hold "
              + ValueText.brief(value));
    }
  }

  /** The cursor's current row, for a virtual table with these columns. */
  static Row toRow(RowCursor cursor, Type[] types, Column[] columns, SessionLocal session) {
    Value[] values = new Value[types.length];
    for (int i = 0; i < values.length; i++) {
      int number = types[i].kind().isInteger() ? cursor.getInt(i) : RowCursor.NOT_INT;
      int target = columns[i].getType().getValueType();
      if (number != RowCursor.NOT_INT && target == Value.INTEGER) {
        values[i] = ValueInteger.get(number);
      } else if (number != RowCursor.NOT_INT && target == Value.BIGINT) {
        values[i] = ValueBigint.get(number);
      } else {
        values[i] =
            ValueToObjectConverter.objectToValue(
                    session, toColumn(cursor.get(i), types[i]), Value.UNKNOWN)
                .convertForAssignTo(columns[i].getType(), session, columns[i]);
      }
    }
    return Row.get(values, 1);
  }

  /** The approximate size in the heap of such a row. */
  static long rowBytes(int width) {
    return 64 + 32L * width;
  }
}
