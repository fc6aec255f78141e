package org.hornbridge.postgres;

import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.sql.SQLNonTransientException;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Predicate;
import org.hornbridge.backend.CommitLock;
import org.hornbridge.backend.TableName;
import org.hornbridge.backend.TransactionErrors;
import org.hornbridge.budget.StatementBudget;

/**
 * The commit lock of PostgreSQL. It uses locks that belong to the transaction, so the server
 * releases them. Checked commits are serialised on the row of HORNBRIDGE.COMMITS, which only a role
 * that may write can access.
 */
final class PostgresCommitLock implements CommitLock {
  /**
   * The key of the advisory lock that each commit takes in shared mode, and a change of rule sets
   * takes exclusively.
   */
  private static final int RULES_KEY = 0x486f726e;

  private static final long POLL_NANOS = TimeUnit.MILLISECONDS.toNanos(2);

  /** Anyone can take an advisory lock, so only a role that could store rules is waited for. */
  private static final String RULES_ARE_CHANGING =
      """
    SELECT EXISTS (SELECT FROM pg_catalog.pg_locks l, pg_catalog.pg_stat_get_activity(l.pid) a
      WHERE l.locktype = 'advisory' AND l.classid = %1$s AND l.objid = 0 AND l.objsubid = 2 AND l.mode = 'ExclusiveLock'
        AND a.datid = (SELECT oid FROM pg_catalog.pg_database WHERE datname = current_database()) AND l.pid <> pg_backend_pid()
        AND coalesce(has_table_privilege(a.usesysid, to_regclass('hornbridge.stored_rules'), 'INSERT'), has_database_privilege(a.usesysid, a.datid, 'CREATE'))),
      pg_stat_clear_snapshot()"""
          .formatted(RULES_KEY);

  /**
   * The tables that are still being written by other sessions' statements which began before this
   * transaction.
   */
  private static final String OLDER_WRITES =
      """
    SELECT n.nspname, c.relname FROM pg_catalog.pg_stat_activity a
      JOIN pg_catalog.pg_locks l ON l.pid = a.pid AND l.mode = 'RowExclusiveLock'
      JOIN pg_catalog.pg_class c ON c.oid = l.relation JOIN pg_catalog.pg_namespace n ON n.oid = c.relnamespace
    WHERE a.datname = current_database() AND a.state = 'active' AND a.pid <> pg_backend_pid()
      AND a.query_start < now() AND pg_backend_pid() <> ALL (pg_blocking_pids(a.pid))""";

  /**
   * Whether the rule sets are as the transaction sees them. Each change of them updates the row of
   * FORMAT, so the version that an older snapshot sees was replaced by a transaction that
   * committed.
   */
  private static final String RULES_ARE_CURRENT =
      """
    SELECT current_setting('transaction_isolation') IN ('read committed', 'read uncommitted') OR EXISTS (
      SELECT FROM hornbridge.format f, pg_current_snapshot() s,
        LATERAL (SELECT pg_snapshot_xmin(s)::text::bigint AS oldest, age(pg_snapshot_xmin(s)::xid) - age(f.xmax) AS newer) x
      WHERE CASE WHEN f.xmax::text = '0' OR x.newer < 0 THEN TRUE
        ELSE pg_xact_status((x.oldest + x.newer)::text::xid8) <> 'committed' END)""";

  /**
   * Puts the commit lock row behind a view that shows it only to a role that may write to some
   * permanent table, or has done so through a function. A privilege on one column does not allow
   * LOCK TABLE.
   */
  private static final String RESTRICT_LOCK_ROW =
      """
    ALTER TABLE hornbridge.commits RENAME TO commit_turn;
    REVOKE UPDATE ON hornbridge.commit_turn FROM PUBLIC;
    CREATE VIEW hornbridge.commits WITH (security_barrier) AS SELECT turn FROM hornbridge.commit_turn
    WHERE EXISTS (SELECT FROM pg_catalog.pg_class c JOIN pg_catalog.pg_namespace n ON n.oid = c.relnamespace
        WHERE c.relkind IN ('r', 'p', 'v', 'f') AND c.relpersistence <> 't' AND n.nspname NOT IN ('pg_catalog', 'information_schema')
          AND NOT (n.nspname = 'hornbridge' AND c.relname IN ('commits', 'commit_turn'))
          AND (has_table_privilege(c.oid, 'DELETE, TRUNCATE') OR has_any_column_privilege(c.oid, 'INSERT, UPDATE')
            OR pg_stat_get_xact_tuples_inserted(c.oid) + pg_stat_get_xact_tuples_updated(c.oid) + pg_stat_get_xact_tuples_deleted(c.oid) > 0))
      OR EXISTS (SELECT FROM pg_catalog.pg_namespace WHERE NOT starts_with(nspname, 'pg_') AND has_schema_privilege(oid, 'CREATE'));
    GRANT SELECT, UPDATE (turn) ON hornbridge.commits TO PUBLIC;
    ALTER VIEW hornbridge.commits OWNER TO\s""";

