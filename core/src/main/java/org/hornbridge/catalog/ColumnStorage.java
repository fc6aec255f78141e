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
   * What becomes of a value in the column.
   *
   * @param read the value that rules would read there, after any rounding or padding
   * @param sent the same as a value of the {@link #transferType}
   */
  record Stored(@Nullable Object read, @Nullable Object sent) {}

  /** The type in which values are sent to the backend, which changes none of them. */
  Type transferType();

  /**
   * Tells what the column would make of a value of its kind, without storing it.
   *
   * @throws org.hornbridge.diagnostic.DatalogException if the column would refuse it
   */
  Stored store(Object value);

  /**
   * Whether the column parses text, as JSON or as the label of an enum. It may then spell the text
   * anew, and the backend may refuse a text that {@link #store} lets pass.
   */
  boolean parsesText();

  /** A value of the transfer type as an expression to assign to the column. */
  String assign(String value);

  /** The column as a value of the transfer type. */
  String read(String column);

  /**
   * Expressions on a value of the transfer type that are all equal for two values exactly if rules
   * take the two for the same.
   */
  List<String> keys(String value);

  /**
   * A condition for an index of the column, or null if there is none. It holds where the column has
   * a value that is not NULL, and perhaps elsewhere.
   */
  @Nullable String search(String column, String value);
}
