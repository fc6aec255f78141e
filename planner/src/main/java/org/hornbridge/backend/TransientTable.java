package org.hornbridge.backend;

import java.sql.SQLException;
import java.util.List;
import org.hornbridge.algebra.Column;
import org.hornbridge.catalog.StoredTable;

/** Rows that the session's SQL can read as a table, until this is closed. */
public interface TransientTable extends AutoCloseable {
  /** The SQL that names the table in a FROM clause. */
  String sql();

  @Override
  void close() throws SQLException;

  /** Computes the rows. */
  interface Rows {
    RowCursor open() throws SQLException;
  }

  /**
   * Describes the table to expose. If it can, a backend opens the rows only when a statement first
   * reads them, and inside that statement, so that both see one snapshot of the tables in {@code
   * reads}.
   *
   * @param name the name to give the table if that is possible
   * @param large whether the rows may not fit in memory
   * @param searched whether many queries will search the rows, so that indexes are worth building
   */
  record Request(
      String schema,
      String name,
      List<Column> columns,
      List<StoredTable> reads,
      boolean large,
      boolean searched,
      Rows rows) {

    /** A request for rows that only one query will read. */
    public Request(
        String schema,
        String name,
        List<Column> columns,
        List<StoredTable> reads,
        boolean large,
        Rows rows) {
      this(schema, name, columns, reads, large, false, rows);
    }
  }
}
