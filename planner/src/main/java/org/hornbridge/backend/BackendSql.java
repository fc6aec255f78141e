package org.hornbridge.backend;

import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.List;
import org.hornbridge.catalog.StoredColumn;
import org.hornbridge.value.JavaValues;
import org.hornbridge.value.Type;
import org.jspecify.annotations.Nullable;

/** How a backend's SQL spells things, so that it computes exactly what the algebra means. */
public interface BackendSql {
  /** A quoted identifier. */
  default String quote(String name) {
    return '"' + name.replace("\"", "\"\"") + '"';
  }

  /** The name of a type, or null if the backend has none like it. */
  @Nullable String typeName(Type type);

  /** The type of a column that users see. Values of mixed type are shown as text. */
  String columnType(Type type);

  /** The type of a column of JSON documents that can be compared. */
  String jsonType();

  /** The document whose text an expression gives. */
  String json(String text);

  /**
   * Whether the backend has exactly this value. One that it would round or refuse is never sent to
   * it in a condition.
   */
  default boolean holds(@Nullable Object value) {
    return true;
  }

  /** Sets a parameter that is compared with, or stored in, a column of this type. */
  default void bind(PreparedStatement statement, int index, @Nullable Object value, Type type)
      throws SQLException {
    statement.setObject(index, JavaValues.toJava(value, type));
  }

  /**
   * A value, which has the {@link #columnType} that rules see a column as, in the column's own
   * type.
   */
  default String stored(String value, StoredColumn column) {
    return value;
  }

  /** Equality under which NULL matches NULL, in a form that the backend joins on quickly. */
  default String same(String left, String right) {
    return left + " IS NOT DISTINCT FROM " + right;
  }

  /** The statements that make a schema, if it is missing, whose tables others can be granted. */
  default List<String> createSchema(String quoted) {
    return List.of("CREATE SCHEMA IF NOT EXISTS " + quoted);
  }

  /** A text where the syntax takes no expression. */
  String text(String value);

  /** An expression with exactly this value. */
  String literal(@Nullable Object value, Type type);
}
