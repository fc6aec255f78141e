package org.hornbridge.catalog;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** Finds the tables that a program names. */
public interface Catalog {
  /** The table or view of that name, in the current schema if none is given. */
  @Nullable StoredTable find(@Nullable Name schema, Name table);

  /** More about the same table or view. */
  @Nullable TableDetails details(@Nullable Name schema, Name table);

  /** The names of the tables alone. */
  List<String> storedNames(@Nullable Name schema);

  /** The names that {@link #find} would know, for suggesting one. */
  List<String> tableNames(@Nullable Name schema);

  /**
   * The result of an SQL query as a table. The query is not run.
   *
   * @throws DatalogException if it is not a valid query
   */
  StoredTable describe(String query);
}
