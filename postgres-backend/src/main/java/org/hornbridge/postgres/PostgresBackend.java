package org.hornbridge.postgres;

import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import org.hornbridge.backend.Backend;
import org.hornbridge.backend.BackendSqlWriter;
import org.hornbridge.backend.RecursiveCteRunner;
import org.hornbridge.backend.ResultStreaming;
import org.hornbridge.backend.ScratchSpace;
import org.hornbridge.backend.Snapshot;
import org.hornbridge.backend.TransactionMonitor;
import org.hornbridge.backend.TransientTable;
import org.hornbridge.budget.StatementBudget;
import org.hornbridge.catalog.Catalog;
import org.hornbridge.catalog.StoredTable;
import org.jspecify.annotations.Nullable;

/** The backend for one PostgreSQL session. */
final class PostgresBackend implements Backend {
  private final PostgresSession session;
  private final CatalogChangeDetector changeDetector;
  private final PostgresTransactionMonitor monitor;

  PostgresBackend(PostgresSession session) {
    this.session = session;
    this.changeDetector = new CatalogChangeDetector(session);
    this.monitor = new PostgresTransactionMonitor(session);
  }

  @Override
  public Connection connection() {
    return session.statementConnection();
  }

  @Override
  public boolean inTransaction() throws SQLException {
    return session.inTransaction();
  }

  @Override
  public TransactionMonitor monitor() {
    return monitor;
  }

  // The session is never reused by another connection, so its state does not matter.
  @Override
  public void notePlainSql(String sql) {}

  @Override
  public void noteSessionChange() {}

  @Override
  public Catalog catalog() {
    return new PostgresCatalog(session, changeDetector);
  }

  @Override
  public Object catalogVersion() throws SQLException {
    return changeDetector.version();
  }

  @Override
  public BackendSqlWriter syntax() {
    return session.syntax();
  }

  @Override
  public Snapshot snapshot(List<StoredTable> tables, boolean repeatable, StatementBudget budget)
      throws SQLException {
    return new PostgresSnapshot(session, !tables.isEmpty(), repeatable, budget);
  }

  @Override
  public @Nullable Object cacheKey() {
    return null;
  }

  @Override
  public ScratchSpace newScratchSpace(StatementBudget budget) {
    return new PostgresScratchSpace(session, budget);
  }

  @Override
  public TransientTable createTransientTable(TransientTable.Request request, StatementBudget budget)
      throws SQLException {
    return RowUploader.upload(session, request, budget);
  }

  /**
   * The server's own recursive UNION ends on a cycle, but the server refuses a CTE that refers to
   * itself twice.
   */
  @Override
  public @Nullable RecursiveCteRunner recursiveCteRunner(boolean distinct, boolean linear) {
    return distinct && !linear ? Backend.super.recursiveCteRunner(true, false) : null;
  }

  @Override
  public <T> T callWithoutAborting(StatementBudget.SqlCallable<T> call) throws SQLException {
    return session.isTransactionOpen() ? session.withSavepoint(call) : call.call();
  }

  /**
   * PostgreSQL's DDL is transactional. The statements are sent as one text, which is atomic outside
   * a transaction too.
   */
  @Override
  public void executeDdl(List<String> statements) throws SQLException {
    session.withSavepoint(
        () -> {
          session.execute(String.join(";\n", statements));
          return true;
        });
  }

  /**
   * This also sees tables that are newer than the transaction's snapshot: to_regclass uses the
   * server's catalog cache, and opening any relation first refreshes that. A failed transaction can
   * only be rolled back, which needs no table.
   */
  @Override
  public boolean hasTable(String schema, String table) throws SQLException {
    return !session.isTransactionAborted()
        && session.queryBoolean(
            "SELECT CASE WHEN pg_relation_size('pg_catalog.pg_am') >= 0 THEN to_regclass(format('%I.%I', ?::text, ?::text)) IS NOT NULL END",
            schema, table);
  }

  @Override
  public boolean isAdmin() throws SQLException {
    return session.queryBoolean(
        "SELECT bool_or(pg_has_role(session_user, oid, 'MEMBER')) FROM pg_catalog.pg_roles WHERE rolsuper OR rolcreaterole OR rolname IN ('pg_read_server_files', 'pg_write_server_files', 'pg_execute_server_program')");
  }

  @Override
  public ResultStreaming streaming() {
    return new PostgresStreaming(session.connection());
  }

  @Override
  public boolean storesRowsInHeap() {
    return false;
  }

  @Override
  public void close() throws SQLException {
    session.connection().close();
  }
}
