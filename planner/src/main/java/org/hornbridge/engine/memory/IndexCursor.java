package org.hornbridge.engine.memory;

import com.google.common.primitives.Ints;
import java.util.Arrays;
import java.util.List;
import org.hornbridge.backend.RowCursor;
import org.hornbridge.engine.memory.store.HashIndex;
import org.hornbridge.engine.memory.store.KeyMap;
import org.hornbridge.engine.memory.store.MemoryTable;
import org.hornbridge.engine.memory.store.RowStore;
import org.hornbridge.engine.memory.store.ValueCodes;
import org.hornbridge.engine.memory.store.ValueDictionary;
import org.jspecify.annotations.Nullable;

/** Decodes the rows of a table that have one key. */
final class IndexCursor implements RowCursor {
  private final ValueDictionary dictionary;
  private final int[] entries;
  private final int width;
  private final int end;
  private int entry;

  private IndexCursor(HashIndex index, int group, int width, ValueDictionary dictionary) {
    this.dictionary = dictionary;
    this.entries = index.entries();
    this.width = width;
    this.entry = index.start(group) - 1;
    this.end = index.end(group);
  }

  static RowCursor find(
      MemoryTable table,
      ValueDictionary dictionary,
      List<Integer> columns,
      List<@Nullable Object> key) {
    HashIndex index =
        table.index(columns, Ints.toArray(columns), RowStore.identityPositions(table.width()));
    index.update(table.visible(), null);
    int[] codes = new int[columns.size()];
    Arrays.setAll(codes, i -> dictionary.find(key.get(i)));
    int group = index.find(codes, RowStore.identityPositions(codes.length));
    return group == KeyMap.ABSENT
        ? RowCursor.of(List.of())
        : new IndexCursor(index, group, table.width(), dictionary);
  }

  @Override
  public boolean next() {
    return ++entry < end;
  }

  @Override
  public @Nullable Object get(int column) {
    return dictionary.decode(entries[entry * width + column]);
  }

  @Override
  public void close() {}

  @Override
  public int getInt(int column) {
    int code = entries[entry * width + column];
    return ValueCodes.isSmall(code) ? code : NOT_INT;
  }
}
