package org.hornbridge.cli.server;

import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.regex.Pattern;
import org.hornbridge.backend.FetchSizeEstimator;
import org.hornbridge.backend.ResultStreaming;
import org.hornbridge.bridge.BridgedSqlCommand;
import org.hornbridge.budget.StatementBudget;
import org.hornbridge.command.StatementRouter;
import org.hornbridge.diagnostic.SourceText;
import org.hornbridge.jdbc.HornbridgeConnection;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a client's large results out of the heap. Where the backend streams only inside a
 * transaction, a query under autocommit gets one, and its rows are spooled before that commits.
 */
final class ResultSpooler {
  private static final Pattern MAY_LOCK_ROWS =
      Pattern.compile("(?i)\\b(INSERT|UPDATE|DELETE|MERGE|SHARE)\\b");

  private final HornbridgeConnection connection;
  private final @Nullable ResultStreaming streaming;
  private boolean fetching;
  private volatile boolean cancelled;

  ResultSpooler(HornbridgeConnection connection) {
    this.connection = connection;
    this.streaming = connection.session().backend().streaming();
  }

  /** Does work that runs {@code text} on {@code statement}, and calls {@link #readAhead}. */
  <T> T run(Statement statement, String text, StatementBudget.SqlCallable<T> work)
      throws SQLException {
    cancelled = false;
    if (streaming == null || StatementRouter.isDatalog(text, 0) || !streaming.isQuery(text)) {
      return work.call();
    }
    statement.setFetchSize(FetchSizeEstimator.INITIAL_SIZE);
    // SQL over rule views runs on a statement that the driver makes.
    streaming.setDefaultFetchSize(FetchSizeEstimator.INITIAL_SIZE);
    try {
      return connection.session().backend().inTransaction()
          ? work.call()
          : runInOwnTransaction(text, work);
    } finally {
      if (!connection.isClosed()) {
        streaming.setDefaultFetchSize(0);
        statement.setFetchSize(0);
      }
    }
  }

  void readAhead(ResultPager pager) throws SQLException {
    if (streaming == null) {
      pager.readFirst();
      return;
    }
    setFetching(true);
    try {
      pager.readAll(() -> cancelled);
    } finally {
      setFetching(false);
    }
  }

  /**
   * Cancels a fetch in progress. It is synchronised, so that it cannot cancel a later statement
   * instead.
   */
  synchronized void cancel() {
    cancelled = true;
    try {
      if (fetching && streaming != null) {
        streaming.cancelFetch();
      }
    } catch (SQLException e) {
      // The connection is closed already.
    }
  }

  private synchronized void setFetching(boolean now) {
    fetching = now;
  }

  private <T> T runInOwnTransaction(String text, StatementBudget.SqlCallable<T> work)
      throws SQLException {
    execute(needsSnapshot(text) ? "BEGIN ISOLATION LEVEL REPEATABLE READ" : "BEGIN");
    try {
      T result = work.call();
      execute("COMMIT");
      return result;
    } finally {
      if (!connection.isClosed() && connection.session().backend().inTransaction()) {
        execute("ROLLBACK");
      }
    }
  }

  /**
   * Rules use index lookups only in a repeatable-read snapshot, which they would take themselves
   * under autocommit.
   */
  private boolean needsSnapshot(String text) throws SQLException {
    return !MAY_LOCK_ROWS.matcher(text).find()
        && BridgedSqlCommand.isNeededFor(
            SourceText.of(text).span(0, text.length()), connection.session())
        && connection.getTransactionIsolation() < Connection.TRANSACTION_REPEATABLE_READ;
  }

  private void execute(String text) throws SQLException {
    try (Statement statement = connection.createStatement()) {
      statement.execute(text);
    }
  }
}
