package org.hornbridge.backend;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import java.util.Set;
import org.hornbridge.budget.StatementBudget;
import org.hornbridge.catalog.Catalog;
import org.hornbridge.catalog.StoredTable;
import org.jspecify.annotations.Nullable;

/** One session with a database. It serves one statement at a time. */
public interface Backend extends AutoCloseable {
  /** The session's JDBC connection, for plain SQL and for transaction control. */
  Connection connection();

  /** Whether autocommit is off. */
  default boolean inTransaction() throws SQLException {
    return !connection().getAutoCommit();
  }

  /**
   * The session's transaction monitor. It is null if the backend has no transactions, and so cannot
   * store invariants.
   */
  @Nullable TransactionMonitor monitor();

  /** Called before plain SQL runs, since that may leave state in the session. */
  void notePlainSql(String sql);

  /** Called when something other than SQL may have left state in the session. */
  void noteSessionChange();

  /**
   * The tables as the session sees them now. The catalog's methods throw {@link BackendException}.
   */
  Catalog catalog() throws SQLException;

  /**
   * A token that equals an earlier one only if the catalog has not changed since. If the backend
   * cannot tell, no two tokens are equal.
   */
  Object catalogVersion() throws SQLException;

  BackendSqlWriter syntax();

  /**
   * Takes a snapshot of some tables. {@code repeatable} asks for one that can be read many times,
   * even if that costs more.
   */
  Snapshot snapshot(List<StoredTable> tables, boolean repeatable, StatementBudget budget)
      throws SQLException;

  /**
   * The key under which this database's tables and results are cached. All its sessions give the
   * same object. It is null if nothing may be cached.
   */
  @Nullable Object cacheKey();

  /** A space for one statement's scratch tables. It holds no resource until a table is created. */
  ScratchSpace newScratchSpace(StatementBudget budget);

  /**
   * Makes some rows readable as a table by the session's SQL, without disturbing its transaction.
   */
  TransientTable createTransientTable(TransientTable.Request request, StatementBudget budget)
      throws SQLException;

  /**
   * The runner for a recursive WITH query of this kind, or null if the backend should run the query
   * itself.
   *
   * @param distinct whether the query says UNION, and not UNION ALL
   * @param linear whether the query refers to itself only once
   */
  default @Nullable RecursiveCteRunner recursiveCteRunner(boolean distinct, boolean linear) {
    return new JdbcCteEvaluator.Runner(this);
  }

  /** Makes a call that may fail, so that a failure does not abort the session's transaction. */
  default <T> T callWithoutAborting(StatementBudget.SqlCallable<T> call) throws SQLException {
    return call.call();
  }

  /**
   * Runs DDL without ending the session's transaction. It may take effect even if that is rolled
   * back.
   */
  void executeDdl(List<String> statements) throws SQLException;

  /** Whether there is a table with exactly this name. It is called often, and must be quick. */
  boolean hasTable(String schema, String table) throws SQLException;

  /** Whether the session's user can reach beyond the database, to files or to code. */
  boolean isAdmin() throws SQLException;

  /**
   * Called before a call that may have committed returns to the user, so that the backend can make
   * the commit durable.
   */
  default void flushCommits() throws SQLException {}

  /** The session's side of a database that resolves rule views itself, or null if it cannot. */
  default @Nullable RuleViewHost ruleViewHost() {
    return null;
  }

  /**
   * The views that stand for rule views in the database's own catalog. {@link #catalog} leaves them
   * out.
   */
  default Set<TableName> ruleViewObjects() throws SQLException {
    return Set.of();
  }

  /** Runs a small query of the driver's own. It may be called while a rule view is being read. */
  default List<List<String>> queryAsText(String query) throws SQLException {
    try (PreparedStatement statement = connection().prepareStatement(query);
        ResultSet result = statement.executeQuery()) {
      return CatalogResults.asText(result);
    }
  }

  /**
   * Runs the script that the URL gives for each new connection, if the backend has left that to the
   * driver.
   */
  default void initialise(ScriptRunner runner) throws SQLException {}

  /** Runs a text as if the user had sent it. */
  interface ScriptRunner {
    void run(String script) throws SQLException;
  }

  /** Whether the database is sure to have no other session. */
  default boolean isOnlySession() {
    return false;
  }

  /**
   * Whether the backend spreads work over machines, so that rules are better run there as SQL than
   * on rows fetched from it.
   */
  default boolean isDistributed() {
    return false;
  }

  /**
   * Whether an embedded database has been closed while its sessions were open. Any thread may call
   * this.
   */
  default boolean isLost() {
    return false;
  }

  /** Throws if the commit that has just returned may have been dropped. */
  default void confirmCommit() throws SQLException {}

  /** The means of streaming a large result, or null if the JDBC driver needs no help with that. */
  default @Nullable ResultStreaming streaming() {
    return null;
  }

  /** Whether the database keeps its rows in this process's heap. */
  boolean storesRowsInHeap();

  @Override
  void close() throws SQLException;
}
