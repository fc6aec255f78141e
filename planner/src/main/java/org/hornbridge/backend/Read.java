package org.hornbridge.backend;

import java.util.List;
import org.hornbridge.catalog.StoredTable;
import org.hornbridge.value.Type;
import org.jspecify.annotations.Nullable;

/**
 * A query on one table.
 *
 * @param parameters the values for the query's question marks
 * @param types the types in which the columns are wanted
 */
public record Read(
    StoredTable table, String sql, List<@Nullable Object> parameters, List<Type> types) {

  /** Takes rows a value at a time. It may throw to stop the read. */
  public interface Sink {
    void putInteger(int column, long value);

    void put(int column, @Nullable Object value);

    void endRow();
  }
}
