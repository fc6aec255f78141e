package org.hornbridge.jdbc;

import java.math.BigDecimal;
import java.sql.Array;
import java.sql.Date;
import java.sql.JDBCType;
import java.sql.ResultSetMetaData;
import java.sql.Time;
import java.sql.Timestamp;
import java.time.OffsetDateTime;
import java.time.OffsetTime;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.apache.calcite.avatica.AvaticaParameter;
import org.apache.calcite.avatica.ColumnMetaData;
import org.apache.calcite.avatica.Meta;
import org.hornbridge.algebra.Column;
import org.hornbridge.value.Type;
import org.hornbridge.value.TypeKind;

/** Describes our types to JDBC as H2 describes the same ones. */
public final class JdbcTypes {
  private static final int MAX_LENGTH = 1_000_000_000;

  private record TypeInfo(JDBCType code, Class<?> javaClass, int precision, int displaySize) {}

  private JdbcTypes() {}

  static Meta.Signature signature(List<ColumnMetaData> columns, List<AvaticaParameter> parameters) {
    return new Meta.Signature(
        columns, "", parameters, Map.of(), Meta.CursorFactory.ARRAY, Meta.StatementType.SELECT);
  }

  static ColumnMetaData column(int ordinal, Column column, String table) {
    Type type = column.type();
    TypeInfo info = typeInfo(type);
    return new ColumnMetaData(
        ordinal,
        false,
        true,
        true,
        false,
        ResultSetMetaData.columnNullable,
        type.kind().isNumber(),
        info.displaySize,
        column.name(),
        column.name(),
        "",
        info.precision,
        scale(type),
        table,
        "",
        avaticaType(type),
        true,
        false,
        false,
        info.javaClass.getName());
  }

  static AvaticaParameter parameter(Type expected) {
    Type type = expected.isNull() ? Type.ANY : expected;
    TypeInfo info = typeInfo(type);
    return new AvaticaParameter(
        type.kind().isNumber(),
        info.precision,
        scale(type),
        code(type),
        name(type),
        info.javaClass.getName(),
        "?");
  }

  public static int code(Type type) {
    return typeInfo(type).code.getVendorTypeNumber();
  }

  static String name(Type type) {
    return switch (type.kind()) {
      case DECIMAL -> type.scale() == Type.UNSPECIFIED ? "DECFLOAT" : "DECIMAL";
      case DOUBLE -> "DOUBLE PRECISION";
      case CHAR -> "CHARACTER";
      case VARCHAR -> "CHARACTER VARYING";
      case BINARY -> "BINARY VARYING";
      case LIST -> name(type.element()) + " ARRAY";
      default -> type.sqlName();
    };
  }

  private static ColumnMetaData.AvaticaType avaticaType(Type type) {
    return type.kind() == TypeKind.LIST
        ? ColumnMetaData.array(avaticaType(type.element()), name(type), ColumnMetaData.Rep.ARRAY)
        : ColumnMetaData.scalar(code(type), name(type), ColumnMetaData.Rep.OBJECT);
  }

  private static int scale(Type type) {
    return Math.max(0, type.kind().isTemporal() ? type.precision() : type.scale());
  }

  private static TypeInfo typeInfo(Type type) {
    int length = type.precision() == Type.UNSPECIFIED ? MAX_LENGTH : type.precision();
    int fraction = type.precision() > 0 ? type.precision() + 1 : 0;
    return switch (type.kind()) {
      case NULL -> new TypeInfo(JDBCType.NULL, Void.class, 1, 4);
      case BOOLEAN -> new TypeInfo(JDBCType.BOOLEAN, Boolean.class, 1, 5);
      case TINYINT -> new TypeInfo(JDBCType.TINYINT, Integer.class, 8, 4);
      case SMALLINT -> new TypeInfo(JDBCType.SMALLINT, Integer.class, 16, 6);
      case INTEGER -> new TypeInfo(JDBCType.INTEGER, Integer.class, 32, 11);
      case BIGINT -> new TypeInfo(JDBCType.BIGINT, Long.class, 64, 20);
      case DECIMAL ->
          type.scale() == Type.UNSPECIFIED
              ? new TypeInfo(
                  JDBCType.NUMERIC, BigDecimal.class, Type.MAX_DIGITS, Type.MAX_DIGITS + 12)
              : new TypeInfo(JDBCType.DECIMAL, BigDecimal.class, length, length + 2);
      case REAL -> new TypeInfo(JDBCType.REAL, Float.class, 24, 15);
      case DOUBLE -> new TypeInfo(JDBCType.DOUBLE, Double.class, 53, 24);
      case CHAR -> new TypeInfo(JDBCType.CHAR, String.class, length, length);
      case VARCHAR -> new TypeInfo(JDBCType.VARCHAR, String.class, length, length);
      case BINARY -> new TypeInfo(JDBCType.VARBINARY, byte[].class, length, 2 * length);
      case DATE -> fixedWidth(JDBCType.DATE, Date.class, 10);
      case TIME -> fixedWidth(JDBCType.TIME, Time.class, 8 + fraction);
      case TIME_TZ -> fixedWidth(JDBCType.TIME_WITH_TIMEZONE, OffsetTime.class, 14 + fraction);
      case TIMESTAMP -> fixedWidth(JDBCType.TIMESTAMP, Timestamp.class, 19 + fraction);
      case TIMESTAMP_TZ ->
          fixedWidth(JDBCType.TIMESTAMP_WITH_TIMEZONE, OffsetDateTime.class, 25 + fraction);
      case UUID -> new TypeInfo(JDBCType.BINARY, UUID.class, 16, 36);
      case LIST -> new TypeInfo(JDBCType.ARRAY, Array.class, 65_536, -1);
      case ANY -> new TypeInfo(JDBCType.JAVA_OBJECT, Object.class, MAX_LENGTH, MAX_LENGTH);
    };
  }

  private static TypeInfo fixedWidth(JDBCType code, Class<?> javaClass, int width) {
    return new TypeInfo(code, javaClass, width, width);
  }
}
