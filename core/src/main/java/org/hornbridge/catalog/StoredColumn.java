package org.hornbridge.catalog;

import org.hornbridge.value.Type;
import org.jspecify.annotations.Nullable;

/**
 * A column of a backend's table.
 *
 * @param type how rules see it, or null if they cannot
 * @param declaredType the backend's name for the type
 * @param plain whether the backend compares its values just as rules do, so that a filter on it can
 *     be left to the backend
 * @param storage how it is written, or null if it cannot be, or not yet
 */
public record StoredColumn(
    String name,
    @Nullable Type type,
    String declaredType,
    boolean plain,
    @Nullable ColumnStorage storage) {
  /** A column that is only read. */
  public StoredColumn(String name, @Nullable Type type, String declaredType, boolean plain) {
    this(name, type, declaredType, plain, null);
  }
}
