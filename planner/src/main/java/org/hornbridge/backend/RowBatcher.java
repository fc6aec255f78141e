package org.hornbridge.backend;

import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.hornbridge.value.RowSink;
import org.jspecify.annotations.Nullable;

/** Collects rows, and passes them to a consumer in batches of a fixed size. */
public final class RowBatcher implements RowSink {
  /** Receives one batch of rows. */
  public interface BatchConsumer {
    void accept(List<List<@Nullable Object>> rows) throws SQLException;
  }

  private final int size;
  private final BatchConsumer consumer;
  private final @Nullable Object[] row;
  private List<List<@Nullable Object>> rows = new ArrayList<>();
  private long count;

  public RowBatcher(int width, int size, BatchConsumer consumer) {
    this.row = new Object[width];
    this.size = size;
    this.consumer = consumer;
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

  /**
   * Flushes the last batch, and returns the total number of rows. It throws {@link
   * BackendException}.
   */
  public long finish() {
    try {
      if (!rows.isEmpty()) {
        consumer.accept(rows);
        rows = new ArrayList<>();
      }
      return count;
    } catch (SQLException e) {
      throw new BackendException(e);
    }
  }
}
