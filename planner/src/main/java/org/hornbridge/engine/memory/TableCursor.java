package org.hornbridge.engine.memory;

import java.util.List;
import java.util.stream.IntStream;
import org.hornbridge.backend.RowCursor;
import org.hornbridge.backend.SearchableRows;
import org.hornbridge.budget.MemoryAccount;
import org.hornbridge.engine.memory.store.MemoryTable;
import org.hornbridge.engine.memory.store.RowStore;
import org.hornbridge.engine.memory.store.ValueCodes;
import org.hornbridge.engine.memory.store.ValueDictionary;
import org.jspecify.annotations.Nullable;

/** Decodes a table's rows as they are read. It keeps the rows alive, but not their indexes. */
final class TableCursor implements RowCursor {
  private final RowStore rows;
  private final ValueDictionary dictionary;
  private int row = -1;

  TableCursor(MemoryTable table, ValueDictionary dictionary) {
    this.rows = table.rows();
    this.dictionary = dictionary;
  }

  @Override
  public boolean next() {
    return ++row < rows.size();
  }

  @Override
  public @Nullable Object get(int column) {
    return dictionary.decode(rows.get(row, column));
  }

  @Override
  public int getInt(int column) {
    int code = rows.get(row, column);
    return ValueCodes.isSmall(code) ? code : NOT_INT;
  }

  List<?> row() {
    return IntStream.range(0, rows.width()).mapToObj(this::get).toList();
  }

  @Override
  public void close() {}

  @Override
  public SearchableRows searchable(MemoryAccount memory) {
    return new Searchable(MemoryTable.of(rows, memory), dictionary);
  }

  /** The rows may be shared with other statements, so the indexes are in a table of their own. */
  private record Searchable(MemoryTable table, ValueDictionary dictionary)
      implements SearchableRows {
    @Override
    public int size() {
      return table.visible();
    }

    @Override
    public RowCursor find(List<Integer> columns, List<@Nullable Object> key) {
      return columns.isEmpty() || size() == 0
          ? new TableCursor(table, dictionary)
          : IndexCursor.find(table, dictionary, columns, key);
    }
  }
}
