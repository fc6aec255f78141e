package org.hornbridge.h2;

import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.h2.engine.SessionLocal;
import org.h2.index.Index;
import org.h2.message.DbException;
import org.h2.result.Row;
import org.h2.table.Column;
import org.hornbridge.backend.RowCursor;
import org.hornbridge.backend.TransientTable;
import org.hornbridge.budget.StatementBudget;
import org.hornbridge.value.Type;

/** Presents rows in the heap as a table of one embedded session, with an index on each column. */
abstract class RowListTable extends SessionVirtualTable {
  private final List<Index> indexes = new ArrayList<>();

  RowListTable(SessionLocal session, String schema, String name, Column[] columns) {
    super(session, schema, name);
    setColumns(columns);
    indexes.add(new RowListIndex(this, null, this::rows));
    Stream.of(columns).forEach(column -> indexes.add(new RowListIndex(this, column, this::rows)));
  }

  /** A table with a copy of the requested rows. */
  static TransientTable of(
      SessionLocal session, TransientTable.Request request, StatementBudget budget)
      throws SQLException {
    Column[] columns = H2Types.columns(request.columns(), session.getDatabase());
    Type[] types =
        request.columns().stream().map(org.hornbridge.algebra.Column::type).toArray(Type[]::new);
    List<Row> rows = new ArrayList<>();
    session.lock();
    try (RowCursor cursor = request.rows()) {
      while (cursor.next()) {
        budget.check();
        budget.memory().reserve(H2Types.rowBytes(columns.length));
        rows.add(H2Types.toRow(cursor, types, columns, session));
      }
      return new RowListTable(session, request.schema(), request.name(), columns) {
        @Override
        List<Row> rows(SessionLocal reader) {
          return rows;
        }
      }.addTo(session);
    } catch (DbException e) {
      throw e.getSQLException();
    } finally {
      session.unlock();
    }
  }

  /** Returns the same list object for as long as the rows are unchanged. */
  abstract List<Row> rows(SessionLocal session);

  @Override
  public Index getScanIndex(SessionLocal session) {
    return indexes.get(0);
  }

  @Override
  public List<Index> getIndexes() {
    return indexes;
  }
}
