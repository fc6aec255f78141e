package org.hornbridge.engine.memory;

import com.google.common.primitives.Ints;
import java.sql.SQLException;
import java.util.Arrays;
import java.util.List;
import org.hornbridge.backend.RowCursor;
import org.hornbridge.backend.SearchableRows;
import org.hornbridge.budget.MemoryAccount;
import org.hornbridge.diagnostic.CancellationCheck;
import org.hornbridge.engine.memory.store.HashIndex;
import org.hornbridge.engine.memory.store.KeyMap;
import org.hornbridge.engine.memory.store.MemoryTable;
import org.hornbridge.engine.memory.store.RowStore;
import org.hornbridge.engine.memory.store.ValueDictionary;
import org.jspecify.annotations.Nullable;

/** Searches the rows of a finished result. The rows may be shared, so the indexes are its own. */
public final class IndexedRows implements SearchableRows {
  private final MemoryTable table;
  private final ValueDictionary dictionary;
  private final int[] allColumns;

  IndexedRows(RowStore rows, ValueDictionary dictionary, MemoryAccount memory) {
    this.table = MemoryTable.of(rows, memory);
    this.dictionary = dictionary;
    this.allColumns = RowStore.identityPositions(rows.width());
  }

  /** Reads the rest of a cursor into the heap. */
  public static SearchableRows copyOf(RowCursor cursor, int width, MemoryAccount memory)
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
    return new IndexedRows(rows, dictionary, memory);
  }

  @Override
  public int size() {
    return table.visible();
  }

  @Override
  public RowCursor find(List<Integer> columns, List<@Nullable Object> key) {
    if (columns.isEmpty() || size() == 0) {
      return new TableCursor(table, dictionary);
    }
    HashIndex index = table.index(columns, Ints.toArray(columns), allColumns);
    index.update(size(), null);
    int[] codes = new int[columns.size()];
    Arrays.setAll(codes, i -> dictionary.find(key.get(i)));
    int group = index.find(codes, RowStore.identityPositions(codes.length));
    if (group == KeyMap.ABSENT) {
      return RowCursor.of(List.of());
    }
    int[] entries = index.entries();
    int end = index.end(group);
    return new RowCursor() {
      private int entry = index.start(group) - 1;

      @Override
      public boolean next() {
        return ++entry < end;
      }

      @Override
      public @Nullable Object get(int column) {
        return dictionary.decode(entries[entry * allColumns.length + column]);
      }

      @Override
      public void close() {}
    };
  }
}
