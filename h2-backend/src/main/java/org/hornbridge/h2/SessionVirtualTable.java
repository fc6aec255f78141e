package org.hornbridge.h2;

import org.h2.engine.SessionLocal;
import org.h2.message.DbException;
import org.h2.table.VirtualTable;
import org.hornbridge.backend.TransientTable;

/**
 * A table of one embedded session that is not part of its transaction, and is never written to the
 * disk.
 */
abstract class SessionVirtualTable extends VirtualTable {
  private static final long ESTIMATED_ROWS = 1000;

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

  /** Makes the table visible to the session's SQL. Its columns must already be set. */
  TransientTable addTo(SessionLocal session) {
    session.addLocalTempTable(this);
    return new TransientTable() {
      @Override
      public String sql() {
        return getSQL(DEFAULT_SQL_FLAGS);
      }

      @Override
      public void close() {
        session.removeLocalTempTable(SessionVirtualTable.this);
        // A cached statement would read this table again.
        H2Internals.clearStatementCache(session);
      }
    };
  }

  @Override
  public StringBuilder getSQL(StringBuilder builder, int flags) {
    return super.getSQL(getSchema().getSQL(builder, flags).append('.'), flags);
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
    throw DbException.getUnsupportedException("a row count");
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
