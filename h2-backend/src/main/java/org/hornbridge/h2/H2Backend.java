package org.hornbridge.h2;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Strings;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Properties;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.h2.engine.Constants;
import org.h2.engine.SessionLocal;
import org.h2.jdbc.JdbcConnection;
import org.h2.message.DbException;
import org.h2.result.ResultInterface;
import org.hornbridge.backend.Backend;
import org.hornbridge.backend.BackendSqlWriter;
import org.hornbridge.backend.RecursiveCteRunner;
import org.hornbridge.backend.ScratchSpace;
import org.hornbridge.backend.Snapshot;
import org.hornbridge.backend.TableName;
import org.hornbridge.backend.TransactionMonitor;
import org.hornbridge.backend.TransientTable;
import org.hornbridge.budget.StatementBudget;
import org.hornbridge.catalog.Catalog;
import org.hornbridge.catalog.StoredTable;
import org.hornbridge.planner.CacheEvictor;
import org.jspecify.annotations.Nullable;

/** The backend for one H2 session, either embedded or on a server. */
final class H2Backend implements Backend {
  /** Statements that leave nothing behind in a session, unless they set a variable. */
  private static final Pattern LEAVES_NO_STATE =
      Pattern.compile("(?i)\\s*(SELECT|INSERT|UPDATE|DELETE|MERGE|VALUES|WITH)\\b[^@;]*+;?\\s*");

  private final SessionPool.Lease lease;
  private final JdbcConnection connection;
  private final H2DatabaseSettings settings;
  private final H2Syntax syntax;
  private volatile boolean reusable = true;

  private final H2Url url;

  private final @Nullable TableMetadataCache metadataCache;
  private final H2TransactionMonitor monitor;
  private final DatabaseLiveness liveness;

  private final @Nullable EmbeddedRuleViewHost host;

  H2Backend(SessionPool.Lease lease, H2Url url) {
    this(lease, url, true);
  }

  /** A backend over a session that was not opened for it, and which it will not close. */
  static H2Backend over(SessionLocal session) {
    JdbcConnection connection =
        new JdbcConnection(session, session.getUser().getName(), Constants.CONN_URL_INTERNAL);
    Properties settings = new Properties();
    // H2 does not say whether a database is encrypted, so any scratch file is.
    settings.put("CIPHER", "AES");
    return new H2Backend(SessionPool.borrowed(connection), new H2Url("", settings), false);
  }

  private H2Backend(SessionPool.Lease lease, H2Url url, boolean isDriverSession) {
    this.url = url;
    this.lease = lease;
    this.connection = lease.connection();
    this.settings = new H2DatabaseSettings(connection);
    this.syntax = new H2Syntax(settings::current);
    this.liveness = new DatabaseLiveness(connection);
    this.metadataCache =
        connection.getSession() instanceof SessionLocal session
            ? new TableMetadataCache(session)
            : null;
    if (connection.getSession() instanceof SessionLocal session) {
      CommitFlusher.enable(session.getDatabase());
      this.monitor = new EmbeddedTransactionMonitor(connection, session);
      this.host = new EmbeddedRuleViewHost(connection, session, isDriverSession);
    } else {
      this.monitor = new RemoteTransactionMonitor(connection);
      this.host = null;
    }
  }

  @Override
  public Connection connection() {
    return connection;
  }

  @Override
  public void notePlainSql(String text) {
    if (reusable && !LEAVES_NO_STATE.matcher(text).matches()) {
      reusable = false;
    }
  }

  @Override
  public void noteSessionChange() {
    reusable = false;
  }

  @Override
  public Catalog catalog() {
    settings.invalidate();
    return new H2Catalog(connection, syntax, settings, this::notePlainSql);
  }

  @Override
  public Object catalogVersion() {
    if (!(connection.getSession() instanceof SessionLocal session) || session.isClosed()) {
      return new Object();
    }
    return List.of(
        session.getDatabase().getModificationMetaId(),
        session.getCurrentSchemaName(),
        Arrays.toString(session.getSchemaSearchPath()),
        session.getLocalTempTables().stream()
            .filter(table -> !(table instanceof SessionVirtualTable))
            .map(table -> List.of(table, table.getCreateSQL()))
            .toList());
  }

  @Override
  public BackendSqlWriter syntax() {
    return syntax;
  }

  @Override
  public ScratchSpace newScratchSpace(StatementBudget budget) {
    return new H2ScratchSpace(this, url.isEncrypted(), budget);
  }

  @Override
  public TransientTable createTransientTable(TransientTable.Request request, StatementBudget budget)
      throws SQLException {
    if (!request.large() && connection.getSession() instanceof SessionLocal session) {
      return RowListTable.of(session, request, budget);
    }
    reusable = false;
    return TemporaryTable.createAndFill(connection, syntax, request, budget);
  }

  /**
   * H2's own recursive UNION never ends on a cycle. With an embedded database UNION ALL needs our
   * limits too, since H2 closes a database that runs out of heap.
   */
  @Override
  public @Nullable RecursiveCteRunner recursiveCteRunner(boolean distinct, boolean linear) {
    return metadataCache != null || distinct || !linear
        ? new H2RecursiveCteRunner(connection)
        : null;
  }

