package org.hornbridge.engine.memory;

import java.sql.SQLException;
import java.util.Arrays;
import org.hornbridge.backend.RowCursor;
import org.hornbridge.backend.SearchableRows;
import org.hornbridge.budget.MemoryAccount;
import org.hornbridge.diagnostic.CancellationCheck;
import org.hornbridge.engine.memory.store.MemoryTable;
import org.hornbridge.engine.memory.store.RowStore;
import org.hornbridge.engine.memory.store.ValueDictionary;

/**
 * Copies rows from elsewhere into the memory engine's compact form, in which they can be searched.
 */
public final class HeapCopy {
  private HeapCopy() {}

  /** Reads the rest of a cursor. */
  public static SearchableRows of(RowCursor cursor, int width, MemoryAccount memory)
      throws SQLException {
    ValueDictionary dictionary = new ValueDictionary(memory);
    RowStore rows = new RowStore(width, memory);
    int[] row = new int[width];
    int[] positions = RowStore.identityPositions(width);
    while (cursor.next()) {
      CancellationCheck.poll();
      Arrays.setAll(row, column -> dictionary.encode(cursor.get(column)));
      rows.add(row, positions);
    }
    return new TableCursor(MemoryTable.of(rows, memory), dictionary).searchable(memory);
  }
}
