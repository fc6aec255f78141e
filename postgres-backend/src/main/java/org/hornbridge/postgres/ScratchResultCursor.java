package org.hornbridge.postgres;

import static java.util.Objects.requireNonNull;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import org.hornbridge.backend.RowCursor;
import org.hornbridge.backend.RowSpool;
import org.hornbridge.value.Type;
import org.jspecify.annotations.Nullable;

/**
 * The rows of a query on scratch tables. They stay in the server until they are read or spooled.
 */
final class ScratchResultCursor implements RowCursor {
  private final List<Type> types;
  private final RowSpool spool = new RowSpool();
  private @Nullable ServerCursor cursor;
  private @Nullable Object @Nullable [] row;

  ScratchResultCursor(ServerCursor cursor, List<Type> types) {
    this.cursor = cursor;
    this.types = types;
  }

  /** Copies the remaining rows to a local spool, so that reading them needs no server session. */
  void spool() throws SQLException {
    for (@Nullable Object[] each = fetch(); each != null; each = fetch()) {
      spool.add(each);
    }
    closeCursor();
  }

  @Override
  public boolean next() throws SQLException {
    row = cursor == null ? spool.poll() : fetch();
    return row != null;
  }

  @Override
  public @Nullable Object get(int column) {
    return requireNonNull(row)[column];
  }

  private @Nullable Object @Nullable [] fetch() throws SQLException {
    ResultSet fetched = cursor == null ? null : cursor.next();
    if (fetched == null) {
      return null;
    }
    @Nullable Object[] values = new Object[types.size()];
    for (int i = 0; i < values.length; i++) {
      values[i] = PostgresTypes.readValue(fetched, i + 1, types.get(i));
    }
    return values;
  }

  private void closeCursor() throws SQLException {
    ServerCursor open = cursor;
    cursor = null;
    if (open != null) {
      open.close();
    }
  }

  @Override
  public void close() throws SQLException {
    try (spool) {
      closeCursor();
    }
  }
}
