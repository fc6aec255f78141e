package org.hornbridge.h2;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.h2.command.query.Query;
import org.h2.command.query.Select;
import org.h2.engine.SessionLocal;
import org.h2.index.Index;
import org.h2.mvstore.Page;
import org.h2.mvstore.db.MVPrimaryIndex;
import org.h2.mvstore.db.MVTable;
import org.h2.table.Column;
import org.h2.table.Table;
import org.hornbridge.backend.TableRead;
import org.hornbridge.catalog.StoredColumn;
import org.hornbridge.catalog.StoredTable;
import org.jspecify.annotations.Nullable;

/**
 * What one embedded session has found out about the tables that it reads. DDL makes it start again.
 */
final class TableMetadataCache {
  private static final int MAX_KEPT = 256;

  /**
   * A table whose rows lie in one map of H2's store.
   *
   * @param columns H2's number for each column that rules know
   */
  record Plain(
      MVTable table,
      MVPrimaryIndex rows,
      List<Integer> columns,
      Map<List<Integer>, Index> indexes) {

    /** Pages are never changed, so every write, commit or rollback gives the table another root. */
    Page<?, ?> root() {
      return rows.getMVMap().getRootPage();
    }
  }

  private final SessionLocal session;
  private final IdentityHashMap<StoredTable, Optional<Plain>> tables = new IdentityHashMap<>();
  private final Map<String, Query> lookups = new HashMap<>();
  private final IdentityHashMap<TableRead.Direct, Optional<DirectIndexReader>> direct =
      new IdentityHashMap<>();
  private long catalogVersion = -1;
  private List<Table> temporary = List.of();

  TableMetadataCache(SessionLocal session) {
    this.session = session;
  }

  /** Gives the version of the catalog. */
  long refresh() {
    long current = session.getDatabase().getModificationMetaId();
    List<Table> currentTemporary = new ArrayList<>(session.getLocalTempTables());
    currentTemporary.removeIf(SessionVirtualTable.class::isInstance);
    if (current != catalogVersion
        || !currentTemporary.equals(temporary)
        || tables.size() + lookups.size() + direct.size() > MAX_KEPT) {
      tables.clear();
      lookups.clear();
      direct.clear();
      catalogVersion = current;
      temporary = currentTemporary;
    }
    return current;
  }

  /**
   * Null for a view, a query, and any table that does more than store rows when it is read. It is
   * null for a local temporary table too, so that nothing of one is kept for another session.
   */
  @Nullable Plain plain(StoredTable stored) {
    return tables
        .computeIfAbsent(stored, each -> Optional.ofNullable(each.isQuery() ? null : resolve(each)))
        .orElse(null);
  }

  /** The way around SQL for a read, if there is one. */
  @Nullable DirectIndexReader indexRead(TableRead read) {
    return read.direct() == null
        ? null
        : direct
            .computeIfAbsent(
                read.direct(),
                form ->
                    Optional.ofNullable(plain(read.table()))
                        .flatMap(table -> DirectIndexReader.of(table, form, read.types())))
            .orElse(null);
  }

  /** A query that may be run many times. One on anything but a plain table is prepared afresh. */
  Query prepare(TableRead read) {
    Plain plain = plain(read.table());
    if (plain == null) {
      return (Query) session.prepare(read.sql());
    }
    session.getUser().checkTableRight(plain.table(), org.h2.engine.Right.SELECT);
    return lookups.computeIfAbsent(read.sql(), sql -> (Query) session.prepare(sql));
  }

  private @Nullable Plain resolve(StoredTable stored) {
    Select all = (Select) session.prepare("SELECT * FROM " + stored.sql());
    if (!(all.getTopTableFilter().getTable() instanceof MVTable table)
        || table.hasSelectTrigger()
        || (table.isTemporary() && !table.isGlobalTemporary())
        || !(table.getScanIndex(session) instanceof MVPrimaryIndex rows)) {
      return null;
    }
    List<String> names = stored.columns().stream().map(StoredColumn::name).toList();
    Map<List<Integer>, Index> indexes = new LinkedHashMap<>();
    for (Index index : table.getIndexes()) {
      if (!index.getIndexType().isScan() && !index.getIndexType().isSpatial()) {
        List<Integer> columns =
            Stream.of(index.getColumns())
                .map(Column::getName)
                .map(names::indexOf)
                .takeWhile(position -> position >= 0)
                .toList();
        if (!columns.isEmpty()) {
          indexes.put(columns, index);
        }
      }
    }
    return new Plain(
        table,
        rows,
        names.stream().map(name -> table.getColumn(name).getColumnId()).toList(),
        indexes);
  }
}
