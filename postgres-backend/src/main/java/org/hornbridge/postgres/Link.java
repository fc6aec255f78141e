package org.hornbridge.postgres;

import org.hornbridge.backend.JdbcRows;
import com.google.common.base.Strings;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import org.hornbridge.budget.Budget;
import org.hornbridge.value.Type;
import org.jspecify.annotations.Nullable;
import org.postgresql.core.BaseConnection;
import org.postgresql.core.TransactionState;

/** The user's session, and the ways to use it without disturbing their transaction. */
final class Link {
  private final BaseConnection connection;
  private final PostgresSql sql = new PostgresSql();
  private long names;

  /** Temporary tables and cursors start so. */
  static final String PREFIX = "hornbridge_tmp";

  Link(BaseConnection connection) {
    this.connection = connection;
  }

  BaseConnection connection() {
    return connection;
  }

  PostgresSql sql() {
    return sql;
  }

  String newName() {
    return PREFIX + ++names;
  }

  /**
   * Whether the server is inside a transaction. With autocommit off, that starts at the first
   * statement.
   */
  boolean isOpen() {
    return connection.getTransactionState() == TransactionState.OPEN;
  }

  boolean hasFailed() {
    return connection.getTransactionState() == TransactionState.FAILED;
  }

  boolean inTransaction() throws SQLException {
    return !connection.getAutoCommit() || connection.getTransactionState() != TransactionState.IDLE;
  }

  /** Any error would end the whole transaction, so inside one the work has a savepoint. */
  <T> T protect(Budget.Wait<T> work) throws SQLException {
    if (!inTransaction()) {
      return work.call();
    }
    execute("SAVEPOINT hornbridge");
    try {
      return work.call();
    } finally {
      if (!connection.isClosed()) {
        execute((hasFailed() ? "ROLLBACK TO hornbridge; " : "") + "RELEASE hornbridge");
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
  long update(String text, List<@Nullable Object> parameters, Budget budget) throws SQLException {
    if (parameters.isEmpty()) {
      try (Statement statement = connection.createStatement()) {
        statement.setEscapeProcessing(false);
        return budget.waitFor(statement, () -> statement.executeLargeUpdate(text));
      }
    }
    try (PreparedStatement statement = prepare(text, parameters)) {
      return budget.waitFor(statement, statement::executeLargeUpdate);
    }
  }

  PreparedStatement prepare(String text, List<?> parameters) throws SQLException {
    PreparedStatement statement = connection.prepareStatement(text);
    for (int i = 0; i < parameters.size(); i++) {
      sql.bind(statement, i + 1, parameters.get(i), Type.ANY);
    }
    return statement;
  }

  /**
   * The rows of a query on the catalog, as text. It starts no transaction, so the user can still
   * choose an isolation level.
   */
  List<List<String>> ask(String query, Object... parameters) throws SQLException {
    boolean aside =
        !connection.getAutoCommit() && connection.getTransactionState() == TransactionState.IDLE;
    if (aside) {
      connection.setAutoCommit(true);
    }
    try (PreparedStatement statement = prepare(query, List.of(parameters));
        ResultSet result = statement.executeQuery()) {
      return JdbcRows.asText(result);
    } finally {
      if (aside && !connection.isClosed()) {
        connection.setAutoCommit(false);
      }
    }
  }

  boolean isTrue(String query, Object... parameters) throws SQLException {
    return ask(query, parameters).equals(List.of(List.of("t")));
  }
}