  /** H2 commits before DDL, so this uses a session of its own. */
  @Override
  public void executeDdl(List<String> statements) throws SQLException {
    if (connection.getSession() instanceof SessionLocal session) {
      DdlSession.run(session, statements);
      return;
    }
    H2Url ddlUrl = url.withoutInit();
    try (Connection ddlConnection =
            new JdbcConnection(ddlUrl.url(), ddlUrl.properties(), null, null, false);
        Statement statement = ddlConnection.createStatement()) {
      ddlConnection.setAutoCommit(true);
      statement.setEscapeProcessing(false);
      for (String text : statements) {
        statement.execute(text);
      }
    }
  }

  @Override
  public boolean hasTable(String schema, String table) throws SQLException {
    if (connection.getSession() instanceof SessionLocal session && !session.isClosed()) {
      org.h2.schema.Schema found = session.getDatabase().findSchema(schema);
      return found != null && found.resolveTableOrView(session, table) != null;
    }
    try (ResultSet tables =
        connection
            .getMetaData()
            .getTables(
                null, H2Catalog.escapePattern(schema), H2Catalog.escapePattern(table), null)) {
      return tables.next();
    }
  }

  @Override
  public void flushCommits() throws SQLException {
    if (connection.getSession() instanceof SessionLocal session && !session.isClosed()) {
      CommitFlusher.flush(session.getDatabase());
    }
  }

  @Override
  public boolean isOnlySession() {
    return connection.getSession() instanceof SessionLocal session
        && session.getDatabase().getSessions(false).length == 1;
  }

  @Override
  public boolean isLost() {
    return liveness.isLost();
  }

  @Override
  public void confirmCommit() throws SQLException {
    liveness.confirmCommit();
  }

  @Override
  public boolean storesRowsInHeap() {
    return connection.getSession() instanceof SessionLocal session
        && !session.getDatabase().isPersistent();
  }

  @Override
  public Snapshot snapshot(
      List<StoredTable> storedTables, boolean repeatable, StatementBudget budget)
      throws SQLException {
    if (metadataCache == null || !(connection.getSession() instanceof SessionLocal session)) {
      return new RemoteSnapshot(
          connection, new RemoteTableReader(connection, syntax, budget), storedTables, repeatable);
    }
    return requireNonNull(host).isEvaluating()
        ? EmbeddedSnapshot.insideStatement(session, metadataCache, storedTables, budget)
        : EmbeddedSnapshot.start(session, metadataCache, storedTables, budget);
  }

  @Override
  public @Nullable Object cacheKey() {
    return connection.getSession() instanceof SessionLocal session && !session.isClosed()
        ? session.getDatabase()
        : null;
  }

  @Override
  public void close() throws SQLException {
    Object database = cacheKey();
    try {
      if (host != null) {
        host.detach();
      }
    } finally {
      lease.release(reusable);
    }
    if (database instanceof org.h2.engine.Database embedded && embedded.isClosing()) {
      CacheEvictor.evict(database);
    }
  }

  @Override
  public boolean isAdmin() throws SQLException {
    try (Statement statement = connection.createStatement();
        ResultSet user =
            statement.executeQuery(
                "SELECT IS_ADMIN FROM INFORMATION_SCHEMA.USERS WHERE USER_NAME = CURRENT_USER")) {
      return !user.next() || user.getBoolean(1);
    }
  }

  @Override
  public TransactionMonitor monitor() {
    return monitor;
  }

  @Override
  public @Nullable EmbeddedRuleViewHost ruleViewHost() {
    return host;
  }

  @Override
  public Set<TableName> ruleViewObjects() throws SQLException {
    return RuleViewStub.list(connection);
  }

  /** A JDBC statement would end the snapshot of the statement that is reading a rule view. */
  @Override
  public List<List<String>> queryAsText(String query) throws SQLException {
    if (host == null || !host.isEvaluating()) {
      return Backend.super.queryAsText(query);
    }
    List<List<String>> rows = new ArrayList<>();
    try (ResultInterface result =
        ((SessionLocal) connection.getSession()).prepare(query).query(0)) {
      while (result.next()) {
        rows.add(
            Stream.of(result.currentRow())
                .limit(result.getVisibleColumnCount())
                .map(value -> Strings.nullToEmpty(value.getString()))
                .toList());
      }
      return rows;
    } catch (DbException e) {
      throw e.getSQLException();
    }
  }

  /** H2 would run INIT before the rule views exist, and would not understand CREATE RULES in it. */
  @Override
  public void initialise(ScriptRunner runner) throws SQLException {
    String script = url.setting("INIT");
    if (script == null) {
      return;
    }
    SessionLocal embedded =
        connection.getSession() instanceof SessionLocal session ? session : null;
    try {
      if (embedded != null) {
        embedded.setAllowLiterals(true);
      }
      runner.run(script);
    } catch (SQLException e) {
      if (!Boolean.parseBoolean(url.setting("IGNORE_UNKNOWN_SETTINGS"))) {
        throw e;
      }
    } finally {
      if (embedded != null) {
        embedded.setAllowLiterals(false);
      }
    }
  }
}
