package org.hornbridge.postgres;

import com.google.common.collect.Iterables;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.hornbridge.backend.CommitLock;
import org.hornbridge.backend.TableName;
import org.hornbridge.backend.TableNameMatcher;
import org.hornbridge.backend.TransactionEffect;
import org.hornbridge.backend.TransactionEffect.Simple;
import org.hornbridge.backend.TransactionErrors;
import org.hornbridge.backend.TransactionMonitor;
import org.hornbridge.backend.TransactionMonitor.InternalTransaction;
import org.hornbridge.backend.TransactionMonitor.Writes;
import org.hornbridge.budget.StatementBudget;
import org.hornbridge.catalog.Identifier;
import org.jspecify.annotations.Nullable;
import org.postgresql.core.BaseConnection;
import org.postgresql.core.NativeQuery;
import org.postgresql.core.Parser;

/**
 * Monitors a PostgreSQL transaction. Inside a transaction block, only transaction control
 * statements can commit, and the locks that the session holds show what it has written.
 */
final class PostgresTransactionMonitor implements TransactionMonitor {
  private static final Set<String> CONTROL =
      Set.of(
          "",
          "BEGIN",
          "START",
          "ROLLBACK",
          "ABORT",
          "SAVEPOINT",
          "RELEASE",
          "SET",
          "RESET",
          "SHOW");

  private static final Pattern WORD = Pattern.compile("[\\p{L}_][\\p{L}\\p{N}_$]*+|\\S");

  /**
   * The names are looked up without the transaction's snapshot, which may be older than they are.
   * Renaming a schema or a label of an enum locks no table, so those are found by their catalog
   * rows. A change of functions counts as a write to pg_proc, which an invariant that calls any may
   * read.
   */
  private static final String WRITES =
      """
    SELECT l.mode = 'RowExclusiveLock', o.object_names[1], o.object_names[2]
    FROM pg_catalog.pg_locks l, pg_catalog.pg_identify_object_as_address('pg_catalog.pg_class'::regclass, l.relation, 0) o
    WHERE l.pid = pg_catalog.pg_backend_pid() AND l.locktype = 'relation' AND l.mode NOT IN ('AccessShareLock', 'RowShareLock', 'SIReadLock')
      AND o.type IN ('table', 'view', 'materialized view', 'foreign table') AND o.object_names[1] NOT IN ('pg_temp', 'pg_catalog')
    UNION ALL
    SELECT FALSE, c.schema, NULL
    FROM (SELECT nspname::text, xmin FROM pg_catalog.pg_namespace WHERE pg_stat_get_xact_tuples_updated('pg_catalog.pg_namespace'::regclass) > 0
      UNION ALL SELECT NULL, xmin FROM pg_catalog.pg_enum WHERE pg_stat_get_xact_tuples_updated('pg_catalog.pg_enum'::regclass) > 0) c (schema, writer)
    WHERE age(c.writer) <= age(pg_current_xact_id_if_assigned()::xid)
    UNION ALL
    SELECT FALSE, 'pg_catalog', 'pg_proc' FROM pg_catalog.pg_stat_xact_sys_tables
    WHERE relid = 'pg_catalog.pg_proc'::regclass AND n_tup_ins + n_tup_upd + n_tup_del > 0""";

  private final PostgresSession session;
  private final PostgresTableDependencies dependencies;
  private boolean hasHoldableCursors;

  PostgresTransactionMonitor(PostgresSession session) {
    this.session = session;
    this.dependencies = new PostgresTableDependencies(session);
  }

  @Override
  public List<String> split(String text) throws SQLException {
    if (text.indexOf(';') < 0) {
      return List.of(text);
    }
    List<NativeQuery> queries =
        Parser.parseJdbcSql(
            text, session.connection().getStandardConformingStrings(), false, true, false, false);
    return queries.stream().map(query -> query.nativeSql).toList();
  }

