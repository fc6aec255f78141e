package org.hornbridge.catalog;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** Finds the tables that a program names. */
public interface Catalog {
  /** The table or view of that name, in the current schema if none is given. */
  @Nullable StoredTable find(@Nullable Identifier schema, Identifier table);

  /** More about the same table or view. */
  @Nullable TableDetails details(@Nullable Identifier schema, Identifier table);

  /** The names of the tables alone. */
  List<String> storedNames(@Nullable Identifier schema);

  /** The names that {@link #find} would know, for suggesting one. */
  List<String> tableNames(@Nullable Identifier schema);

  /**
   * The result of an SQL query as a table. The query is not run.
   *
   * @throws DatalogException if it is not a valid query
   */
  StoredTable describe(String query);
}
