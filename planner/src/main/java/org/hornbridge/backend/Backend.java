package org.hornbridge.backend;

import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import org.hornbridge.budget.StatementBudget;
import org.hornbridge.catalog.Catalog;
import org.hornbridge.catalog.StoredTable;
import org.jspecify.annotations.Nullable;

/** One session with a database. It serves one statement at a time. */
public interface Backend extends AutoCloseable {
  /** The session itself, for plain SQL and for transactions. */
  Connection connection();

  /** Whether statements wait for a commit. */
  default boolean inTransaction() throws SQLException {
    return !connection().getAutoCommit();
  }

  /** Null if the backend has no transactions, and so can store no invariants. */
  @Nullable TransactionMonitor monitor();

  /** Hears of plain SQL before it runs, since that may leave state in the session. */
  void notePlainSql(String sql);

  /** Hears that something other than SQL may have left state in the session. */
  void noteSessionChange();

  /** The tables as the session sees them now. It throws {@link BackendException}. */
  Catalog catalog() throws SQLException;

  /**
   * An object that equals an earlier one only if the catalog has not changed since. It never does
   * if the backend cannot tell.
   */
  Object catalogVersion() throws SQLException;

  BackendSyntax sql();

  /**
   * Fixes one state of some tables. {@code lasting} asks for one that lasts, at a price if need be.
   */
  Snapshot snapshot(List<StoredTable> tables, boolean lasting, StatementBudget budget)
      throws SQLException;

  /**
   * An object that all the sessions of this database share, or null if nothing may be kept for it.
   */
  @Nullable Object database();

  /** A place for one statement's scratch tables. It holds no resource until it gets a table. */
  ScratchSpace workspace(StatementBudget budget);

  /** Lets the session's SQL read some rows, without disturbing its transaction. */
  TransientTable expose(TransientTable.Request request, StatementBudget budget) throws SQLException;

  /**
   * What runs a recursive WITH query of this kind, or null if the backend does best alone.
   *
   * @param distinct whether it says UNION, and not UNION ALL
   * @param linear whether it reads itself only once
   */
  default @Nullable RecursiveCteRunner recursionRunner(boolean distinct, boolean linear) {
    return new JdbcCteEvaluator.Runner(this);
  }

  /** Asks something that may fail, without harm to the session's transaction if it does. */
  default <T> T probe(StatementBudget.Wait<T> question) throws SQLException {
    return question.call();
  }

  /**
   * Runs DDL without ending the session's transaction. It may take effect even if that is rolled
   * back.
   */
  void define(List<String> statements) throws SQLException;

  /** Whether there is a table with exactly this name. It is asked often, and must be quick. */
  boolean hasTable(String schema, String table) throws SQLException;

  /** Whether the session's user can reach beyond the database, to files or to code. */
  boolean isAdmin() throws SQLException;

  /** Hears that a call which may have committed is about to return to the user. */
  default void settle() throws SQLException {}

  /** Whether the database is sure to have no other session. */
  default boolean isOnlySession() {
    return false;
  }

  /**
   * Whether it spreads work over machines, so that rules should go to the rows and not the rows to
   * the rules.
   */
  default boolean isDistributed() {
    return false;
  }

  /** Whether a database in this process has been closed under its sessions. Any thread may ask. */
  default boolean isLost() {
    return false;
  }

  /** Throws if the commit that has just returned may have been dropped. */
  default void confirmCommit() throws SQLException {}

  /** Null if a plain result of any size can be read without help. */
  default @Nullable ResultStreaming streaming() {
    return null;
  }

  /** Whether the database keeps its rows in this process's heap. */
  boolean livesInHeap();

  @Override
  void close() throws SQLException;
}
