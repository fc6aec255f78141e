package org.hornbridge.catalog;

import java.util.List;
import org.hornbridge.value.Type;
import org.jspecify.annotations.Nullable;

/**
 * The column metadata of a table or view, for front ends that encode and decode stored values
 * themselves.
 *
 * @param storedName the name that it has in the backend at the moment
 * @param isTable whether it can be written
 */
public record TableColumnMetadata(Identifier storedName, boolean isTable, List<Field> fields) {
  /**
   * A column.
   *
   * @param type the type that rules read it as, or null if they cannot read it
   * @param isJson whether its text is a JSON document
   * @param isKey whether it is in the primary key
   * @param hasDefault whether the backend gives it a value if none is written
   */
  public record Field(
      String name,
      @Nullable Type type,
      boolean isJson,
      boolean nullable,
      boolean isKey,
      boolean hasDefault,
      String remark) {
    /** A column of which nothing is known but its name and type. */
    public static Field of(String name, @Nullable Type type) {
      return new Field(name, type, false, true, false, false, "");
    }
  }
}
