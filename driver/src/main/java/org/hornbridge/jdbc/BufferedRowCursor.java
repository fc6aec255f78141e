package org.hornbridge.jdbc;

import java.sql.SQLException;
import java.sql.SQLNonTransientException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The position of a result set in its rows. Past rows are buffered only if it is scrollable. */
final class BufferedRowCursor {
  private final org.hornbridge.backend.RowCursor source;
  private final int width;
  private final long limit;
  private final boolean scrollable;

  /** The rows that were read and not dropped; the last of them is row number {@code rowsRead}. */
  private final List<@Nullable Object[]> buffer = new ArrayList<>();

  private long rowsRead;
  private boolean exhausted;
  private long row;
  private @Nullable Object @Nullable [] current;

  BufferedRowCursor(
      org.hornbridge.backend.RowCursor source, int width, long maxRows, boolean scrollable) {
    this.source = source;
    this.width = width;
    this.limit = maxRows == 0 ? Long.MAX_VALUE : maxRows;
    this.scrollable = scrollable;
  }

  /** The row number from 1; 0 before the first row, and one more than the last after it. */
  long row() {
    return row;
  }

  boolean isOnRow() {
    return current != null;
  }

  @Nullable Object get(int column) throws SQLException {
    if (current == null) {
      throw new SQLNonTransientException("the result set is not on a row", "02000");
    }
    return current[column];
  }

  /** Whether there is a row with this number. */
  boolean hasRow(long number) throws SQLException {
    while (rowsRead < number && !exhausted) {
      exhausted = rowsRead == limit || !source.next();
      if (!exhausted) {
        @Nullable Object[] values = new Object[width];
        for (int column = 0; column < width; column++) {
          values[column] = source.get(column);
        }
        buffer.add(values);
        rowsRead++;
      }
    }
    return number >= 1 && number <= rowsRead;
  }

  long count() throws SQLException {
    checkScrollable();
    hasRow(Long.MAX_VALUE);
    return rowsRead;
  }

  boolean moveTo(long number) throws SQLException {
    if (number < row) {
      checkScrollable();
    }
    boolean exists = hasRow(number);
    row = Math.max(0, Math.min(number, rowsRead + 1));
    current = exists ? buffer.get((int) (buffer.size() - 1 - (rowsRead - row))) : null;
    while (!scrollable && !buffer.isEmpty() && buffer.size() > rowsRead - row + 1) {
      buffer.remove(0);
    }
    return exists;
  }

  void close() throws SQLException {
    buffer.clear();
    source.close();
  }

  private void checkScrollable() throws SQLException {
    if (!scrollable) {
      throw new SQLNonTransientException("the result set is TYPE_FORWARD_ONLY", "24000");
    }
  }
}
