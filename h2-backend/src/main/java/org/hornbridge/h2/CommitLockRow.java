package org.hornbridge.h2;

import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.h2.api.ErrorCode;
import org.h2.jdbc.JdbcConnection;
import org.h2.message.DbException;
import org.hornbridge.backend.TransactionErrors;
import org.hornbridge.budget.StatementBudget;

/**
 * The single row of HORNBRIDGE.COMMITS. Locking it serialises the commits of different processes.
 */
final class CommitLockRow {
  private static final long POLL_NANOS = TimeUnit.MILLISECONDS.toNanos(1);

  private final JdbcConnection connection;
  private final StatementBudget budget;

  CommitLockRow(JdbcConnection connection, StatementBudget budget) {
    this.connection = connection;
    this.budget = budget;
  }

  boolean tryLock() throws SQLException {
    return tryLock("COMMITS");
  }

  /**
   * Under snapshot isolation, this fails with 40001 if the table's row has changed since the
   * snapshot was taken.
   */
  boolean tryLock(String table) throws SQLException {
    try (PreparedStatement lock =
            connection.prepareStatement(
                "SELECT * FROM HORNBRIDGE." + table + " FOR UPDATE SKIP LOCKED");
        ResultSet row = lock.executeQuery()) {
      return row.next();
    } catch (SQLException e) {
      throw e.getErrorCode() == ErrorCode.DEADLOCK_1
          ? TransactionErrors.serializationFailure(
              "another transaction has committed since this one began")
          : e;
    }
  }

  /** Polls for the lock, because H2's own wait for a row lock cannot be cancelled. */
  void lock() throws SQLException {
    if (tryLock()) {
      return;
    }
    long deadline = deadline();
    do {
      checkDeadline(deadline);
      LockSupport.parkNanos(POLL_NANOS);
    } while (!tryLock());
  }

  /**
   * Updates the row, so that transactions with older snapshots detect that guarded tables have
   * changed.
   */
  void bumpVersion() throws SQLException {
    try (PreparedStatement update =
        connection.prepareStatement("UPDATE HORNBRIDGE.COMMITS SET TURN = ?")) {
      // Anyone may have set the old value, so nothing is computed from it.
      update.setLong(1, ThreadLocalRandom.current().nextLong() >>> 2);
      update.executeUpdate();
    }
  }

  /**
   * The {@link System#nanoTime} at which a wait that starts now exceeds the session's lock timeout.
   */
  long deadline() throws SQLException {
    try (Statement statement = connection.createStatement();
        ResultSet timeout = statement.executeQuery("SELECT LOCK_TIMEOUT()")) {
      timeout.next();
      return System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(timeout.getLong(1));
    }
  }

  void checkDeadline(long deadline) throws SQLException {
    budget.check();
    if (System.nanoTime() - deadline > 0) {
      throw DbException.get(ErrorCode.LOCK_TIMEOUT_1, "HORNBRIDGE.COMMITS").getSQLException();
    }
  }
}
