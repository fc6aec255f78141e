package org.hornbridge.h2;

import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.SQLNonTransientException;
import java.sql.Savepoint;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.h2.engine.Constants;
import org.h2.jdbc.JdbcConnection;
import org.hornbridge.backend.CommitLock;
import org.hornbridge.backend.TableName;
import org.hornbridge.backend.TableNameMatcher;
import org.hornbridge.backend.TransactionEffect;
import org.hornbridge.backend.TransactionErrors;
import org.hornbridge.backend.TransactionMonitor.InternalTransaction;
import org.hornbridge.backend.TransactionMonitor.Writes;
import org.hornbridge.budget.StatementBudget;
import org.hornbridge.catalog.Identifier;
import org.hornbridge.diagnostic.ErrorKind;

/** Monitors a transaction on an H2 server, through SQL alone. */
final class RemoteTransactionMonitor extends H2TransactionMonitor {
  private static final TableNameMatcher COMMIT_LOCK_TABLE =
      new TableNameMatcher(Identifier.of("HORNBRIDGE"), Identifier.of("COMMITS"));

  private static final List<TableNameMatcher> RESERVED_TABLES =
      List.of(
          COMMIT_LOCK_TABLE,
          new TableNameMatcher(COMMIT_LOCK_TABLE.schema(), Identifier.of("FORMAT")));

  /** Whether this transaction's snapshot may be older than the commit lock row. */
  private boolean snapshotPredatesLockRow;

  RemoteTransactionMonitor(JdbcConnection connection) {
    super(connection);
  }

  @Override
  H2TableDependencies dependencies() throws SQLException {
    return new H2TableDependencies(connection);
  }

  /**
   * Under REPEATABLE READ, H2 takes a table's snapshot when the table is first read. The snapshot
   * of the commit lock row must be at least as old as any other, so it is read first.
   */
  @Override
  public void beforeStatement() throws SQLException {
    if (connection.getAutoCommit() || !hasSnapshot()) {
      snapshotPredatesLockRow = false;
    } else if (lockRowExists()) {
      execute("SELECT * FROM HORNBRIDGE.COMMITS, HORNBRIDGE.FORMAT");
    } else {
      snapshotPredatesLockRow = true;
    }
  }

  @Override
  public Writes writes() throws SQLException {
    List<TableNameMatcher> tables = new ArrayList<>();
    try (Statement statement = connection.createStatement();
        ResultSet locks =
            statement.executeQuery(
                "SELECT LOCK_MODE(), TABLE_SCHEMA, TABLE_NAME FROM DUAL"
                    + " LEFT JOIN INFORMATION_SCHEMA.LOCKS ON SESSION_ID = SESSION_ID()")) {
      while (locks.next()) {
        if (locks.getInt(1) == Constants.LOCK_MODE_OFF) {
          tables.add(TableNameMatcher.ANY);
        } else if (locks.getString(2) != null) {
          tables.add(TableNameMatcher.of(new TableName(locks.getString(2), locks.getString(3))));
        }
      }
    }
    return new Writes(tables, List.of());
  }

  @Override
  public InternalTransaction begin(Isolation isolation) throws SQLException {
    int before = connection.getTransactionIsolation();
    int wanted =
        switch (isolation) {
          // For a single statement, we give up dirty reads so that its commit can be checked.
          case SESSION -> Math.max(before, Connection.TRANSACTION_READ_COMMITTED);
          case SNAPSHOT -> Math.max(before, Constants.TRANSACTION_SNAPSHOT);
          case LATEST -> Connection.TRANSACTION_READ_COMMITTED;
        };
    snapshotPredatesLockRow = false;
    if (wanted != before) {
      connection.setTransactionIsolation(wanted);
    }
    InternalTransaction transaction =
        begin(
            () -> {
              if (wanted != before) {
                connection.setTransactionIsolation(before);
              }
            });
    beforeStatement();
    return transaction;
  }

  @Override
  public boolean seesLatest() throws SQLException {
    return connection.getTransactionIsolation() == Connection.TRANSACTION_READ_COMMITTED;
  }

  @Override
  public Scope tryBeginUnchecked() {
    return () -> {};
  }

  @Override
  public <T> T runGuarded(
      String statement,
      TransactionEffect effect,
      StatementBudget.SqlCallable<Predicate<TableName>> guarded,
      StatementBudget.SqlCallable<T> work)
      throws SQLException {
    H2Tokens tokens = new H2Tokens(connection, statement);
    if (effect instanceof TransactionEffect.AutoCommitting) {
      // A server does not show what a write would reach by cascade or trigger.
      if (!tokens.deltaTableTargets().isEmpty()
          || (hasQuery(tokens) && dependencies().anyViewWrites())) {
        throw uncheckedWriteError("a table through FINAL TABLE, NEW TABLE or OLD TABLE");
      }
      return work.call();
    }
    if (!tokens.deltaTableTargets().isEmpty()) {
      // A lazy result would write after the check.
      execute("SET LAZY_QUERY_EXECUTION FALSE");
    }
    if (locksReservedTable(tokens)) {
      throw reservedTableError();
    }
    T result = work.call();
    if (writes().rows().stream()
        .anyMatch(table -> table.table() != null && COMMIT_LOCK_TABLE.overlaps(table))) {
      connection.rollback();
      throw reservedTableError();
    }
    return result;
  }

