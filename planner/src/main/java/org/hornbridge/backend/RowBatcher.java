package org.hornbridge.backend;

import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.hornbridge.value.RowSink;
import org.jspecify.annotations.Nullable;

/** Gathers rows, and hands them on some at a time. */
public final class RowBatcher implements RowSink {
  /** Takes some rows. */
  public interface BatchConsumer {
    void take(List<List<@Nullable Object>> rows) throws SQLException;
  }

  private final int size;
  private final BatchConsumer taker;
  private final @Nullable Object[] row;
  private List<List<@Nullable Object>> rows = new ArrayList<>();
  private long count;

  public RowBatcher(int width, int size, BatchConsumer taker) {
    this.row = new Object[width];
    this.size = size;
    this.taker = taker;
  }

  @Override
  public void putInteger(int column, long value) {
    row[column] = value;
  }

  @Override
  public void put(int column, @Nullable Object value) {
    row[column] = value;
  }

  @Override
  public void endRow() {
    rows.add(Arrays.asList(row.clone()));
    if (++count % size == 0) {
      finish();
    }
  }

  /** Hands on the rest, and gives the number of all rows. It throws {@link BackendException}. */
  public long finish() {
    try {
      if (!rows.isEmpty()) {
        taker.take(rows);
        rows = new ArrayList<>();
      }
      return count;
    } catch (SQLException e) {
      throw new BackendException(e);
    }
  }
}
