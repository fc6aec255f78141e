package org.hornbridge.value;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** Receives rows one value at a time. It may throw to stop the producer. */
public interface RowSink {
  void putInteger(int column, long value);

  void put(int column, @Nullable Object value);

  /**
   * Puts a text, and returns false if it is known to have been put this way before in the same run.
   */
  default boolean putSymbol(int column, String text) {
    put(column, text);
    return true;
  }

  void endRow();

  default void add(List<?> row) {
    for (int column = 0; column < row.size(); column++) {
      put(column, row.get(column));
    }
    endRow();
  }
}
