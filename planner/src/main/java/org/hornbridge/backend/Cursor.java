package org.hornbridge.backend;

import java.sql.SQLException;
import java.util.List;
import java.util.stream.IntStream;
import org.hornbridge.value.Values;
import org.jspecify.annotations.Nullable;

/** The rows of one result, read once from first to last. */
public interface Cursor extends AutoCloseable {
  boolean next() throws SQLException;

  /** The value in a column of the current row, counted from 0. */
  @Nullable Object get(int column);

  @Override
  void close() throws SQLException;

  /** A copy of the current row. */
  default List<@Nullable Object> row(int width) {
    return Values.list(IntStream.range(0, width).mapToObj(this::get).toList());
  }

  /** Some of this cursor's columns, in a new order. */
  default Cursor select(List<Integer> columns) {
    Cursor all = this;
    return new Cursor() {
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

  /** A cursor over rows that are at hand. */
  static Cursor of(List<? extends List<?>> rows) {
    return new Cursor() {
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
