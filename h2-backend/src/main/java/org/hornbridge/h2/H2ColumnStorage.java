package org.hornbridge.h2;

import java.util.List;
import org.h2.api.ErrorCode;
import org.h2.jdbc.JdbcConnection;
import org.h2.message.DbException;
import org.h2.value.TypeInfo;
import org.h2.value.Value;
import org.hornbridge.catalog.ColumnStorage;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.value.Conversions;
import org.hornbridge.value.JavaValues;
import org.hornbridge.value.Type;
import org.hornbridge.value.TypeKind;
import org.hornbridge.value.ValueText;

/**
 * Describes how an H2 column stores values. It predicts the stored value with H2's own conversion
 * code, which runs in this process even for a server.
 *
 * @param type the column's type in rules
 */
record H2ColumnStorage(TypeInfo declared, Type type, JdbcConnection connection)
    implements ColumnStorage {
  @Override
  public Type transferType() {
    return transferType(type);
  }

  private static Type transferType(Type type) {
    TypeKind kind = type.kind();
    return switch (kind) {
      case LIST -> Type.listOf(transferType(type.element()));
      case CHAR, VARCHAR -> Type.TEXT;
      case REAL -> Type.DOUBLE;
      case BINARY, DECIMAL -> Type.of(kind);
      case TIME, TIME_TZ, TIMESTAMP, TIMESTAMP_TZ -> Type.of(kind, Type.TIME.precision());
      default -> type;
    };
  }

  @Override
  public Stored coerce(Object value) {
    try {
      Object sent = isJson() ? Conversions.convert(value, asBytes(type)) : value;
      if (elementValueType() == Value.REAL) {
        sent = JavaValues.toJava(Conversions.convert(value, type), type);
      }
      Value given = H2Types.toH2(sent, connection.getSession());
      Value stored = given.convertForAssignTo(declared, connection, "");
      return new Stored(
          H2Types.fromH2(stored, type, connection),
          H2Types.fromH2(stored, transferType(), connection));
    } catch (DbException e) {
      boolean tooLong = e.getErrorCode() == ErrorCode.VALUE_TOO_LONG_2;
      boolean number = type.innermost().kind().isNumber();
      throw new DatalogException(
          number ? ErrorKind.OVERFLOW : tooLong ? ErrorKind.TOO_LONG : ErrorKind.BAD_CONVERSION,
          ValueText.brief(value)
              + (number
                  ? " is out of range for "
                  : tooLong ? " is too long for " : " is not a valid ")
              + declared.getTraceSQL());
    }
  }

  @Override
  public boolean parsesText() {
    return isJson() || elementValueType() == Value.ENUM;
  }

  /** Text would become a JSON string, but bytes are parsed. */
  @Override
  public String assignmentSql(String value) {
    return isJson() ? cast(cast(value, "VARBINARY"), "JSON") : value;
  }

  @Override
  public String readSql(String column) {
    return switch (elementValueType()) {
      case Value.CHAR, Value.VARCHAR_IGNORECASE, Value.CLOB, Value.ENUM, Value.JSON ->
          cast(column, "VARCHAR_CASESENSITIVE");
      case Value.BINARY, Value.BLOB -> cast(column, "VARBINARY");
      case Value.REAL -> cast(column, "DOUBLE PRECISION");
      default -> column;
    };
  }

  /** Text is also compared as bytes, because no collation applies to those. */
  @Override
  public List<String> equalityKeysSql(String value) {
    return type.innermost().kind().isText()
        ? List.of(value, cast(value, "VARBINARY"))
        : List.of(value);
  }

  @Override
  public String indexConditionSql(String column, String value) {
    return column
        + " IS NOT DISTINCT FROM "
        + (elementValueType() == Value.REAL ? cast(value, "REAL") : assignmentSql(value));
  }

  private boolean isJson() {
    return elementValueType() == Value.JSON;
  }

  /** H2's code for the column's type, or for the innermost element type if it is an array. */
  private int elementValueType() {
    TypeInfo element = declared;
    while (element.getValueType() == Value.ARRAY) {
      element = (TypeInfo) element.getExtTypeInfo();
    }
    return element.getValueType();
  }

  /** Casts a value, or the elements of an array that is nested as the column's are. */
  private String cast(String value, String element) {
    StringBuilder name = new StringBuilder(element);
    for (Type each = type; each.kind() == TypeKind.LIST; each = each.element()) {
      name.append(" ARRAY");
    }
    return "CAST(" + value + " AS " + name + ")";
  }

  private static Type asBytes(Type type) {
    return type.kind() == TypeKind.LIST ? Type.listOf(asBytes(type.element())) : Type.BINARY;
  }
}