  private static SQLException reservedTableError() {
    return new SQLNonTransientException(
        "only the driver may lock the rows of HORNBRIDGE.COMMITS and HORNBRIDGE.FORMAT, since every commit waits for them",
        "42501");
  }

  /**
   * FOR UPDATE needs only the right to read, and the server does not list the locks that it takes.
   */
  private boolean locksReservedTable(H2Tokens tokens) throws SQLException {
    if (IntStream.range(0, tokens.size())
        .noneMatch(at -> tokens.is(at, "FOR") && tokens.is(at + 1, "UPDATE"))) {
      return false;
    }
    for (int at = 0; at < tokens.size(); at++) {
      H2Tokens.QualifiedName qualified = tokens.is(at - 1, ".") ? null : tokens.qualifiedName(at);
      if (qualified != null
          && RESERVED_TABLES.stream().anyMatch(qualified.name()::overlaps)
          && dependencies().resolve(qualified.name(), true).stream()
              .anyMatch(table -> RESERVED_TABLES.stream().anyMatch(table::overlaps))) {
        return true;
      }
    }
    return false;
  }

  private static boolean hasQuery(H2Tokens tokens) {
    return !tokens.is(1, "VIEW")
        && IntStream.range(2, tokens.size())
            .anyMatch(
                at ->
                    tokens.is(at, "SELECT")
                        || (tokens.is(at, "TABLE") && tokens.is(at - 1, "AS", "(")));
  }

  /**
   * A second write to a table takes no new lock and cannot be detected, so the work is always
   * rolled back.
   */
  @Override
  public <T> T runReadOnly(StatementBudget.SqlCallable<T> work) throws SQLException {
    try (InternalTransaction own = connection.getAutoCommit() ? begin(Isolation.SNAPSHOT) : null) {
      boolean hadWritten = hasWritten();
      List<TableNameMatcher> before = hadWritten ? writes().rows() : List.of();
      Savepoint start = own == null ? connection.setSavepoint() : null;
      try {
        T result = work.call();
        if (hasWritten() && (!hadWritten || !before.containsAll(writes().rows()))) {
          throw TransactionErrors.wroteWhileReadOnly();
        }
        return result;
      } finally {
        if (start != null && !connection.isClosed()) {
          connection.rollback(start);
        }
      }
    }
  }

  @Override
  public CommitLock commitLock(StatementBudget budget) {
    return new RowLock(new CommitLockRow(connection, budget));
  }

  private boolean hasSnapshot() throws SQLException {
    return connection.getTransactionIsolation() > Connection.TRANSACTION_READ_COMMITTED;
  }

  /**
   * Looks for the table of invariants, which is created last, when the commit lock row is ready.
   */
  private boolean lockRowExists() throws SQLException {
    String table =
        connection.getStaticSettings().databaseToLower
            ? "stored\\_invariants"
            : "STORED\\_INVARIANTS";
    String schema = connection.getStaticSettings().databaseToLower ? "hornbridge" : "HORNBRIDGE";
    try (ResultSet tables = connection.getMetaData().getTables(null, schema, table, null)) {
      return tables.next();
    }
  }

  /** H2's SQL has no shared lock, so every commit that has written locks the row. */
  private final class RowLock implements CommitLock {
    private final CommitLockRow row;
    private boolean holdsCheckLock;

    RowLock(CommitLockRow row) {
      this.row = row;
    }

    @Override
    public void lockShared() throws SQLException {
      if (lockRowExists()) {
        row.lock();
      }
    }

    @Override
    public void lockExclusive(Predicate<TableName> guarded) {}

    @Override
    public void lockForCheck() throws SQLException {
      if (connection.getTransactionIsolation() == Connection.TRANSACTION_READ_UNCOMMITTED) {
        throw new SQLNonTransientException(
            "on an H2 server, invariants cannot be checked at READ UNCOMMITTED, which shows rows that"
                + " may never be committed. Write to their tables at READ COMMITTED or above.",
            ErrorKind.UNSUPPORTED.sqlState());
      }
      if (snapshotPredatesLockRow) {
        throw TransactionErrors.serializationFailure(
            "the first invariant was stored after this transaction began");
      }
      row.lock();
      row.bumpVersion();
      holdsCheckLock = true;
    }

    @Override
    public <T> T readLatest(StatementBudget.SqlCallable<T> work) throws SQLException {
      if (!holdsCheckLock && !seesLatest() && !row.tryLock("FORMAT")) {
        throw TransactionErrors.serializationFailure(
            "another transaction is changing the rule sets");
      }
      return work.call();
    }

    @Override
    public void close() {
      snapshotPredatesLockRow = false;
    }
  }
}
