package org.hornbridge.backend;

import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import org.hornbridge.budget.StatementBudget;
import org.jspecify.annotations.Nullable;

/**
 * What a backend can tell about a session's transaction: which statements end it, and which tables
 * it has written. The driver needs this to check invariants before every commit.
 */
public interface TransactionMonitor {
  /** A temporary state, which closing ends. */
  interface Scope extends AutoCloseable {
    @Override
    void close() throws SQLException;
  }

  /** A transaction that the driver began. Closing it rolls back what is not committed. */
  interface InternalTransaction extends Scope {
    void commit() throws SQLException;
  }

  /** What the statements of an {@link InternalTransaction} see. */
  enum Isolation {
    /** The isolation level that the user has chosen. */
    SESSION,
    /** One snapshot, as a query outside a transaction would see. */
    SNAPSHOT,
    /** Everything that has been committed. */
    LATEST
  }

  /** Splits a text into statements, as the backend would. */
  List<String> split(String text) throws SQLException;

  TransactionEffect classify(String statement) throws SQLException;

  /** False if the text is sure to commit nothing now. It must not disturb the transaction. */
  boolean mayCommit(String text) throws SQLException;

  /** Called before a statement runs, which may be the first of its transaction. */
  default void beforeStatement() throws SQLException {}

  /** False if committing the open transaction is sure to change nothing. */
  boolean hasWritten() throws SQLException;

  /** The tables whose rows, or whose definitions, a transaction may have changed. */
  record Writes(List<TableNameMatcher> rows, List<TableNameMatcher> definitions) {}

  /** What the open transaction, which is about to commit, has written according to the database. */
  Writes writes() throws SQLException;

  /**
   * For each name, the table or view of that name and everything that it depends on. The set is
   * empty if there is no such table, and holds {@link TableNameMatcher#ANY} if it may read
   * anything.
   */
  List<Set<TableNameMatcher>> dependenciesOf(List<TableNameMatcher> names) throws SQLException;

  /** The tables and views that a query depends on, in the same form. */
  Set<TableNameMatcher> dependenciesOf(String query) throws SQLException;

  /** Begins a transaction. The session must not be in one. */
  InternalTransaction begin(Isolation isolation) throws SQLException;

  /** Whether a check in the open transaction can see all that is committed, and nothing else. */
  boolean seesLatest() throws SQLException;

  CommitLock commitLock(StatementBudget budget) throws SQLException;

  /**
   * Marks the start of a statement that will run unchecked if no invariant is stored. It is null if
   * the statement must be checked anyway, since one may be stored before it commits.
   */
  @Nullable Scope tryBeginUnchecked() throws SQLException;

  /**
   * Runs a statement so that it cannot commit a write to a guarded table in a way that its effect
   * does not show, such as through a function or a view that writes.
   */
  <T> T runGuarded(
      String statement,
      TransactionEffect effect,
      StatementBudget.SqlCallable<Predicate<TableName>> guarded,
      StatementBudget.SqlCallable<T> work)
      throws SQLException;

  /** Runs work that should only read. If it writes, that is undone and is an error. */
  <T> T runReadOnly(StatementBudget.SqlCallable<T> work) throws SQLException;

  /** Commits as an {@link TransactionEffect.AutoCommitting} statement does before it runs. */
  default void commitImplicitly() throws SQLException {}

  /** Undoes whatever the backend wrote, outside a transaction, while it prepared a statement. */
  default void afterPrepare() throws SQLException {}

  /**
   * If a statement failed only because it was run inside a transaction, the tables that it may
   * change when it is run outside one. Otherwise null.
   */
  default @Nullable List<TableNameMatcher> writesOutsideTransaction(
      String statement, SQLException failure) throws SQLException {
    return null;
  }

  /**
   * Upgrades what the rule store needs for the {@link CommitLock}, if the user has the right to.
   */
  default void upgradeRuleStore() throws SQLException {}

  /**
   * Starts a guarded write that happens outside any statement call, and returns the transaction
   * that ends it.
   */
  interface Guard {
    InternalTransaction start(String statement) throws SQLException;
  }

  /**
   * The backend's own connection as {@code type}. Where it can, calls on it that commit go through
   * {@code outer} or {@code guard}.
   */
  <T> T unwrap(Class<T> type, Connection outer, Guard guard) throws SQLException;
}
