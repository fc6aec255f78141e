package org.hornbridge.h2;

import java.sql.SQLException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.h2.engine.IsolationLevel;
import org.h2.engine.SessionLocal;
import org.h2.jdbc.JdbcConnection;
import org.h2.mvstore.tx.Transaction;
import org.hornbridge.backend.CommitLock;
import org.hornbridge.backend.TableName;
import org.hornbridge.backend.TransactionErrors;
import org.hornbridge.budget.StatementBudget;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;

/**
 * The commit lock of an embedded database. It serialises commits with Java locks, and lets the
 * invariant check read the latest committed rows.
 */
final class EmbeddedCommitLock implements CommitLock {
  private static final long POLL_MILLIS = 20;

  private final SessionLocal session;
  private final DatabaseCommitLocks locks;
  private final StatementBudget budget;
  private final CommitLockRow lockRow;
  private final Deque<Runnable> unlockActions = new ArrayDeque<>();

  EmbeddedCommitLock(
      JdbcConnection connection,
      SessionLocal session,
      DatabaseCommitLocks locks,
      StatementBudget budget) {
    this.session = session;
    this.locks = locks;
    this.budget = budget;
    this.lockRow = new CommitLockRow(connection, budget);
  }

  @Override
  public void lockShared() {
    while (!tryLock(locks.rulesLock.readLock())) {
      budget.check();
    }
  }

  @Override
  public void lockExclusive(Predicate<TableName> guarded) throws SQLException {
    // A read lock cannot be upgraded.
    close();
    unlockActions.push(locks.blockUnchecked());
    while (locks.hasUncheckedBesides(session)) {
      budget.check();
      LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(1));
    }
    while (!tryLock(locks.rulesLock.writeLock())) {
      budget.check();
    }
    if (!session.getDatabase().getInDoubtTransactions().isEmpty()) {
      throw TransactionErrors.serializationFailure(
          "a prepared transaction has yet to commit or roll back");
    }
  }

  @Override
  public void lockForCheck() throws SQLException {
    long deadline = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(session.getLockTimeout());
    while (!tryLock(locks.checkLock)) {
      lockRow.checkDeadline(deadline);
    }
    // Clients of an H2 server in this process lock the row instead. If there are no such clients,
    // whoever holds the row is not committing, so we do not wait.
    readLatest(
        () -> {
          if (!lockRow.tryLock()) {
            if (!hasRemoteSessions()) {
              return false;
            }
            lockRow.lock();
          }
          lockRow.bumpVersion();
          return true;
        });
  }

  private boolean hasRemoteSessions() {
    return Stream.of(session.getDatabase().getSessions(false))
        .anyMatch(other -> other.getNetworkConnectionInfo() != null);
  }

  /** Discards the transaction's snapshot, which is safe because the transaction is about to end. */
  @Override
  public <T> T readLatest(StatementBudget.SqlCallable<T> work) throws SQLException {
    Transaction transaction = session.getTransaction();
    IsolationLevel level = transaction.getIsolationLevel();
    if (level == IsolationLevel.READ_COMMITTED) {
      return work.call();
    }
    H2Internals.setIsolation(transaction, IsolationLevel.READ_COMMITTED);
    try {
      transaction.markStatementEnd();
      // Rolling back to a new savepoint undoes nothing, but drops the results that H2 has cached.
      session.rollbackTo(session.setSavepoint());
      session.clearViewIndexCache();
      return work.call();
    } finally {
      H2Internals.setIsolation(transaction, level);
    }
  }

  private boolean tryLock(Lock lock) {
    try {
      if (!lock.tryLock(POLL_MILLIS, TimeUnit.MILLISECONDS)) {
        return false;
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new DatalogException(ErrorKind.CANCELLED, "the commit was interrupted");
    }
    unlockActions.push(lock::unlock);
    return true;
  }

  @Override
  public void close() {
    while (!unlockActions.isEmpty()) {
      unlockActions.pop().run();
    }
  }
}
