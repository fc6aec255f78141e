package org.hornbridge.backend;

import java.sql.SQLException;
import java.util.List;
import org.hornbridge.algebra.Column;

/** Rows that the session's SQL can read as a table, until this is closed. */
public interface TransientTable extends AutoCloseable {
  /** The SQL that names the table in a FROM clause. */
  String sql();

  @Override
  void close() throws SQLException;

  /**
   * Describes a table to create.
   *
   * @param name the name to give the table if that is possible
   * @param large whether the rows may not fit in memory
   * @param searched whether many queries will search the rows, so that indexes are worth building
   */
  record Request(
      String schema,
      String name,
      List<Column> columns,
      boolean large,
      boolean searched,
      RowCursor rows) {}
}
