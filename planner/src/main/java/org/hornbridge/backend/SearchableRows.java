package org.hornbridge.backend;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** A complete result in the heap, which can be read any number of times and searched by key. */
public interface SearchableRows {
  int size();

  /** The rows whose {@code columns} hold the values of {@code key}. NULL matches NULL. */
  RowCursor find(List<Integer> columns, List<@Nullable Object> key);
}
