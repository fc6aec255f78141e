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
 * @param direct the same request without SQL, if it has no condition but a key
 */
public record TableRead(
    StoredTable table,
    String sql,
    List<@Nullable Object> parameters,
    List<Type> types,
    @Nullable Direct direct) {
  /**
   * A read without SQL. Columns are positions in the table. The key columns, if any, must equal the
   * parameters.
   */
  public record Direct(List<Integer> columns, List<Integer> key) {}
}
