package org.hornbridge.backend;

import org.hornbridge.value.Type;
import org.jspecify.annotations.Nullable;

/** How a backend's SQL spells things, so that it computes exactly what the algebra means. */
public interface BackendSql {
  /** A quoted identifier. */
  String quote(String name);

  /** The name of a type, or null if the backend has none like it. */
  @Nullable String typeName(Type type);

  /** The type of a column that users see. Values of mixed type are shown as text. */
  String columnType(Type type);

  /** The type of a column of JSON documents that can be compared. */
  String jsonType();

  /** The document whose text an expression gives. */
  String json(String text);

  /** A text where the syntax takes no expression. */
  String text(String value);

  /** An expression with exactly this value. */
  String literal(@Nullable Object value, Type type);
}
