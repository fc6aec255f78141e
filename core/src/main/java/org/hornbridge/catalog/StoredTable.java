package org.hornbridge.catalog;

import java.util.List;

/**
 * A table, a view or an SQL query that the backend can read.
 *
 * @param name the name for messages and plans
 * @param sql its text in a FROM clause, already quoted
 * @param isQuery whether {@code sql} is a subquery, whose columns are known by position alone
 */
public record StoredTable(String name, String sql, boolean isQuery, List<StoredColumn> columns) {
  public StoredTable {
    columns = List.copyOf(columns);
  }
}
