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
 * @param wholeColumns the positions of those columns in the table, if the query wants every row
 */
public record Read(
    StoredTable table,
    String sql,
    List<@Nullable Object> parameters,
    List<Type> types,
    @Nullable List<Integer> wholeColumns) {}
