package org.hornbridge.h2;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.h2.engine.SessionLocal;
import org.h2.index.Index;
import org.h2.result.Row;
import org.h2.table.VirtualTable;
import org.hornbridge.backend.TransientTable;

/**
 * Presents rows in the heap as a table of one embedded session, with an index on each column. The
 * table is not part of the transaction, and is never written to the disk.
 */
abstract class SessionVirtualTable extends VirtualTable {
  private static final long ESTIMATED_ROWS = 1000;

  private final List<Index> indexes = new ArrayList<>();

  /** The table gets the requested name, with a number appended if that name is taken. */
  SessionVirtualTable(SessionLocal session, String schema, String name) {
    super(session.getDatabase().getSchema(schema), 0, uniqueName(session, schema, name));
    // INFORMATION_SCHEMA.TABLES fails on a virtual table that is not temporary.
    setTemporary(true);
  }

  private static String uniqueName(SessionLocal session, String schema, String wanted) {
    String name = wanted;
    for (int i = 2;
        session.getDatabase().getSchema(schema).resolveTableOrView(session, name) != null;
        i++) {
      name = wanted + "_" + i;
    }
    return name;
  }

  /** Returns the same list object for as long as the rows are unchanged. */
  abstract List<Row> rows(SessionLocal session);

  /** Makes the table visible to the session's SQL. Its columns must already be set. */
  TransientTable addTo(SessionLocal session) {
    indexes.add(new SessionTableIndex(this, null));
    Stream.of(getColumns()).forEach(column -> indexes.add(new SessionTableIndex(this, column)));
    session.addLocalTempTable(this);
    return new TransientTable() {
      @Override
      public String sql() {
        return getSQL(DEFAULT_SQL_FLAGS);
      }

      @Override
      public void close() {
        session.removeLocalTempTable(SessionVirtualTable.this);
        if (!session.isClosed()) {
          // This empties the session's cache of statements, which would read this table again.
          session.setCurrentSchema(session.getDatabase().getSchema(session.getCurrentSchemaName()));
        }
      }
    };
  }

  @Override
  public StringBuilder getSQL(StringBuilder builder, int flags) {
    return super.getSQL(getSchema().getSQL(builder, flags).append('.'), flags);
  }

  @Override
  public Index getScanIndex(SessionLocal session) {
    return indexes.get(0);
  }

  @Override
  public List<Index> getIndexes() {
    return indexes;
  }

  @Override
  public long getMaxDataModificationId() {
    return 0;
  }

  @Override
  public boolean isDeterministic() {
    return true;
  }

  @Override
  public boolean canGetRowCount(SessionLocal session) {
    return false;
  }

  @Override
  public long getRowCount(SessionLocal session) {
    return rows(session).size();
  }

  @Override
  public long getRowCountApproximation(SessionLocal session) {
    return ESTIMATED_ROWS;
  }

  @Override
  public void removeChildrenAndResources(SessionLocal session) {
    // The table has no resources in the database. A result that is still being read keeps its rows.
  }
}
