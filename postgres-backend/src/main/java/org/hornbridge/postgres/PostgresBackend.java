package org.hornbridge.postgres;

import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import org.hornbridge.backend.Backend;
import org.hornbridge.backend.BackendSyntax;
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
  private final PostgresSession link;
  private final CatalogChangeDetector watch;
  private final PostgresTransactionMonitor monitor;

  PostgresBackend(PostgresSession session) {
    this.link = session;
    this.watch = new CatalogChangeDetector(session);
    this.monitor = new PostgresTransactionMonitor(session);
  }

  @Override
  public Connection connection() {
    return link.jdbc();
  }

  @Override
  public boolean inTransaction() throws SQLException {
    return link.inTransaction();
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
    return new PostgresCatalog(link, watch);
  }

  @Override
  public Object catalogVersion() throws SQLException {
    return watch.version();
  }

  @Override
  public BackendSyntax sql() {
    return link.sql();
  }

  @Override
  public Snapshot snapshot(List<StoredTable> tables, boolean lasting, StatementBudget budget)
      throws SQLException {
    return new PostgresSnapshot(link, !tables.isEmpty(), lasting, budget);
  }

  @Override
  public @Nullable Object database() {
    return null;
  }

  @Override
  public ScratchSpace workspace(StatementBudget budget) {
    return new PostgresScratchSpace(link, budget);
  }

  @Override
  public TransientTable expose(TransientTable.Request request, StatementBudget budget)
      throws SQLException {
    return RowUploader.expose(link, request, budget);
  }

  /**
   * The server's own recursive UNION ends on a cycle, but the server refuses a CTE that refers to
   * itself twice.
   */
  @Override
  public @Nullable RecursiveCteRunner recursionRunner(boolean distinct, boolean linear) {
    return distinct && !linear ? Backend.super.recursionRunner(true, false) : null;
  }

  @Override
  public <T> T probe(StatementBudget.Wait<T> question) throws SQLException {
    return link.isOpen() ? link.protect(question) : question.call();
  }

  /**
   * PostgreSQL's DDL is transactional. The statements are sent as one text, which is atomic outside
   * a transaction too.
   */
  @Override
  public void define(List<String> statements) throws SQLException {
    link.protect(
        () -> {
          link.execute(String.join(";\n", statements));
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
    return !link.hasFailed()
        && link.isTrue(
            "SELECT CASE WHEN pg_relation_size('pg_catalog.pg_am') >= 0 THEN to_regclass(format('%I.%I', ?::text, ?::text)) IS NOT NULL END",
            schema, table);
  }

  @Override
  public boolean isAdmin() throws SQLException {
    return link.isTrue(
        "SELECT bool_or(pg_has_role(session_user, oid, 'MEMBER')) FROM pg_catalog.pg_roles WHERE rolsuper OR rolcreaterole OR rolname IN ('pg_read_server_files', 'pg_write_server_files', 'pg_execute_server_program')");
  }

  @Override
  public ResultStreaming streaming() {
    return new PostgresStreaming(link.connection());
  }

  @Override
  public boolean livesInHeap() {
    return false;
  }

  @Override
  public void close() throws SQLException {
    link.connection().close();
  }
}
