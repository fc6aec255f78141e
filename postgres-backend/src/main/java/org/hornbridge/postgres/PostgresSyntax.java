package org.hornbridge.postgres;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import java.math.BigDecimal;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.time.temporal.Temporal;
import java.util.List;
import java.util.Locale;
import java.util.UUID;
import org.apache.calcite.avatica.util.ByteString;
import org.hornbridge.backend.BackendSqlWriter;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.value.CompoundValue;
import org.hornbridge.value.JavaValues;
import org.hornbridge.value.JsonValue;
import org.hornbridge.value.Type;
import org.hornbridge.value.TypeKind;
import org.hornbridge.value.Types;
import org.hornbridge.value.ValueText;
import org.jspecify.annotations.Nullable;
import org.postgresql.util.PGobject;

/** Writes names, types and values in PostgreSQL's SQL. */
class PostgresSyntax implements BackendSqlWriter {
  static final int MAX_NAME_BYTES = 63;

  private static final int MAX_PRECISION = 1000;
  private static final int MAX_SCALE = 16_383;

  /**
   * The widest type of each kind, so that any two values that rules can compare have one type here.
   */
  @Override
  public @Nullable String typeName(Type type) {
    return switch (type.kind()) {
      case ANY -> null;
      case NULL, BOOLEAN -> "boolean";
      case TINYINT, SMALLINT, INTEGER, BIGINT -> "bigint";
      case DECIMAL -> "numeric";
      case REAL, DOUBLE -> "float8";
      case CHAR, VARCHAR -> "text";
      case BINARY -> "bytea";
      case TIME_TZ -> "timetz";
      case TIMESTAMP_TZ -> "timestamptz";
      case DATE, TIME, TIMESTAMP, UUID -> type.kind().name().toLowerCase(Locale.ROOT);
      case LIST ->
          type.element().kind() == TypeKind.LIST || type.element().kind() == TypeKind.ANY
              ? null
              : typeName(type.element()) + "[]";
    };
  }

  @Override
  public String columnType(Type type) {
    return switch (type.kind()) {
      case ANY, NULL -> "text";
      case TINYINT, SMALLINT -> "smallint";
      case INTEGER, REAL -> type.kind().name().toLowerCase(Locale.ROOT);
      case DECIMAL ->
          type.scale() == Type.UNSPECIFIED || type.scale() > MAX_PRECISION
              ? "numeric"
              : "numeric(" + Math.min(type.precision(), MAX_PRECISION) + ", " + type.scale() + ")";
      case CHAR, VARCHAR ->
          type.precision() < 1
              ? "text"
              : type.sqlName().toLowerCase(Locale.ROOT) + "(" + type.precision() + ")";
      case LIST -> {
        if (type.element().kind() == TypeKind.LIST) {
          throw new DatalogException(
              ErrorKind.UNSUPPORTED, "PostgreSQL has no type for a list of lists");
        }
        yield columnType(type.element()) + "[]";
      }
      default -> requireNonNull(typeName(type));
    };
  }

  @Override
  public boolean hasQuestionMarkOperators() {
    return true;
  }

  @Override
  public String jsonType() {
    return "jsonb";
  }

  @Override
  public String parseJson(String text) {
    return "CAST(" + text + " AS jsonb)";
  }

  @Override
  public boolean canRepresent(@Nullable Object value) {
    if (value instanceof String text) {
      return text.codePoints()
          .noneMatch(c -> c == 0 || Character.getType(c) == Character.SURROGATE);
    }
    if (value instanceof Temporal time) {
      return PostgresTimes.canRepresent(time);
    }
    return value instanceof List<?> list
        ? list.stream().allMatch(this::canRepresent)
        : !(value instanceof BigDecimal number) || number.scale() <= MAX_SCALE;
  }

