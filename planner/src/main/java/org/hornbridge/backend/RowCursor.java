package org.hornbridge.backend;

import java.sql.SQLException;
import java.util.List;
import java.util.stream.IntStream;
import org.hornbridge.budget.MemoryAccount;
import org.hornbridge.value.Values;
import org.jspecify.annotations.Nullable;

/** The rows of one result, read once from first to last. */
public interface RowCursor extends AutoCloseable {
  int NOT_INT = Integer.MIN_VALUE;

  boolean next() throws SQLException;

  /** The value in a column of the current row, counted from 0. */
  @Nullable Object get(int column);

  @Override
  void close() throws SQLException;

  /**
   * The same rows without a copy, or null if they are not in the heap. Indexes are charged to
   * {@code memory}.
   */
  default @Nullable SearchableRows searchable(MemoryAccount memory) {
    return null;
  }

  /**
   * A column's value without boxing, if it is an integer that the cursor holds as one. Otherwise
   * {@link #NOT_INT}.
   */
  default int getInt(int column) {
    return NOT_INT;
  }

  /** A copy of the current row. */
  default List<@Nullable Object> row(int width) {
    return Values.list(IntStream.range(0, width).mapToObj(this::get).toList());
  }

  /** Some of this cursor's columns, in a new order. */
  default RowCursor select(List<Integer> columns) {
    RowCursor all = this;
    return new RowCursor() {
      @Override
      public boolean next() throws SQLException {
        return all.next();
      }

      @Override
      public @Nullable Object get(int column) {
        return all.get(columns.get(column));
      }

      @Override
      public void close() throws SQLException {
        all.close();
      }
    };
  }

  /** A cursor over a list of rows. */
  static RowCursor of(List<? extends List<?>> rows) {
    return new RowCursor() {
      private int row = -1;

      @Override
      public boolean next() {
        return ++row < rows.size();
      }

      @Override
      public @Nullable Object get(int column) {
        return rows.get(row).get(column);
      }

      @Override
      public void close() {}
    };
  }
}
