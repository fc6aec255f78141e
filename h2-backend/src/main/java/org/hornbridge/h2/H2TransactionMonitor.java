package org.hornbridge.h2;

import java.sql.Connection;
import java.sql.SQLException;
import java.sql.SQLIntegrityConstraintViolationException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.h2.jdbc.JdbcConnection;
import org.hornbridge.backend.TableNameMatcher;
import org.hornbridge.backend.TransactionEffect;
import org.hornbridge.backend.TransactionMonitor;
import org.hornbridge.backend.TransactionMonitor.InternalTransaction;
import org.hornbridge.diagnostic.ErrorKind;

/** The transaction monitoring that embedded sessions and server sessions share. */
abstract sealed class H2TransactionMonitor implements TransactionMonitor
    permits EmbeddedTransactionMonitor, RemoteTransactionMonitor {
  final JdbcConnection connection;
  private final H2StatementClassifier classifier;

  H2TransactionMonitor(JdbcConnection connection) {
    this.connection = connection;
    this.classifier = new H2StatementClassifier(connection, this::dependencies);
  }

  /** The dependencies between tables in the current catalog. */
  abstract H2TableDependencies dependencies() throws SQLException;

  @Override
  public List<String> split(String text) throws SQLException {
    if (text.indexOf(';') < 0) {
      return List.of(text);
    }
    return new H2Tokens(connection, text).statements();
  }

  @Override
  public TransactionEffect classify(String statement) throws SQLException {
    try {
      return classifier.classify(statement);
    } finally {
      afterPrepare();
    }
  }

  /** Always true: H2 would have to prepare the text to tell, and even SET can commit. */
  @Override
  public boolean mayCommit(String text) {
    return true;
  }

  @Override
  public boolean hasWritten() {
    return connection.getSession().hasPendingTransaction();
  }

  @Override
  public List<Set<TableNameMatcher>> dependenciesOf(List<TableNameMatcher> names)
      throws SQLException {
    H2TableDependencies known = dependencies();
    List<Set<TableNameMatcher>> sources = new ArrayList<>();
    for (TableNameMatcher name : names) {
      sources.add(known.dependenciesOf(name));
    }
    return sources;
  }

  @Override
  public Set<TableNameMatcher> dependenciesOf(String query) throws SQLException {
    return dependencies().dependenciesOf(query);
  }

  /** Begins a transaction, and runs {@code restore} when that has ended. */
  InternalTransaction begin(Scope restore) throws SQLException {
    connection.setAutoCommit(false);
    return new InternalTransaction() {
      private boolean committed;

      @Override
      public void commit() throws SQLException {
        connection.commit();
        committed = true;
      }

      @Override
      public void close() throws SQLException {
        if (!connection.isClosed()) {
          if (!committed) {
            connection.rollback();
          }
          connection.getSession().setAutoCommit(true);
          restore.close();
        }
      }
    };
  }

  /** Unlike COMMIT, DDL neither ends a BEGIN nor drops temporary tables. This DDL does nothing. */
  @Override
  public void commitImplicitly() throws SQLException {
    execute("DROP INDEX IF EXISTS \"HORNBRIDGE$NONE\"");
  }

  /** H2 evaluates the arguments of a table function to learn its columns, and those may write. */
  @Override
  public void afterPrepare() throws SQLException {
    discardStrayWrites(connection);
  }

  static void discardStrayWrites(JdbcConnection connection) throws SQLException {
    // Inside a running statement, the writes are its own.
    if (!connection.isClosed()
        && !connection.getSession().isLockedByCurrentThread()
        && connection.getAutoCommit()
        && connection.getSession().hasPendingTransaction()) {
      connection.rollback();
    }
  }

  @Override
  public <T> T unwrap(Class<T> type, Connection outer, Guard guard) throws SQLException {
    return connection.unwrap(type);
  }

  void execute(String text) throws SQLException {
    try (Statement statement = connection.createStatement()) {
      statement.execute(text);
    }
  }

  static SQLException uncheckedWriteError(String what) {
    return new SQLIntegrityConstraintViolationException(
        "this statement commits by itself, so an invariant could not be checked after it writes to "
            + what
            + ". Make that write in a statement of its own.",
        ErrorKind.INVARIANT.sqlState());
  }
}