  private final PostgresSession session;
  private final StatementBudget budget;
  private final boolean hasHoldableCursors;
  private boolean holdsCheckLock;

  PostgresCommitLock(PostgresSession session, StatementBudget budget, boolean hasHoldableCursors) {
    this.session = session;
    this.budget = budget;
    this.hasHoldableCursors = hasHoldableCursors;
  }

  /** Migrates a rule store from format 1 to format 2, if the user owns it. */
  static void restrictLockRow(PostgresSession session) throws SQLException {
    List<List<String>> owner =
        session.queryCatalog(
            "SELECT c.relowner::regrole::text FROM pg_catalog.pg_class c JOIN pg_catalog.pg_namespace n ON n.oid = c.relnamespace"
                + " WHERE n.nspname = 'hornbridge' AND c.relname = 'commits' AND c.relkind = 'r' AND pg_has_role(c.relowner, 'USAGE')");
    if (!owner.isEmpty()) {
      // Outside a transaction this is a connection's first step, and must not wait for long.
      session.execute(
          (session.inTransaction() ? "" : "SELECT set_config('lock_timeout', '200ms', TRUE);")
              + RESTRICT_LOCK_ROW
              + owner.get(0).get(0));
    }
  }

  static boolean tryLockShared(PostgresSession session) throws SQLException {
    return session.queryBoolean(
        "SELECT pg_catalog.pg_try_advisory_xact_lock_shared(" + RULES_KEY + ", 0)");
  }

  @Override
  public void lockShared() throws SQLException {
    while (!tryLockShared(session)
        && session.queryCatalog(RULES_ARE_CHANGING).get(0).get(0).equals("t")) {
      pause();
    }
  }

  @Override
  public void lockExclusive(Predicate<TableName> guarded) throws SQLException {
    try (PreparedStatement lock =
        session.prepare(
            "SELECT pg_catalog.pg_advisory_xact_lock(" + RULES_KEY + ", 0)", List.of())) {
      while (session.queryCatalog(OLDER_WRITES).stream()
          .anyMatch(row -> guarded.test(new TableName(row.get(0), row.get(1))))) {
        pause();
        session.execute("SELECT pg_catalog.pg_stat_clear_snapshot()");
      }
      budget.runCancellable(lock, lock::execute);
    }
  }

  @Override
  public void lockForCheck() throws SQLException {
    // Anyone may have set the old value, so nothing is computed from it.
    long stamp = ThreadLocalRandom.current().nextLong() >>> 2;
    if (session.update("UPDATE hornbridge.commits SET turn = ?", List.of(stamp), budget) == 0) {
      throw new SQLNonTransientException(
          "the invariants cannot be checked, because HORNBRIDGE.COMMITS shows this role no row."
              + " It shows one to a role that may write to a table.",
          "42501");
    }
    holdsCheckLock = true;
  }

  @Override
  public <T> T readLatest(StatementBudget.SqlCallable<T> work) throws SQLException {
    if (!holdsCheckLock) {
      if (!session.queryBoolean(RULES_ARE_CURRENT)) {
        throw TransactionErrors.serializationFailure(
            "the rule sets have changed since this transaction began");
      }
      return work.call();
    }
    // A policy that would hide a row from the check is then an error.
    session.execute("SET LOCAL row_security = off");
    try {
      return work.call();
    } catch (SQLException e) {
      throw "42501".equals(e.getSQLState())
          ? new SQLNonTransientException(
              "the invariants cannot be checked, because this role cannot read every row of their tables: "
                  + e.getMessage()
                  + "\nGrant SELECT, and under row-level security have the rules read a view of the table's owner.",
              "42501",
              e)
          : e;
    }
  }

  @Override
  public void blockFurtherWrites() throws SQLException {
    if (hasHoldableCursors) {
      session.execute("SET LOCAL row_security TO DEFAULT; SET TRANSACTION READ ONLY");
    }
  }

  @Override
  public void close() {}

  private void pause() {
    budget.check();
    LockSupport.parkNanos(POLL_NANOS);
  }
}