  /** Each transaction control statement can be recognised by its first words. */
  @Override
  public TransactionEffect classify(String statement) {
    List<String> words = firstWords(statement);
    if (CONTROL.contains(words.get(0))) {
      return Simple.CONTROL;
    }
    return words.get(0).equals("COMMIT")
            || words.get(0).equals("END")
            || words.equals(List.of("PREPARE", "TRANSACTION"))
        ? Simple.COMMIT
        : Simple.TRANSACTIONAL;
  }

  /** The first two tokens in upper case, with an empty text for each that is missing. */
  private static List<String> firstWords(String statement) {
    char[] text = statement.toCharArray();
    Matcher word = WORD.matcher(statement);
    List<String> words = new ArrayList<>();
    for (int at = 0; words.size() < 2 && at < text.length && word.find(at); ) {
      int start = word.start();
      int commentEnd =
          text[start] == '-'
              ? Parser.parseLineComment(text, start)
              : text[start] == '/' ? Parser.parseBlockComment(text, start) : start;
      if (commentEnd == start && text[start] != ';') {
        words.add(word.group().toUpperCase(Locale.ROOT));
      }
      at = Math.max(commentEnd + 1, word.end());
    }
    return List.of(Iterables.get(words, 0, ""), Iterables.get(words, 1, ""));
  }

  @Override
  public boolean mayCommit(String text) throws SQLException {
    List<TransactionEffect> effects = split(text).stream().map(this::classify).toList();
    // A ROLLBACK or BEGIN among several statements may leave later ones outside the transaction.
    return effects.contains(Simple.COMMIT)
        || (effects.contains(Simple.TRANSACTIONAL)
            && (!session.inTransaction() || effects.contains(Simple.CONTROL)));
  }

  /** Deferred triggers and cursors WITH HOLD would otherwise run during the commit itself. */
  @Override
  public boolean hasWritten() throws SQLException {
    if (!session.isTransactionOpen()) {
      return false;
    }
    List<String> state =
        session
            .queryCatalog(
                "SELECT pg_catalog.pg_current_xact_id_if_assigned() IS NOT NULL, EXISTS (SELECT FROM pg_catalog.pg_cursors WHERE is_holdable AND creation_time >= now())")
            .get(0);
    hasHoldableCursors = state.get(1).equals("t");
    return state.contains("t");
  }

  @Override
  public Writes writes() throws SQLException {
    session.execute("SET CONSTRAINTS ALL IMMEDIATE");
    Writes writes = new Writes(new ArrayList<>(), new ArrayList<>());
    for (List<String> row : session.queryCatalog(WRITES)) {
      (row.get(0).equals("t") ? writes.rows() : writes.definitions())
          .add(new TableNameMatcher(nameOrAny(row.get(1)), nameOrAny(row.get(2))));
    }
    return writes;
  }

  private static @Nullable Identifier nameOrAny(String name) {
    return name.isEmpty() ? null : Identifier.exact(name);
  }

  @Override
  public List<Set<TableNameMatcher>> dependenciesOf(List<TableNameMatcher> names)
      throws SQLException {
    return dependencies.dependenciesOf(names);
  }

  @Override
  public Set<TableNameMatcher> dependenciesOf(String query) {
    return Set.of(TableNameMatcher.ANY);
  }

  /**
   * JDBC's autocommit stays on, since on a read-only connection turning it off changes what may be
   * written.
   */
  @Override
  public InternalTransaction begin(Isolation isolation) throws SQLException {
    session.execute(
        switch (isolation) {
          case SESSION -> "BEGIN";
          case SNAPSHOT -> "BEGIN ISOLATION LEVEL REPEATABLE READ";
          case LATEST -> "BEGIN ISOLATION LEVEL READ COMMITTED";
        });
    return new InternalTransaction() {
      @Override
      public void commit() throws SQLException {
        session.execute("COMMIT");
      }

      @Override
      public void close() throws SQLException {
        if (!session.connection().isClosed()
            && (session.isTransactionOpen() || session.isTransactionAborted())) {
          session.execute("ROLLBACK");
        }
      }
    };
  }

