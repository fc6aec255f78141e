package org.hornbridge.postgres;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import org.hornbridge.backend.FetchSizeEstimator;
import org.hornbridge.backend.RowSpool;
import org.hornbridge.budget.StatementBudget;
import org.jspecify.annotations.Nullable;

/**
 * Streams a query through a cursor in the server. Unlike the driver's own fetching, that works
 * however the transaction was begun.
 */
final class ServerCursor implements AutoCloseable {
  private static final int MAX_FETCH = 20_000;

  /** The size of one row in this many is measured, to choose the fetch size. */
  private static final int SAMPLE_INTERVAL = 7;

  private final PostgresSession session;
  private final String name;
  private final StatementBudget budget;
  private final Statement statement;
  private @Nullable ResultSet rows;
  private final FetchSizeEstimator fetchSize = new FetchSizeEstimator(MAX_FETCH);

  /** How many rows of the last fetch have yet to come, if it was full. */
  private int remainingInFetch;

  /** With {@code withHold}, it can be read after its transaction has committed. */
  ServerCursor(
      PostgresSession session,
      String query,
      List<@Nullable Object> parameters,
      boolean withHold,
      StatementBudget budget)
      throws SQLException {
    this.session = session;
    this.name = session.newName();
    this.budget = budget;
    session.update(
        "DECLARE " + name + " NO SCROLL CURSOR " + (withHold ? "WITH HOLD " : "") + "FOR " + query,
        parameters,
        budget);
    this.statement = session.connection().createStatement();
    statement.setFetchSize(0);
  }

  /** Returns a result set that is positioned on the next row, or null after the last row. */
  @Nullable ResultSet next() throws SQLException {
    while (rows == null || !rows.next()) {
      if (remainingInFetch > 0) {
        return null;
      }
      remainingInFetch = fetchSize.next();
      String fetch = "FETCH " + remainingInFetch + " FROM " + name;
      rows =
          session.withSavepoint(
              () -> budget.runCancellable(statement, () -> statement.executeQuery(fetch)));
    }
    remainingInFetch--;
    fetchSize.addRow(remainingInFetch % SAMPLE_INTERVAL == 0 ? rowBytes(rows) : 0);
    return rows;
  }

  private static long rowBytes(ResultSet row) throws SQLException {
    long bytes = 0;
    for (int column = row.getMetaData().getColumnCount(); column > 0; column--) {
      bytes += RowSpool.sizeOf(row.getBytes(column));
    }
    return bytes;
  }

  /** A rollback may have closed the cursor already. */
  @Override
  public void close() throws SQLException {
    statement.close();
    if (!session.connection().isClosed()
        && !session.isTransactionAborted()
        && session.queryBoolean("SELECT TRUE FROM pg_catalog.pg_cursors WHERE name = ?", name)) {
      session.execute("CLOSE " + name);
    }
  }
}
