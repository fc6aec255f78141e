package org.hornbridge.catalog;

import org.hornbridge.value.Type;
import org.jspecify.annotations.Nullable;

/**
 * A column of a backend's table.
 *
 * @param type the type that rules read it as, or null if they cannot read it
 * @param declaredType the backend's name for the type
 * @param supportsPushdown whether the backend compares its values just as rules do, so that a
 *     filter on it can be pushed down to the backend
 * @param storage how values are written to it, or null if it cannot be written, or not yet
 */
public record StoredColumn(
    String name,
    @Nullable Type type,
    String declaredType,
    boolean supportsPushdown,
    @Nullable ColumnStorage storage) {
  /** A column that is only read. */
  public StoredColumn(
      String name, @Nullable Type type, String declaredType, boolean supportsPushdown) {
    this(name, type, declaredType, supportsPushdown, null);
  }
}
