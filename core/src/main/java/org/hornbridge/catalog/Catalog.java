package org.hornbridge.catalog;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** Finds the tables that a program names. */
public interface Catalog {
  /** The table or view of that name, in the current schema if none is given. */
  @Nullable StoredTable find(@Nullable Identifier schema, Identifier table);

  /** The keys, defaults and other details of the table or view that {@link #find} would return. */
  @Nullable TableColumnMetadata details(@Nullable Identifier schema, Identifier table);

  /** The names of the base tables, without views. */
  List<String> baseTableNames(@Nullable Identifier schema);

  /** The names of all tables and views, for spelling suggestions. */
  List<String> tableNames(@Nullable Identifier schema);

  /**
   * The result of an SQL query as a table. The query is not run.
   *
   * @throws DatalogException if it is not a valid query
   */
  StoredTable describe(String query);
}