  @Override
  public boolean seesLatest() throws SQLException {
    return session.connection().getTransactionIsolation() < Connection.TRANSACTION_REPEATABLE_READ;
  }

  @Override
  public CommitLock commitLock(StatementBudget budget) {
    return new PostgresCommitLock(session, budget, hasHoldableCursors);
  }

  @Override
  public @Nullable Scope tryBeginUnchecked() throws SQLException {
    return !session.isTransactionOpen() || PostgresCommitLock.tryLockShared(session)
        ? () -> {}
        : null;
  }

  /** A function cannot commit, and a procedure cannot inside a transaction block. */
  @Override
  public <T> T runGuarded(
      String statement,
      TransactionEffect effect,
      StatementBudget.SqlCallable<Predicate<TableName>> guarded,
      StatementBudget.SqlCallable<T> work)
      throws SQLException {
    return work.call();
  }

  /** The database engine needs temporary tables, so the transaction cannot simply be READ ONLY. */
  @Override
  public <T> T runReadOnly(StatementBudget.SqlCallable<T> work) throws SQLException {
    if (!session.connection().getAutoCommit()
        && session.queryBoolean("SELECT current_setting('transaction_read_only')::boolean")) {
      return work.call();
    }
    try (InternalTransaction own = session.inTransaction() ? null : begin(Isolation.SNAPSHOT)) {
      long before = changedRows();
      session.execute("SAVEPOINT hornbridge_reads");
      boolean clean = false;
      try {
        T result = work.call();
        if (changedRows() != before) {
          throw TransactionErrors.wroteWhileReadOnly();
        }
        clean = true;
        session.execute(own == null ? "RELEASE hornbridge_reads" : "COMMIT");
        return result;
      } finally {
        if (!clean && !session.connection().isClosed()) {
          session.execute("ROLLBACK TO hornbridge_reads; RELEASE hornbridge_reads");
        }
      }
    }
  }

  /**
   * A counter that grows with each row written to a permanent table, and with each such table that
   * is locked for writing.
   */
  private long changedRows() throws SQLException {
    return Long.parseLong(
        session
            .queryCatalog(
                """
          SELECT coalesce(sum(1 + pg_stat_get_xact_tuples_inserted(c.oid) + pg_stat_get_xact_tuples_updated(c.oid) + pg_stat_get_xact_tuples_deleted(c.oid)), 0)
          FROM pg_catalog.pg_locks l JOIN pg_catalog.pg_class c ON c.oid = l.relation
          WHERE l.pid = pg_backend_pid() AND l.mode NOT IN ('AccessShareLock', 'RowShareLock', 'SIReadLock')
            AND c.relkind IN ('r', 'p', 'v', 'm', 'f') AND c.relpersistence <> 't' AND c.relnamespace <> 'pg_catalog'::regnamespace""")
            .get(0)
            .get(0));
  }

  @Override
  public @Nullable List<TableNameMatcher> writesOutsideTransaction(
      String statement, SQLException failure) throws SQLException {
    List<String> words = firstWords(statement);
    boolean routine =
        words.get(0).equals("CALL") || words.get(0).equals("DO") || words.get(0).equals("{");
    if ("2D000".equals(failure.getSQLState()) && routine) {
      return dependencies.reachableFrom(statement);
    }
    if (!"25001".equals(failure.getSQLState()) || routine) {
      return null;
    }
    // Of what cannot run in a transaction block, only DETACH PARTITION changes a table's rows.
    return words.equals(List.of("ALTER", "TABLE"))
        ? dependencies.reachableFrom(statement)
        : List.of();
  }

  @Override
  public void upgradeRuleStore() throws SQLException {
    PostgresCommitLock.restrictLockRow(session);
  }

  @Override
  public <T> T unwrap(Class<T> type, Connection outer, Guard guard) throws SQLException {
    return type != null && type.isInterface() && type.isAssignableFrom(BaseConnection.class)
        ? type.cast(GuardedCopyApi.wrap(session.connection(), outer, guard))
        : session.connection().unwrap(type);
  }
}