  /**
   * Text and lists are sent untyped, so that the server converts them to the type that the context
   * needs, such as an enum.
   */
  @Override
  public void bind(PreparedStatement statement, int index, @Nullable Object value, Type type)
      throws SQLException {
    if (value == null
        || value instanceof String
        || value instanceof List<?>
        || value instanceof CompoundValue
        || value instanceof JsonValue) {
      statement.setObject(index, value == null ? null : inputText(value), java.sql.Types.OTHER);
    } else if (value instanceof Temporal && canRepresent(value)) {
      // The driver would send the earliest dates as minus infinity.
      PGobject time = new PGobject();
      time.setType(requireNonNull(typeName(Types.of(value))));
      time.setValue(inputText(value));
      statement.setObject(index, time);
    } else {
      statement.setObject(index, JavaValues.toJava(value, type));
    }
  }

  @Override
  public @Nullable Object parameterValue(@Nullable Object given) {
    return PostgresTimes.fromDriver(given);
  }

  @Override
  public String checkName(String name) {
    if (name.getBytes(UTF_8).length > MAX_NAME_BYTES) {
      throw new DatalogException(
          ErrorKind.BAD_STATEMENT,
          "the name "
              + name
              + " is longer than the "
              + MAX_NAME_BYTES
              + " bytes that PostgreSQL keeps",
          "Use a shorter one.");
    }
    return name;
  }

  /** The error for a value or a row for which {@link #canRepresent} is false. */
  static DatalogException unrepresentable(Object value) {
    return new DatalogException(
        ErrorKind.BAD_VALUE,
        "PostgreSQL cannot hold " + ValueText.brief(value),
        "It has no NUL character, no fraction of a microsecond, and no date before 4714 BC.");
  }

  /**
   * IS NOT DISTINCT FROM cannot be hashed, but the equality of arrays can, and it takes NULL as a
   * value.
   */
  @Override
  public String nullSafeEquals(String left, String right) {
    return "ARRAY[%1$s] = ARRAY[%2$s] AND (%1$s IS NULL) = (%2$s IS NULL)".formatted(left, right);
  }

  @Override
  public List<String> createSchemaStatements(String quoted) {
    return List.of(
        "CREATE SCHEMA IF NOT EXISTS " + quoted, "GRANT USAGE ON SCHEMA " + quoted + " TO PUBLIC");
  }

  /** This form means the same whatever standard_conforming_strings says. */
  @Override
  public String stringLiteral(String value) {
    return (value.contains("\\") ? "E'" : "'")
        + value.replace("\\", "\\\\").replace("'", "''")
        + "'";
  }

  @Override
  public String literal(@Nullable Object value, Type type) {
    return "CAST("
        + (value == null ? "NULL" : stringLiteral(inputText(value)))
        + " AS "
        + typeName(type)
        + ")";
  }

  /**
   * Casts a stored column to the type that {@link #typeName} gives. A real keeps its decimal form,
   * and an array's lower bound becomes 1.
   */
  String castColumn(String column, Type type) {
    String value = type.kind() == TypeKind.LIST ? column + "[:]" : column;
    return "CAST("
        + (type.element().kind() == TypeKind.REAL
            ? "CAST(" + value + (type.kind() == TypeKind.LIST ? " AS text[])" : " AS text)")
            : value)
        + " AS "
        + typeName(type)
        + ")"
        + collation(type);
  }

  /** Text is compared byte by byte, which in UTF-8 is by code point. */
  static String collation(Type type) {
    return type.element().kind().isText() ? " COLLATE \"C\"" : "";
  }

  /** The text that the server reads as this value. */
  static String inputText(Object value) {
    if (value instanceof List<?> list) {
      return list.stream()
          .map(
              element ->
                  element == null
                      ? "NULL"
                      : '"' + inputText(element).replace("\\", "\\\\").replace("\"", "\\\"") + '"')
          .collect(joining(",", "{", "}"));
    }
    if (value instanceof Temporal time && PostgresTimes.canRepresent(time)) {
      return PostgresTimes.format(time);
    }
    return value instanceof ByteString bytes ? "\\x" + bytes : ValueText.plain(value);
  }
}
