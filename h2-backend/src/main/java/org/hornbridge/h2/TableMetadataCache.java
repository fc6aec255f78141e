package org.hornbridge.h2;

import com.google.common.base.Equivalence;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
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
 * Caches H2's table objects, index readers and prepared queries for the tables that one embedded
 * session reads. DDL invalidates the cache.
 */
final class TableMetadataCache {
  private static final int MAX_ENTRIES = 256;

  /**
   * A base table, whose rows are stored in one map of H2's MVStore.
   *
   * @param columns H2's column id for each column that rules know
   */
  record BaseTable(
      MVTable table,
      MVPrimaryIndex primaryIndex,
      List<Integer> columns,
      Map<List<Integer>, Index> indexes) {

    /** Pages are never changed, so every write, commit or rollback gives the table another root. */
    Page<?, ?> root() {
      return primaryIndex.getMVMap().getRootPage();
    }
  }

  private final SessionLocal session;
  private final IdentityHashMap<StoredTable, Optional<BaseTable>> tables = new IdentityHashMap<>();
  private final Map<String, Query> preparedQueries = new HashMap<>();
  private final IdentityHashMap<TableRead.Direct, Optional<DirectIndexReader>> indexReaders =
      new IdentityHashMap<>();
  private final Map<String, Set<Table>> underlying = new HashMap<>();
  private long catalogVersion = -1;
  private List<Table> temporaryTables = List.of();

  TableMetadataCache(SessionLocal session) {
    this.session = session;
  }

  /** Clears the cache if it is stale or too large, and returns the version of the catalog. */
  long refresh() {
    long current = session.getDatabase().getModificationMetaId();
    List<Table> currentTemporary = new ArrayList<>(session.getLocalTempTables());
    currentTemporary.removeIf(SessionVirtualTable.class::isInstance);
    if (current != catalogVersion
        || !Equivalence.identity().<Table>pairwise().equivalent(currentTemporary, temporaryTables)
        || tables.size() + underlying.size() + preparedQueries.size() + indexReaders.size()
            > MAX_ENTRIES) {
      tables.clear();
      preparedQueries.clear();
      indexReaders.clear();
      underlying.clear();
      catalogVersion = current;
      temporaryTables = currentTemporary;
    }
    return current;
  }

  /**
   * Returns null for a view, a query, and any table that does more than return stored rows when it
   * is read. It returns null for a local temporary table too, so that its rows are never cached for
   * another session.
   */
  @Nullable BaseTable baseTable(StoredTable stored) {
    return tables
        .computeIfAbsent(stored, each -> Optional.ofNullable(each.isQuery() ? null : resolve(each)))
        .orElse(null);
  }

  /** The table itself, or every table and view that it takes its rows from. */
  Set<Table> tablesUnder(StoredTable stored) {
    BaseTable baseTable = baseTable(stored);
    return baseTable != null
        ? Set.of(baseTable.table())
        : underlying.computeIfAbsent(stored.sql(), from -> ViewDependencies.all(session, from));
  }

  /** A reader that bypasses SQL for this read, or null if there is none. */
  @Nullable DirectIndexReader indexReader(TableRead read) {
    return read.direct() == null
        ? null
        : indexReaders
            .computeIfAbsent(
                read.direct(),
                direct ->
                    Optional.ofNullable(baseTable(read.table()))
                        .flatMap(table -> DirectIndexReader.of(table, direct, read.types())))
            .orElse(null);
  }

  /**
   * Prepares the query for a read. Queries on base tables are cached, and any other is prepared
   * again each time.
   */
  Query prepare(TableRead read) {
    BaseTable baseTable = baseTable(read.table());
    if (baseTable == null) {
      return (Query) session.prepare(read.sql());
    }
    session.getUser().checkTableRight(baseTable.table(), org.h2.engine.Right.SELECT);
    return preparedQueries.computeIfAbsent(read.sql(), sql -> (Query) session.prepare(sql));
  }

  private @Nullable BaseTable resolve(StoredTable stored) {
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
    return new BaseTable(
        table,
        rows,
        names.stream().map(name -> table.getColumn(name).getColumnId()).toList(),
        indexes);
  }
}
