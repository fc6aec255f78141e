package org.hornbridge.postgres;

import java.security.SecureRandom;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import org.hornbridge.backend.CatalogResults;
import org.hornbridge.budget.StatementBudget;
import org.hornbridge.value.Type;
import org.jspecify.annotations.Nullable;
import org.postgresql.core.BaseConnection;
import org.postgresql.core.TransactionState;

/**
 * Wraps the user's PostgreSQL connection, and runs the driver's own SQL on it without disturbing
 * the user's transaction.
 */
final class PostgresSession {
  /** The prefix of the names of our temporary tables and cursors. */
  static final String PREFIX = "hornbridge_tmp";

  private static final SecureRandom RANDOM = new SecureRandom();

  private final BaseConnection connection;
  private final Connection statementConnection;
  private final PostgresSyntax syntax = new PostgresSyntax();
  private final boolean pooled;

  /**
   * A counter for new names. It starts at random, so that a statement which reaches another
   * client's server session finds nothing there under our names.
   */
  private long nameCounter = RANDOM.nextLong(1L << 60);

  private int pins;
  private boolean ownsTransaction;

  /** Keeps one server session for this client until it is closed. */
  interface Pin extends AutoCloseable {
    @Override
    void close() throws SQLException;
  }

  private PostgresSession(BaseConnection connection, boolean pooled) {
    this.connection = connection;
    this.statementConnection = pooled ? UnnamedStatements.wrap(connection) : connection;
    this.pooled = pooled;
  }

  /**
   * Detects a connection pooler, which gives its client a made-up process id instead of the
   * server's.
   */
  static PostgresSession open(BaseConnection connection) throws SQLException {
    int threshold = connection.getPrepareThreshold();
    // See UnnamedStatements.
    connection.setPrepareThreshold(0);
    try (Statement statement = connection.createStatement();
        ResultSet process = statement.executeQuery("SELECT pg_catalog.pg_backend_pid()")) {
      boolean pooled = !process.next() || process.getInt(1) != connection.getBackendPID();
      connection.setPrepareThreshold(pooled ? 0 : threshold);
      return new PostgresSession(connection, pooled);
    } catch (SQLException e) {
      connection.close();
      throw e;
    }
  }

  /** Whether each transaction may run in another server session, as it may behind pgbouncer. */
  boolean isPooled() {
    return pooled;
  }

  /**
   * Behind a pooler only a transaction keeps a session, so this begins one if there is none, and
   * closing the last pin commits it. No pin may outlast the user's statement.
   */
  Pin pin() throws SQLException {
    if (pooled && !inTransaction()) {
      execute("BEGIN");
      ownsTransaction = true;
    }
    pins++;
    return () -> {
      if (--pins == 0 && ownsTransaction) {
        ownsTransaction = false;
        // After an error, this rolls back.
        if (!connection.isClosed()) {
          execute("COMMIT");
        }
      }
    };
  }

  BaseConnection connection() {
    return connection;
  }

  /** The same connection, for preparing statements. */
  Connection statementConnection() {
    return statementConnection;
  }

  PostgresSyntax syntax() {
    return syntax;
  }

  String newName() {
    return PREFIX + Long.toString(++nameCounter, Character.MAX_RADIX);
  }

  /**
   * Whether the server is inside a transaction. With autocommit off, that starts at the first
   * statement.
   */
  boolean isTransactionOpen() {
    return connection.getTransactionState() == TransactionState.OPEN;
  }

  boolean isTransactionAborted() {
    return connection.getTransactionState() == TransactionState.FAILED;
  }

  boolean inTransaction() throws SQLException {
    return !connection.getAutoCommit() || connection.getTransactionState() != TransactionState.IDLE;
  }

  /**
   * Any error would abort the whole transaction, so inside a transaction the work runs under a
   * savepoint.
   */
  <T> T withSavepoint(StatementBudget.SqlCallable<T> work) throws SQLException {
    if (!inTransaction()) {
      return work.call();
    }
    execute("SAVEPOINT hornbridge");
    try {
      return work.call();
    } finally {
      if (!connection.isClosed()) {
        execute((isTransactionAborted() ? "ROLLBACK TO hornbridge; " : "") + "RELEASE hornbridge");
      }
    }
  }

  void execute(String text) throws SQLException {
    try (Statement statement = connection.createStatement()) {
      statement.setEscapeProcessing(false);
      statement.execute(text);
    }
  }

  /** Gives the number of rows that it changed. */
  long update(String text, List<@Nullable Object> parameters, StatementBudget budget)
      throws SQLException {
    if (parameters.isEmpty()) {
      try (Statement statement = connection.createStatement()) {
        statement.setEscapeProcessing(false);
        return budget.runCancellable(statement, () -> statement.executeLargeUpdate(text));
      }
    }
    try (PreparedStatement statement = prepare(text, parameters)) {
      return budget.runCancellable(statement, statement::executeLargeUpdate);
    }
  }

  PreparedStatement prepare(String text, List<?> parameters) throws SQLException {
    PreparedStatement statement = statementConnection.prepareStatement(text);
    statement.setFetchSize(0);
    for (int i = 0; i < parameters.size(); i++) {
      syntax.bind(statement, i + 1, parameters.get(i), Type.ANY);
    }
    return statement;
  }

  /**
   * The rows of a query on the catalog, as text. It starts no transaction, so the user can still
   * choose an isolation level.
   */
  List<List<String>> queryCatalog(String query, Object... parameters) throws SQLException {
    boolean outsideTransaction =
        !connection.getAutoCommit() && connection.getTransactionState() == TransactionState.IDLE;
    if (outsideTransaction) {
      connection.setAutoCommit(true);
    }
    try (PreparedStatement statement = prepare(query, List.of(parameters));
        ResultSet result = statement.executeQuery()) {
      return CatalogResults.asText(result);
    } finally {
      if (outsideTransaction && !connection.isClosed()) {
        connection.setAutoCommit(false);
      }
    }
  }

  boolean queryBoolean(String query, Object... parameters) throws SQLException {
    return queryCatalog(query, parameters).equals(List.of(List.of("t")));
  }
}
