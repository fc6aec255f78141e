package org.hornbridge.engine.memory.join;

import com.google.common.primitives.Ints;
import org.hornbridge.engine.memory.store.MemoryTable;
import org.hornbridge.engine.memory.store.RowStore;
import org.hornbridge.engine.memory.store.Selection;

/**
 * Tells whether a delta has a row with the constants that a body asks for, so that the body is
 * worth running.
 */
final class DeltaFilter {
  private final MemoryTable delta;
  private final int[] columns;
  private final int[] codes;

  DeltaFilter(MemoryTable delta, Selection.Pattern pattern) {
    this.delta = delta;
    this.columns = Ints.toArray(pattern.columns());
    this.codes = Ints.toArray(pattern.codes());
  }

  boolean hasMatch() {
    RowStore rows = delta.rows();
    for (int row = delta.deltaStart(); row < delta.visible(); row++) {
      int matched = 0;
      while (matched < columns.length && rows.get(row, columns[matched]) == codes[matched]) {
        matched++;
      }
      if (matched == columns.length) {
        return true;
      }
    }
    return false;
  }
}
