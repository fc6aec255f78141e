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
  /** Undoes something that lasts for a while. */
  interface Scope extends AutoCloseable {
    @Override
    void close() throws SQLException;
  }

  /** A transaction that the driver began. Closing it rolls back what is not committed. */
  interface OwnTransaction extends Scope {
    void commit() throws SQLException;
  }

  /** What the statements of an own transaction see. */
  enum Isolation {
    /** What the user has chosen. */
    SESSION,
    /** One state, as a query outside a transaction would. */
    SNAPSHOT,
    /** All that is committed. */
    LATEST
  }

  /** The statements of a text, cut where the backend would cut it. */
  List<String> split(String text) throws SQLException;

  StatementEffect effect(String statement) throws SQLException;

  /** False if the text is sure to commit nothing now. It must not disturb the transaction. */
  boolean mayCommit(String text) throws SQLException;

  /** Hears that a statement is about to run, which may be the first of its transaction. */
  default void beforeStatement() throws SQLException {}

  /** False if committing the open transaction is sure to change nothing. */
  boolean hasWritten() throws SQLException;

  /** The tables whose rows, or whose definitions, a transaction may have changed. */
  record Writes(List<TablePattern> rows, List<TablePattern> definitions) {}

  /** What the open transaction, which is about to commit, wrote by the database's own record. */
  Writes writes() throws SQLException;

  /**
   * For each name, the table or view of that name and all that its rows come from. That is empty if
   * there is none, and holds {@link TablePattern#ANY} if it may read anything.
   */
  List<Set<TablePattern>> sources(List<TablePattern> names) throws SQLException;

  /** The same for a query. */
  Set<TablePattern> sources(String query) throws SQLException;

  /** Begins a transaction. The session must not be in one. */
  OwnTransaction begin(Isolation isolation) throws SQLException;

  /** Whether a check in the open transaction can see all that is committed, and nothing else. */
  boolean seesLatest() throws SQLException;

  CommitLock commitLock(StatementBudget budget) throws SQLException;

  /**
   * Marks the start of a statement that will run unchecked if no invariant is stored. It is null if
   * the statement must be checked anyway, since one may be stored before it commits.
   */
  @Nullable Scope tryUnchecked() throws SQLException;

  /**
   * Runs a statement so that it cannot commit a write to a guarded table by a way that its effect
   * does not show, such as a function or a view that writes.
   */
  <T> T confine(
      String statement,
      StatementEffect effect,
      StatementBudget.Wait<Predicate<TableName>> guarded,
      StatementBudget.Wait<T> work)
      throws SQLException;

  /** Runs work that should only read. If it writes, that is undone and is an error. */
  <T> T withoutWrites(StatementBudget.Wait<T> work) throws SQLException;

  /** Commits as an {@link StatementEffect.AutoCommitting} statement does before it runs. */
  default void commitAsDdlDoes() throws SQLException {}

  /** Undoes whatever the backend wrote, outside a transaction, while it prepared a statement. */
  default void afterPrepare() throws SQLException {}

  /**
   * If a statement failed only because it was run inside a transaction, the tables that it may
   * change when it is run outside one. Otherwise null.
   */
  default @Nullable List<TablePattern> writesOutsideTransaction(
      String statement, SQLException failure) throws SQLException {
    return null;
  }

  /** Brings the rule store's means of taking turns up to date, if the user may. */
  default void upgradeStore() throws SQLException {}

  /** Starts a write that no statement call encloses, and gives what ends it. */
  interface Guard {
    OwnTransaction start(String statement) throws SQLException;
  }

  /**
   * The backend's own connection as {@code type}. Where it can, calls on it that commit go through
   * {@code outer} or {@code guard}.
   */
  <T> T unwrap(Class<T> type, Connection outer, Guard guard) throws SQLException;
}
