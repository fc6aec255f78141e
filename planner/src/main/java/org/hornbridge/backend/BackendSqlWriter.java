package org.hornbridge.backend;

import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.List;
import org.hornbridge.value.JavaValues;
import org.hornbridge.value.Type;
import org.jspecify.annotations.Nullable;

/**
 * Writes names, types and values in a backend's SQL, so that it computes exactly what the algebra
 * means.
 */
public interface BackendSqlWriter {
  /** A quoted identifier. */
  default String quote(String name) {
    return '"' + name.replace("\"", "\"\"") + '"';
  }

  /** The name of a type, or null if the backend has none like it. */
  @Nullable String typeName(Type type);

  /** The type of a column that users see. Values of mixed type are shown as text. */
  String columnType(Type type);

  /**
   * Like {@link #columnType}, or else the nearest type that the database lets a statement name.
   * That may be less precise, so the values written to it must be checked.
   */
  default String permittedColumnType(Type type) {
    return columnType(type);
  }

  /** The type of a column of JSON documents that can be compared. */
  String jsonType();

  /** An expression that parses a text expression as a JSON document. */
  String parseJson(String text);

  /**
   * Whether the backend can represent this value exactly. A value that it would round or refuse is
   * never sent to it in a condition.
   */
  default boolean canRepresent(@Nullable Object value) {
    return true;
  }

  /** Sets a parameter that is compared with, or stored in, a column of this type. */
  default void bind(PreparedStatement statement, int index, @Nullable Object value, Type type)
      throws SQLException {
    statement.setObject(index, JavaValues.toJava(value, type));
  }

  /**
   * The value that a caller means by a parameter, following any convention of the backend's own
   * JDBC driver.
   */
  default @Nullable Object parameterValue(@Nullable Object given) {
    return given;
  }

  /** A parameter marker that accepts any value of a type. */
  default String parameterMarker(Type type) {
    return "CAST(? AS " + typeName(type) + ")";
  }

  /** Whether a statement may hold a {@link #literal}. If not, constants go as parameters. */
  default boolean allowsLiterals() {
    return true;
  }

  /** Whether a new text column treats two strings as equal only if they are identical. */
  default boolean comparesTextExactly() {
    return true;
  }

  /** Whether the backend joins on {@link #nullSafeEquals} quickly without an index. */
  default boolean hasHashJoins() {
    return true;
  }

  /**
   * Returns the name for a new table, column or index, or throws if the backend would truncate it.
   */
  default String checkName(String name) {
    return name;
  }

  /** Equality under which NULL matches NULL, in a form that the backend joins on quickly. */
  default String nullSafeEquals(String left, String right) {
    return left + " IS NOT DISTINCT FROM " + right;
  }

  /**
   * The statements that create a schema if it is missing, so that other users can be granted access
   * to its tables.
   */
  default List<String> createSchemaStatements(String quotedName) {
    return List.of("CREATE SCHEMA IF NOT EXISTS " + quotedName);
  }

  /** Whether ? is part of an operator in a statement that is not prepared. */
  default boolean hasQuestionMarkOperators() {
    return false;
  }

  /** A string literal, for places where the syntax allows no expression. */
  String stringLiteral(String value);

  /** An expression with exactly this value. */
  String literal(@Nullable Object value, Type type);
}
