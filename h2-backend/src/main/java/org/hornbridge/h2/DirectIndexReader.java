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
  private final TableMetadataCache.Plain plain;
  private final Index index;
  private final int[] columns;
  private final int[] key;
  private final Type[] types;

  private DirectIndexReader(
      TableMetadataCache.Plain baseTable, Index index, TableRead.Direct direct, List<Type> types) {
    this.plain = baseTable;
    this.index = index;
    this.columns = direct.columns().stream().mapToInt(baseTable.columns()::get).toArray();
    this.key = direct.key().stream().mapToInt(baseTable.columns()::get).toArray();
    this.types = types.toArray(new Type[0]);
  }

  /** Returns an empty result if no index starts with the key's columns. */
  static Optional<DirectIndexReader> of(
      TableMetadataCache.Plain baseTable, TableRead.Direct direct, List<Type> types) {
    List<Integer> key = direct.key();
    Optional<Index> index =
        key.isEmpty()
            ? Optional.of(baseTable.rows())
            : baseTable.indexes().entrySet().stream()
                .filter(each -> each.getKey().stream().limit(key.size()).toList().equals(key))
                .map(Map.Entry::getValue)
                .findFirst();
    return index.map(found -> new DirectIndexReader(baseTable, found, direct, types));
  }

  void run(SessionLocal session, List<@Nullable Object> values, RowSink sink) {
    session.getUser().checkTableRight(plain.table(), org.h2.engine.Right.SELECT);
    Row wanted = key.length == 0 ? null : plain.table().getTemplateRow();
    for (int i = 0; wanted != null && i < key.length; i++) {
      wanted.setValue(key[i], H2Types.toH2(values.get(i), session));
    }
    for (org.h2.index.Cursor rows = index.find(session, wanted, wanted, false); rows.next(); ) {
      Row row = rows.get();
      for (int i = 0; i < columns.length; i++) {
        H2Types.deliver(row.getValue(columns[i]), i, types[i], sink, session);
      }
      sink.endRow();
    }
  }
}
