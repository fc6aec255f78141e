package org.hornbridge.value;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** Receives rows one value at a time. It may throw to stop the producer. */
public interface RowSink {
  void putInteger(int column, long value);

  void put(int column, @Nullable Object value);

  void endRow();

  default void add(List<?> row) {
    for (int column = 0; column < row.size(); column++) {
      put(column, row.get(column));
    }
    endRow();
  }
}
