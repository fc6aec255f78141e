package org.hornbridge.h2;

import static java.util.Objects.requireNonNull;

import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.h2.api.ErrorCode;
import org.h2.command.dml.DataChangeStatement;
import org.h2.engine.Constants;
import org.h2.engine.SessionLocal;
import org.h2.jdbc.JdbcConnection;
import org.h2.table.Table;
import org.hornbridge.backend.BackendException;
import org.hornbridge.backend.CommitLock;
import org.hornbridge.backend.TableName;
import org.hornbridge.backend.TableNameMatcher;
import org.hornbridge.backend.TransactionEffect;
import org.hornbridge.backend.TransactionErrors;
import org.hornbridge.backend.TransactionMonitor.InternalTransaction;
import org.hornbridge.backend.TransactionMonitor.Writes;
import org.hornbridge.budget.StatementBudget;
import org.jspecify.annotations.Nullable;

/** Monitors the transaction of an embedded session, through H2's internal objects. */
final class EmbeddedTransactionMonitor extends H2TransactionMonitor {
  private static final StackWalker STACK =
      StackWalker.getInstance(StackWalker.Option.RETAIN_CLASS_REFERENCE);

  private final SessionLocal session;
  private final DatabaseCommitLocks commitLocks;
  private @Nullable H2TableDependencies dependencies;
  private long catalogVersion;

  EmbeddedTransactionMonitor(JdbcConnection connection, SessionLocal session) {
    super(connection);
    this.session = session;
    this.commitLocks = DatabaseCommitLocks.of(session.getDatabase());
  }

  @Override
  H2TableDependencies dependencies() throws SQLException {
    long version = session.getDatabase().getModificationMetaId();
    if (dependencies == null || version != catalogVersion) {
      dependencies = new H2TableDependencies(connection);
      catalogVersion = version;
    }
    return dependencies;
  }

  /** H2 locks each table that it writes until the transaction ends, unless locking is off. */
  @Override
  public Writes writes() {
    List<TableNameMatcher> tables = new ArrayList<>();
    session.getLocks().forEach(table -> tables.add(TableNameMatcher.of(name(table))));
    if (session.getDatabase().getLockMode() == Constants.LOCK_MODE_OFF) {
      session.getDatabase().getAllTablesAndViews().stream()
          .filter(session::isUpdatedInCurrentTransaction)
          .forEach(table -> tables.add(TableNameMatcher.of(name(table))));
    }
    return new Writes(tables, List.of());
  }

  /** Every statement has a snapshot, and a check can always see the latest rows. */
  @Override
  public InternalTransaction begin(Isolation isolation) throws SQLException {
    return begin(() -> {});
  }

  @Override
  public boolean seesLatest() {
    return true;
  }

  @Override
  public CommitLock commitLock(StatementBudget budget) {
    return new EmbeddedCommitLock(connection, session, commitLocks, budget);
  }

  @Override
  public @Nullable Scope tryBeginUnchecked() {
    return commitLocks.tryBeginUnchecked(session);
  }

  @Override
  public <T> T runGuarded(
      String statement,
      TransactionEffect effect,
      StatementBudget.SqlCallable<Predicate<TableName>> tables,
      StatementBudget.SqlCallable<T> work)
      throws SQLException {
    Predicate<TableName> guarded = tables.call();
    boolean commits = effect instanceof TransactionEffect.AutoCommitting;
    if (commits) {
      refuseDeltaTables(statement, guarded);
    }
    // A lazy result would do the rest of its work, and any write in that, after the check.
    boolean pausesLazy =
        session.isLazyQueryExecution()
            && (dependencies().anyViewWrites()
                || !new H2Tokens(connection, statement).deltaTableTargets().isEmpty());
    if (pausesLazy) {
      session.setLazyQueryExecution(false);
    }
    Consumer<Table> onLock =
        table -> {
          if (guarded.test(name(table))) {
            onGuardedLock(table, commits);
          }
        };
    session.getLocks().forEach(onLock);
    H2Internals.setLockListener(session, onLock);
    try {
      return BackendException.unwrap(work);
    } catch (SQLException e) {
      // H2 could not roll back the deadlocked transaction itself, because we had disabled rollback.
      if (e.getErrorCode() == ErrorCode.DEADLOCK_1 && session.setCommitOrRollbackDisabled(false)) {
        connection.rollback();
      }
      throw e;
    } finally {
      H2Internals.setLockListener(session, table -> {});
      session.setCommitOrRollbackDisabled(false);
      if (pausesLazy) {
        session.setLazyQueryExecution(true);
      }
    }
  }

  /**
   * DDL locks its table before it writes to it, so the lock listener would miss a write through
   * FINAL TABLE or another data change delta table.
   */
  private void refuseDeltaTables(String statement, Predicate<TableName> guarded)
      throws SQLException {
    for (TableNameMatcher target : new H2Tokens(connection, statement).deltaTableTargets()) {
      for (TableNameMatcher table : dependencies().resolve(target, true)) {
        TableName name =
            new TableName(
                requireNonNull(table.schema()).text(), requireNonNull(table.table()).text());
        if (guarded.test(name)) {
          throw uncheckedWriteError(name.toString());
        }
      }
    }
  }

  private void onGuardedLock(Table table, boolean statementCommits) {
    if (!statementCommits) {
      session.setCommitOrRollbackDisabled(true);
    } else if (isChangingRows()) {
      throw new BackendException(uncheckedWriteError(name(table).toString()));
    }
  }

  /** H2 does not say whether a lock is for DDL or for a write inside it. */
  private static boolean isChangingRows() {
    return STACK.walk(
        frames ->
            frames.anyMatch(
                frame -> DataChangeStatement.class.isAssignableFrom(frame.getDeclaringClass())));
  }

  /** It may be called inside a running statement, so it uses no SQL. */
  @Override
  public <T> T runReadOnly(StatementBudget.SqlCallable<T> work) throws SQLException {
    boolean autoCommit = session.getAutoCommit();
    boolean inStatement = session.getCurrentCommand() != null;
    boolean hadWritten = session.hasPendingTransaction();
    long before = hadWritten ? session.getTransaction().setSavepoint() : 0;
    session.setAutoCommit(false);
    try {
      T result = work.call();
      if (hasWrittenSince(before)) {
        throw TransactionErrors.wroteWhileReadOnly();
      }
      return result;
    } finally {
      if (!session.isClosed()) {
        if (hasWrittenSince(before)) {
          session.getTransaction().rollbackToSavepoint(before);
        }
        session.setAutoCommit(autoCommit);
        if (autoCommit && !inStatement) {
          connection.commit();
        }
      }
    }
  }

  private boolean hasWrittenSince(long position) {
    return session.hasPendingTransaction() && session.getTransaction().setSavepoint() > position;
  }

  private static TableName name(Table table) {
    return new TableName(table.getSchema().getName(), table.getName());
  }
}
