package org.hornbridge.backend;

import java.sql.SQLException;
import java.util.function.Predicate;
import org.hornbridge.budget.StatementBudget;

/**
 * Orders one commit among the others. Two transactions that each satisfy an invariant may violate
 * it together, so checked commits are serialised. A new invariant must also wait for the commits
 * that have found nothing to check.
 *
 * <p>The caller calls {@link #lockShared}, then perhaps {@link #lockExclusive} and {@link
 * #lockForCheck}, then commits, and then closes this. Every wait obeys the budget, and {@link
 * #lockForCheck} obeys the backend's lock timeout too.
 */
public interface CommitLock extends AutoCloseable {
  /** Keeps new invariants from being committed before this transaction is. */
  void lockShared() throws SQLException;

  /**
   * For a transaction that changes rule sets. It waits for the others that called {@link
   * #lockShared}, and for statements that began unchecked and may yet commit a write to a guarded
   * table.
   */
  void lockExclusive(Predicate<TableName> guarded) throws SQLException;

  /** Waits until no other transaction is between its check and its commit. */
  void lockForCheck() throws SQLException;

  /**
   * Runs work that reads the stored rules, and after {@link #lockForCheck} the tables too, as this
   * commit will leave them. If the transaction cannot see that state, it fails with SQLState 40001.
   */
  <T> T readLatest(StatementBudget.SqlCallable<T> work) throws SQLException;

  /** The last call before the commit. It stops the commit itself from writing anything more. */
  default void blockFurtherWrites() throws SQLException {}

  @Override
  void close() throws SQLException;
}
