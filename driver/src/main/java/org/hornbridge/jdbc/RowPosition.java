package org.hornbridge.jdbc;

import java.sql.SQLException;
import java.sql.SQLNonTransientException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The position of a result set in its rows. Past rows are buffered only if it is scrollable. */
final class RowPosition {
  private final org.hornbridge.backend.RowCursor source;
  private final int width;
  private final long limit;
  private final boolean scrolls;

  /** The rows that were read and not dropped; the last of them is row number {@code rowsRead}. */
  private final List<@Nullable Object[]> kept = new ArrayList<>();

  private long read;
  private boolean exhausted;
  private long row;
  private @Nullable Object @Nullable [] current;

  RowPosition(org.hornbridge.backend.RowCursor source, int width, long maxRows, boolean scrolls) {
    this.source = source;
    this.width = width;
    this.limit = maxRows == 0 ? Long.MAX_VALUE : maxRows;
    this.scrolls = scrolls;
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
  boolean has(long number) throws SQLException {
    while (read < number && !exhausted) {
      exhausted = read == limit || !source.next();
      if (!exhausted) {
        @Nullable Object[] values = new Object[width];
        for (int column = 0; column < width; column++) {
          values[column] = source.get(column);
        }
        kept.add(values);
        read++;
      }
    }
    return number >= 1 && number <= read;
  }

  long count() throws SQLException {
    checkScrolls();
    has(Long.MAX_VALUE);
    return read;
  }

  boolean moveTo(long number) throws SQLException {
    if (number < row) {
      checkScrolls();
    }
    boolean exists = has(number);
    row = Math.max(0, Math.min(number, read + 1));
    current = exists ? kept.get((int) (kept.size() - 1 - (read - row))) : null;
    while (!scrolls && !kept.isEmpty() && kept.size() > read - row + 1) {
      kept.remove(0);
    }
    return exists;
  }

  void close() throws SQLException {
    kept.clear();
    source.close();
  }

  private void checkScrolls() throws SQLException {
    if (!scrolls) {
      throw new SQLNonTransientException("the result set is TYPE_FORWARD_ONLY", "24000");
    }
  }
}
