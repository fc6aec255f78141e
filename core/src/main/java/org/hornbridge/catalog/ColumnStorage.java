package org.hornbridge.catalog;

import java.util.List;
import org.hornbridge.value.Type;
import org.jspecify.annotations.Nullable;

/**
 * How a backend stores and compares the values of one column. Each SQL expression given here uses
 * each of its arguments once, so an argument may be a parameter.
 */
public interface ColumnStorage {
  /**
   * A value as the column would store it.
   *
   * @param readValue the value that rules would read there, after any rounding or padding
   * @param transferValue the same as a value of the {@link #transferType}
   */
  record Stored(@Nullable Object readValue, @Nullable Object transferValue) {}

  /** The type in which values are sent to the backend without loss. */
  Type transferType();

  /**
   * Predicts how the column would round or pad a value of its kind, without storing it.
   *
   * @throws org.hornbridge.diagnostic.DatalogException if the column would refuse it
   */
  Stored coerce(Object value);

  /**
   * Whether the column parses text, as JSON or as the label of an enum. The backend may then
   * normalise the text, or reject a text that {@link #coerce} accepts.
   */
  boolean parsesText();

  /** The SQL expression that converts a value of the transfer type for assignment to the column. */
  String assignmentSql(String value);

  /** The SQL expression that reads the column as the transfer type. */
  String readSql(String column);

  /**
   * SQL expressions over a value of the transfer type. Two values are equal in rules if and only if
   * they agree on all these expressions.
   */
  List<String> equalityKeysSql(String value);

  /**
   * An SQL condition that an index on the column can serve, or null if there is none. It holds for
   * every row in which the column equals the given non-NULL value, and may hold for other rows too.
   */
  @Nullable String indexConditionSql(String column, String value);
}
