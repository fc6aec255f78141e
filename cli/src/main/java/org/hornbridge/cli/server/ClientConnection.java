package org.hornbridge.cli.server;

import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.SQLNonTransientException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Consumer;
import org.hornbridge.backend.Backend;
import org.hornbridge.budget.StatementBudget;
import org.hornbridge.cli.output.PasswordRedactor;
import org.hornbridge.jdbc.HornbridgeConnection;
import org.jspecify.annotations.Nullable;

/** One remote connection and its statements. It serves one request at a time. */
final class ClientConnection implements AutoCloseable {
  private static final int MAX_STATEMENTS = 1000;
  private static final int MAX_LOGGED_LENGTH = 200;
  private final HornbridgeConnection connection;
  private final ServerSettings.Serialization serialization;
  private final PropertySync properties;
  private final ResultSpooler streamer;
  private final Consumer<String> log;
  private final Map<Integer, OpenStatement> statements = new ConcurrentHashMap<>();
  private final ReentrantLock requestLock = new ReentrantLock();
  private volatile long lastActivityNanos = System.nanoTime();
  private volatile boolean closed;
  private int lastId;

  /** Takes ownership of the connection, and closes it if construction fails. */
  ClientConnection(
      HornbridgeConnection connection,
      ServerSettings.Serialization serialization,
      Consumer<String> log)
      throws SQLException {
    this.connection = connection;
    this.serialization = serialization;
    this.log = log;
    this.streamer = new ResultSpooler(connection);
    try {
      this.properties = new PropertySync(connection);
    } catch (SQLException e) {
      closeQuietly(connection);
      throw e;
    }
  }

  Connection connection() {
    return connection;
  }

  Backend backend() {
    return connection.session().backend();
  }

  PropertySync properties() {
    return properties;
  }

  ResultSpooler streamer() {
    return streamer;
  }

  ResultPager newPager(ResultSet rows) throws SQLException {
    return new ResultPager(rows, serialization);
  }

  /**
   * Whether the database closed unexpectedly. Closing the last connection closes it too, which does
   * not count.
   */
  boolean hasLostDatabase() {
    return backend().isLost() && !closed;
  }

  /**
   * Whether there is no transaction to commit or roll back. A client does not send a change of
   * autocommit before a commit or a rollback, so one may arrive while autocommit is still on here.
   */
  boolean hasNoOpenTransaction() throws SQLException {
    return !backend().inTransaction() && connection.getMetaData().supportsTransactions();
  }

  int openStatements() {
    return statements.size();
  }

  int nextId() {
    return ++lastId;
  }

  void beginRequest() {
    requestLock.lock();
    lastActivityNanos = System.nanoTime();
  }

  void endRequest() {
    lastActivityNanos = System.nanoTime();
    requestLock.unlock();
  }

  boolean isBusyFor(Duration limit) {
    return requestLock.isLocked() && System.nanoTime() - lastActivityNanos > limit.toNanos();
  }

  int add(OpenStatement statement) throws SQLException {
    if (statements.size() >= MAX_STATEMENTS) {
      statement.close();
      throw new SQLNonTransientException(
          "this connection has " + MAX_STATEMENTS + " statements open. Close some.", "54000");
    }
    statements.put(nextId(), statement);
    return lastId;
  }

  OpenStatement statement(int id) throws SQLException {
    OpenStatement statement = statements.get(id);
    if (statement == null) {
      throw new SQLNonTransientException(
          "the statement is closed, or was unused for too long (--idle)", "26000");
    }
    statement.touch();
    return statement;
  }

  void closeStatement(int id) {
    closeQuietly(statements.remove(id));
  }

  /**
   * Does the work of a statement, and logs one line. Text literals may be secrets, so they are left
   * out.
   */
  <T> T runLogged(String text, StatementBudget.SqlCallable<T> work) throws SQLException {
    long start = System.nanoTime();
    String outcome = "failed";
    try {
      T result = work.call();
      outcome = "ok";
      return result;
    } catch (SQLException e) {
      outcome = "error " + e.getSQLState();
      throw e;
    } finally {
      String shown =
          PasswordRedactor.redact(text.substring(0, Math.min(text.length(), MAX_LOGGED_LENGTH)))
              .replaceAll("'[^']*+'?", "'...'")
              .replaceAll("[\\s\\p{Cc}]+", " ");
      log.accept(outcome + " " + (System.nanoTime() - start) / 1_000_000 + " ms: " + shown.strip());
    }
  }

  void cancel() {
    statements.values().forEach(OpenStatement::cancel);
    streamer.cancel();
  }

  /** Closes abandoned statements, and tells whether the connection is abandoned too. */
  boolean closeIdleStatements(Duration limit) {
    if (!requestLock.tryLock()) {
      return false;
    }
    try {
      statements.forEach(
          (id, statement) -> {
            if (statement.isIdleFor(limit)) {
              closeStatement(id);
            }
          });
      return System.nanoTime() - lastActivityNanos > limit.toNanos();
    } finally {
      requestLock.unlock();
    }
  }

  @Override
  public void close() {
    closed = true;
    cancel();
    requestLock.lock();
    try {
      List.copyOf(statements.keySet()).forEach(this::closeStatement);
      closeQuietly(connection);
    } finally {
      requestLock.unlock();
    }
  }

  static void closeQuietly(@Nullable AutoCloseable resource) {
    try {
      if (resource != null) {
        resource.close();
      }
    } catch (Exception e) {
      // Nobody is waiting for it any more.
    }
  }
}
