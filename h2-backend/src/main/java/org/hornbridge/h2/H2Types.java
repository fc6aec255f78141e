package org.hornbridge.h2;

import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;
import org.apache.calcite.avatica.util.ByteString;
import org.h2.engine.CastDataProvider;
import org.h2.engine.Session;
import org.h2.engine.SessionLocal;
import org.h2.jdbc.JdbcConnection;
import org.h2.util.JSR310Utils;
import org.h2.value.CompareMode;
import org.h2.value.TypeInfo;
import org.h2.value.Value;
import org.h2.value.ValueArray;
import org.h2.value.ValueToObjectConverter;
import org.h2.value.ValueUuid;
import org.hornbridge.backend.BackendException;
import org.hornbridge.catalog.StoredColumn;
import org.hornbridge.value.Conversions;
import org.hornbridge.value.JavaValues;
import org.hornbridge.value.Kind;
import org.hornbridge.value.RowSink;
import org.hornbridge.value.Type;
import org.hornbridge.value.Values;
import org.jspecify.annotations.Nullable;

/** How rules see H2's types and values. */
final class H2Types {
  /** H2's length for text and binary whose declaration gives none. */
  private static final int UNDECLARED_LENGTH = 1_000_000_000;

  private H2Types() {}

  static StoredColumn column(String name, TypeInfo info, boolean plainText) {
    boolean plain =
        switch (info.getValueType()) {
          case Value.VARCHAR -> plainText;
          case Value.CHAR, Value.VARCHAR_IGNORECASE, Value.CLOB, Value.ENUM, Value.JSON -> false;
          case Value.BINARY, Value.BLOB, Value.REAL, Value.ARRAY -> false;
          default -> true;
        };
    return new StoredColumn(name, type(info), info.getDeclaredTypeName(), plain);
  }

  /** Whether two texts are equal in this database only if they have the same characters. */
  static boolean comparesTextPlainly(JdbcConnection connection) {
    if (connection.getMode().treatEmptyStringsAsNull) {
      return false;
    }
    if (connection.getSession() instanceof SessionLocal session) {
      return session.getDatabase().getCompareMode().getName().equals(CompareMode.OFF);
    }
    String query = "SELECT SETTING_VALUE FROM INFORMATION_SCHEMA.SETTINGS WHERE SETTING_NAME = ?";
    try (PreparedStatement statement = connection.prepareStatement(query)) {
      statement.setString(1, "COLLATION");
      try (ResultSet setting = statement.executeQuery()) {
        return !setting.next() || setting.getString(1).equals(CompareMode.OFF);
      }
    } catch (SQLException e) {
      throw new BackendException(e);
    }
  }

  private static @Nullable Type type(TypeInfo info) {
    int length = info.getPrecision() >= UNDECLARED_LENGTH ? Type.OPEN : (int) info.getPrecision();
    return switch (info.getValueType()) {
      case Value.NULL -> Type.NULL;
      case Value.BOOLEAN -> Type.BOOLEAN;
      case Value.TINYINT -> Type.of(Kind.TINYINT);
      case Value.SMALLINT -> Type.of(Kind.SMALLINT);
      case Value.INTEGER -> Type.INTEGER;
      case Value.BIGINT -> Type.BIGINT;
      case Value.NUMERIC -> numeric(length, info.getScale());
      case Value.DECFLOAT -> Type.DECIMAL;
      case Value.REAL -> Type.of(Kind.REAL);
      case Value.DOUBLE -> Type.DOUBLE;
      case Value.CHAR -> Type.of(Kind.CHAR, length);
      case Value.VARCHAR, Value.VARCHAR_IGNORECASE -> Type.of(Kind.VARCHAR, length);
      case Value.CLOB, Value.ENUM, Value.JSON -> Type.TEXT;
      case Value.BINARY, Value.VARBINARY, Value.BLOB -> Type.of(Kind.BINARY, length);
      case Value.DATE -> Type.DATE;
      case Value.TIME -> Type.of(Kind.TIME, info.getScale());
      case Value.TIME_TZ -> Type.of(Kind.TIME_TZ, info.getScale());
      case Value.TIMESTAMP -> Type.of(Kind.TIMESTAMP, info.getScale());
      case Value.TIMESTAMP_TZ -> Type.of(Kind.TIMESTAMP_TZ, info.getScale());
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
  static void deliver(
      Value[] values, int first, List<Type> types, RowSink sink, CastDataProvider provider) {
    for (int column = 0; column < types.size(); column++) {
      deliver(values[first + column], column, types.get(column), sink, provider);
    }
    sink.endRow();
  }

  static void deliver(Value value, int column, Type type, RowSink sink, CastDataProvider provider) {
    if (value instanceof org.h2.value.ValueInteger number && type.kind().isInteger()) {
      sink.putInteger(column, number.getInt());
    } else if (value instanceof org.h2.value.ValueBigint number && type.kind().isInteger()) {
      sink.putInteger(column, number.getLong());
    } else {
      sink.put(column, value(value, type, provider));
    }
  }

  static @Nullable Object value(Value value, Type type, CastDataProvider provider) {
    if (value.getValueType() == Value.NULL) {
      return null;
    }
    return switch (type.kind()) {
      case BOOLEAN -> value.getBoolean();
      case TINYINT, SMALLINT, INTEGER, BIGINT -> value.getLong();
      case DECIMAL ->
          Conversions.fit(value.getBigDecimal(), Type.decimal(Type.MAX_DIGITS, type.scale()));
      case REAL -> Conversions.real(value.getFloat());
      case DOUBLE -> Values.floating(value.getDouble());
      case CHAR -> Conversions.convert(value.getString(), type);
      case BINARY -> new ByteString(value.getBytesNoCopy());
      case DATE -> JSR310Utils.valueToLocalDate(value, provider);
      case TIME -> JSR310Utils.valueToLocalTime(value, provider);
      case TIME_TZ -> JSR310Utils.valueToOffsetTime(value, provider);
      case TIMESTAMP -> JSR310Utils.valueToLocalDateTime(value, provider);
      case TIMESTAMP_TZ -> JSR310Utils.valueToOffsetDateTime(value, provider);
      case UUID -> ((ValueUuid) value).getUuid();
      case LIST ->
          Stream.of(((ValueArray) value).getList())
              .map(v -> value(v, type.element(), provider))
              .toList();
      case VARCHAR, NULL, ANY -> value.getString();
    };
  }

  private static @Nullable Type listOf(@Nullable Type element) {
    return element == null ? null : Type.listOf(element);
  }

  static Value toH2(@Nullable Object value, Session session) {
    if (value instanceof Long number && number == number.intValue()) {
      return org.h2.value.ValueInteger.get(number.intValue());
    }
    return ValueToObjectConverter.objectToValue(
        session, JavaValues.toJava(value, Type.ANY), Value.UNKNOWN);
  }
}
