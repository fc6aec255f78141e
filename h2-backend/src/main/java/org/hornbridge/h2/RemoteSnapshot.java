package org.hornbridge.h2;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.h2.jdbc.JdbcConnection;
import org.hornbridge.backend.Snapshot;
import org.hornbridge.backend.TableRead;
import org.hornbridge.catalog.StoredColumn;
import org.hornbridge.catalog.StoredTable;
import org.hornbridge.value.RowSink;
import org.jspecify.annotations.Nullable;

/**
 * Reads tables from an H2 server. Their changes cannot be detected from here, so they have no
 * versions. Under READ COMMITTED a snapshot lasts for one statement. It can be extended only
 * outside a transaction, since changing the isolation level commits.
 */
final class RemoteSnapshot implements Snapshot {

  /** Below this many rows, reading the whole table is no slower than setting up index lookups. */
  private static final int MIN_ROWS_FOR_LOOKUP = 2000;

  private final JdbcConnection connection;
  private final RemoteTableReader reader;
  private final Map<StoredTable, TableLayout> layouts = new HashMap<>();
  private final int isolation;
  private boolean ownsTransaction;

  RemoteSnapshot(
      JdbcConnection connection,
      RemoteTableReader reader,
      List<StoredTable> tables,
      boolean repeatable)
      throws SQLException {
    this.connection = connection;
    this.reader = reader;
    this.isolation =
        repeatable ? connection.getTransactionIsolation() : Connection.TRANSACTION_NONE;
    if (repeatable
        && (connection.getAutoCommit() || isolation > Connection.TRANSACTION_REPEATABLE_READ)) {
      findIndexes(tables);
    }
    if (!layouts.isEmpty() && connection.getAutoCommit()) {
      connection.setTransactionIsolation(org.h2.engine.Constants.TRANSACTION_SNAPSHOT);
      connection.setAutoCommit(false);
      ownsTransaction = true;
    }
  }

  private void findIndexes(List<StoredTable> tables) throws SQLException {
    try (PreparedStatement find =
        connection.prepareStatement(
            """
        SELECT MAX(T.ROW_COUNT_ESTIMATE), ARRAY_AGG(C.COLUMN_NAME ORDER BY C.ORDINAL_POSITION)
        FROM INFORMATION_SCHEMA.TABLES T JOIN INFORMATION_SCHEMA.INDEX_COLUMNS C
        ON C.TABLE_SCHEMA = T.TABLE_SCHEMA AND C.TABLE_NAME = ?2
        WHERE T.TABLE_SCHEMA = ?1 AND T.TABLE_NAME = ?2 GROUP BY C.INDEX_NAME""")) {
      for (StoredTable table : tables) {
        List<String> path =
            table.isQuery() ? List.of() : H2Catalog.quotedNames(table.sql()).toList();
        if (path.size() != 2) {
          continue;
        }
        List<String> names = table.columns().stream().map(StoredColumn::name).toList();
        find.setString(1, path.get(0));
        find.setString(2, path.get(1));
        try (ResultSet index = find.executeQuery()) {
          while (index.next()) {
            long rows = index.getLong(1);
            List<Integer> columns =
                Stream.of(index.getObject(2, String[].class))
                    .map(names::indexOf)
                    .takeWhile(position -> position >= 0)
                    .toList();
            if (rows >= MIN_ROWS_FOR_LOOKUP && !columns.isEmpty()) {
              layouts
                  .computeIfAbsent(table, each -> new TableLayout(rows, new ArrayList<>()))
                  .indexes()
                  .add(columns);
            }
          }
        }
      }
    }
  }

  @Override
  public boolean isRepeatable() {
    return !layouts.isEmpty();
  }

  @Override
  public void read(List<TableRead> reads, List<? extends RowSink> sinks) throws SQLException {
    if (!reads.isEmpty()) {
      reader.read(reads, sinks);
    }
  }

  @Override
  public @Nullable Object version(StoredTable table) {
    return null;
  }

  @Override
  public @Nullable TableLayout layout(StoredTable table) {
    return layouts.get(table);
  }

  @Override
  public void close() throws SQLException {
    if (ownsTransaction) {
      ownsTransaction = false;
      connection.setAutoCommit(true);
      connection.setTransactionIsolation(isolation);
    }
  }
}
