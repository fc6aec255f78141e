package org.hornbridge.postgres;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import com.google.common.collect.Lists;
import com.google.common.collect.Multimaps;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.hornbridge.backend.ScratchTable;
import org.hornbridge.backend.Snapshot;
import org.hornbridge.backend.TableRead;
import org.hornbridge.budget.StatementBudget;
import org.hornbridge.catalog.StoredColumn;
import org.hornbridge.catalog.StoredTable;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.value.RowSink;
import org.jspecify.annotations.Nullable;

/**
 * Reads PostgreSQL tables in one snapshot. Outside a transaction it starts one at REPEATABLE READ.
 * Inside one at READ COMMITTED a snapshot lasts for one statement, so all the reads are sent as one
 * UNION ALL.
 */
final class PostgresSnapshot implements Snapshot {
  /** Below this many rows, reading the whole table is no slower than a few index lookups. */
  private static final int MIN_ROWS_FOR_LOOKUP = 2000;

  private static final int MAX_COLUMNS = 1664;

  /** A table that was never analysed is sized by its pages. */
  private static final String INDEXES =
      """
    SELECT CASE WHEN c.reltuples > 0 THEN c.reltuples::bigint WHEN c.relkind = 'p' THEN 1000000 ELSE pg_relation_size(c.oid) / 50 END, i.indexrelid, a.attname
    FROM pg_catalog.pg_class c JOIN pg_catalog.pg_index i ON i.indrelid = c.oid AND i.indisvalid AND i.indpred IS NULL
      JOIN pg_catalog.pg_class x ON x.oid = i.indexrelid JOIN pg_catalog.pg_am m ON m.oid = x.relam AND m.amname IN ('btree', 'hash')
      CROSS JOIN unnest(i.indkey) WITH ORDINALITY k (num, place)
      LEFT JOIN pg_catalog.pg_attribute a ON a.attrelid = c.oid AND a.attnum = k.num
    WHERE c.oid = to_regclass(?) AND k.place <= i.indnkeyatts ORDER BY i.indexrelid, k.place""";

  private final PostgresSession session;
  private final StatementBudget budget;
  private final boolean isRepeatable;
  private boolean ownsTransaction;

  PostgresSnapshot(
      PostgresSession session, boolean reads, boolean repeatable, StatementBudget budget)
      throws SQLException {
    this.session = session;
    this.budget = budget;
    if (reads && !session.inTransaction()) {
      session.execute("BEGIN ISOLATION LEVEL REPEATABLE READ");
      ownsTransaction = true;
    }
    this.isRepeatable =
        ownsTransaction
            || (reads
                && repeatable
                && session.connection().getTransactionIsolation()
                    >= Connection.TRANSACTION_REPEATABLE_READ);
  }

  @Override
  public boolean isRepeatable() {
    return isRepeatable;
  }

  @Override
  public void read(List<TableRead> reads, List<? extends RowSink> sinks) throws SQLException {
    if (!ownsTransaction) {
      session.withSavepoint(() -> readAsUnion(reads, sinks));
      return;
    }
    for (int i = 0; i < reads.size(); i++) {
      readAsUnion(reads.subList(i, i + 1), sinks.subList(i, i + 1));
    }
  }

  private boolean readAsUnion(List<TableRead> reads, List<? extends RowSink> sinks)
      throws SQLException {
    // The reads share the union's columns of each type, since a query may have only so many.
    List<String> shared = new ArrayList<>();
    List<int[]> positions = reads.stream().map(read -> assignPositions(read, shared)).toList();
    List<String> branches = new ArrayList<>();
    List<@Nullable Object> parameters = new ArrayList<>();
    for (int i = 0; i < reads.size(); i++) {
      List<String> columns = new ArrayList<>(List.of(String.valueOf(i)));
      shared.forEach(type -> columns.add("CAST(NULL AS " + type + ")"));
      List<String> own = selectList(reads.get(i), session.syntax());
      for (int column = 0; column < own.size(); column++) {
        columns.set(positions.get(i)[column] - 1, own.get(column));
      }
      branches.add("SELECT " + String.join(", ", columns) + fromClause(reads.get(i)));
      parameters.addAll(reads.get(i).parameters());
    }
    try (ServerCursor cursor =
        new ServerCursor(
            session, String.join(" UNION ALL ", branches), parameters, false, budget)) {
      for (ResultSet row = cursor.next(); row != null; row = cursor.next()) {
        int branch = row.getInt(1);
        PostgresTypes.emit(
            row, positions.get(branch), reads.get(branch).types(), sinks.get(branch));
      }
    }
    return true;
  }

  /**
   * Gives the position in the result of each of a read's columns. {@code shared} holds the types of
   * the result's columns after the first, and is extended if it has too few.
   */
  private int[] assignPositions(TableRead read, List<String> shared) {
    List<@Nullable String> free = new ArrayList<>(shared);
    int[] positions = new int[read.types().size()];
    for (int column = 0; column < positions.length; column++) {
      String type = requireNonNull(session.syntax().typeName(read.types().get(column)));
      if (!free.contains(type)) {
        shared.add(type);
        free.add(type);
      }
      positions[column] = free.indexOf(type) + 2;
      free.set(positions[column] - 2, null);
    }
    if (shared.size() >= MAX_COLUMNS) {
      throw new DatalogException(
          ErrorKind.TOO_COMPLEX,
          "inside a transaction the tables are read by one query, which would have more than PostgreSQL's "
              + MAX_COLUMNS
              + " columns",
          "Read fewer columns, or use autocommit or engine=database.");
    }
    return positions;
  }

  /** The columns of {@link #fromClause}, in the types that rules see. */
  static List<String> selectList(TableRead read, PostgresSyntax syntax) {
    return IntStream.range(0, read.types().size())
        .mapToObj(i -> syntax.castColumn(ScratchTable.column(i), read.types().get(i)))
        .toList();
  }

  static String fromClause(TableRead read) {
    return " FROM ("
        + read.sql()
        + ") r "
        + IntStream.range(0, Math.max(1, read.types().size()))
            .mapToObj(ScratchTable::column)
            .collect(joining(", ", "(", ")"));
  }

  @Override
  public @Nullable Object version(StoredTable table) {
    return null;
  }

  @Override
  public @Nullable TableLayout layout(StoredTable table) throws SQLException {
    List<List<String>> keys =
        table.isQuery() ? List.of() : session.queryCatalog(INDEXES, table.sql());
    if (keys.isEmpty() || Long.parseLong(keys.get(0).get(0)) < MIN_ROWS_FOR_LOOKUP) {
      return null;
    }
    List<String> names = Lists.transform(table.columns(), StoredColumn::name);
    return new TableLayout(
        Long.parseLong(keys.get(0).get(0)),
        Multimaps.index(keys, key -> key.get(1)).asMap().values().stream()
            .map(
                index ->
                    index.stream()
                        .map(key -> names.indexOf(key.get(2)))
                        .takeWhile(position -> position >= 0)
                        .toList())
            .filter(index -> !index.isEmpty())
            .toList());
  }

  @Override
  public void close() throws SQLException {
    if (ownsTransaction) {
      ownsTransaction = false;
      // After an error, this rolls back.
      if (!session.connection().isClosed()) {
        session.execute("COMMIT");
      }
    }
  }
}
