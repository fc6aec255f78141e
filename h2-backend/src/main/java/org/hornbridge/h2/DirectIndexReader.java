package org.hornbridge.h2;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.h2.engine.SessionLocal;
import org.h2.index.Index;
import org.h2.result.Row;
import org.hornbridge.backend.TableRead;
import org.hornbridge.value.RowSink;
import org.hornbridge.value.Type;
import org.jspecify.annotations.Nullable;

/**
 * Reads a base table straight from one of H2's indexes, which takes a fraction of the time of an
 * SQL query.
 */
final class DirectIndexReader {
  private final TableMetadataCache.BaseTable baseTable;
  private final Index index;
  private final int[] columns;
  private final int[] key;
  private final Type[] types;

  private DirectIndexReader(
      TableMetadataCache.BaseTable baseTable,
      Index index,
      TableRead.Direct direct,
      List<Type> types) {
    this.baseTable = baseTable;
    this.index = index;
    this.columns = direct.columns().stream().mapToInt(baseTable.columns()::get).toArray();
    this.key = direct.key().stream().mapToInt(baseTable.columns()::get).toArray();
    this.types = types.toArray(new Type[0]);
  }

  /** Returns an empty result if no index starts with the key's columns. */
  static Optional<DirectIndexReader> of(
      TableMetadataCache.BaseTable baseTable, TableRead.Direct direct, List<Type> types) {
    List<Integer> key = direct.key();
    Optional<Index> index =
        key.isEmpty()
            ? Optional.of(baseTable.primaryIndex())
            : baseTable.indexes().entrySet().stream()
                .filter(each -> each.getKey().stream().limit(key.size()).toList().equals(key))
                .map(Map.Entry::getValue)
                .findFirst();
    return index.map(found -> new DirectIndexReader(baseTable, found, direct, types));
  }

  void run(SessionLocal session, List<@Nullable Object> values, RowSink sink) {
    session.getUser().checkTableRight(baseTable.table(), org.h2.engine.Right.SELECT);
    Row searchRow = key.length == 0 ? null : baseTable.table().getTemplateRow();
    for (int i = 0; searchRow != null && i < key.length; i++) {
      searchRow.setValue(key[i], H2Types.toH2(values.get(i), session));
    }
    for (org.h2.index.Cursor rows = index.find(session, searchRow, searchRow, false);
        rows.next(); ) {
      Row row = rows.get();
      for (int i = 0; i < columns.length; i++) {
        H2Types.emit(row.getValue(columns[i]), i, types[i], sink, session);
      }
      sink.endRow();
    }
  }
}
