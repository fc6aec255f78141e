package org.hornbridge.h2;

import org.h2.engine.SessionLocal;
import org.h2.index.Index;
import org.h2.index.IndexType;
import org.h2.message.DbException;
import org.h2.result.Row;
import org.h2.table.Column;
import org.h2.table.IndexColumn;
import org.h2.table.Table;
import org.jspecify.annotations.Nullable;

/** An index that stores nothing, and so has nothing to update or remove. */
abstract class ComputedIndex extends Index {
  ComputedIndex(Table table, String name, @Nullable Column column) {
    super(
        table,
        0,
        name,
        IndexColumn.wrap(column == null ? new Column[0] : new Column[] {column}),
        0,
        IndexType.createNonUnique(false));
  }

  @Override
  public final void close(SessionLocal session) {}

  @Override
  public final void add(SessionLocal session, Row row) {
    throw unsupported();
  }

  @Override
  public final void remove(SessionLocal session, Row row) {
    throw unsupported();
  }

  @Override
  public final void remove(SessionLocal session) {
    throw unsupported();
  }

  @Override
  public final void truncate(SessionLocal session) {
    throw unsupported();
  }

  @Override
  public final boolean needRebuild() {
    return false;
  }

  @Override
  public final long getRowCount(SessionLocal session) {
    return table.getRowCount(session);
  }

  @Override
  public final long getRowCountApproximation(SessionLocal session) {
    return table.getRowCountApproximation(session);
  }

  private static DbException unsupported() {
    return DbException.getUnsupportedException("changing computed rows");
  }
}
