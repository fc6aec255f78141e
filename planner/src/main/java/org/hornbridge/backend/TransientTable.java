package org.hornbridge.backend;

import java.sql.SQLException;
import java.util.List;
import org.hornbridge.algebra.Column;
import org.hornbridge.catalog.StoredTable;

/** Rows that the session's SQL can read as a table, until this is closed. */
public interface TransientTable extends AutoCloseable {
  /** What stands for the table in a FROM clause. */
  String sql();

  @Override
  void close() throws SQLException;

  /** Computes the rows. */
  interface Rows {
    RowCursor open() throws SQLException;
  }

  /**
   * What to expose. A backend that can, opens the rows only when a statement first wants them, and
   * inside that statement, so that both see one state of the tables in {@code reads}.
   *
   * @param name the name to give the table if that is possible
   * @param large whether the rows may not fit in memory
   * @param searched whether many queries will search them, so that indexes are sure to pay
   */
  record Request(
      String schema,
      String name,
      List<Column> columns,
      List<StoredTable> reads,
      boolean large,
      boolean searched,
      Rows rows) {

    /** Rows for one query. */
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
