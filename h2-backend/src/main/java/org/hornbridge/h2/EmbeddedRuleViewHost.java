package org.hornbridge.h2;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toSet;

import com.google.common.base.Strings;
import java.sql.SQLException;
import java.util.Collection;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import org.h2.engine.SessionLocal;
import org.h2.jdbc.JdbcConnection;
import org.h2.message.DbException;
import org.h2.schema.Schema;
import org.h2.table.Table;
import org.h2.table.TableView;
import org.h2.util.HasSQL;
import org.hornbridge.backend.RuleQuery;
import org.hornbridge.backend.RuleViewDefinition;
import org.hornbridge.backend.RuleViewEvaluator;
import org.hornbridge.backend.RuleViewHost;
import org.hornbridge.backend.TableName;
import org.hornbridge.backend.TransactionMonitor;
import org.hornbridge.backend.TransientTable;
import org.hornbridge.budget.StatementBudget;
import org.hornbridge.catalog.StoredTable;
import org.jspecify.annotations.Nullable;

/** One embedded session's access to the rule views, and what its running statement has computed. */
final class EmbeddedRuleViewHost implements RuleViewHost {
  private final JdbcConnection connection;
  private final SessionLocal session;
  private final RuleViewRegistry registry;

  /** H2's tables are equal if their ids are, and all session tables have the same id. */
  private final IdentityHashMap<Table, RuleRows> statementRows = new IdentityHashMap<>();

  private @Nullable RuleViewEvaluator evaluator;
  private @Nullable Object statement;
  private int depth;

  /** False for a session that the driver did not open, whose statements end unnoticed. */
  private final boolean isDriverSession;

  EmbeddedRuleViewHost(JdbcConnection connection, SessionLocal session, boolean isDriverSession) {
    this.connection = connection;
    this.isDriverSession = isDriverSession;
    this.session = session;
    this.registry = RuleViewRegistry.of(session);
  }

  @Override
  public void attach(RuleViewEvaluator own, EvaluatorFactory forOtherSessions) {
    evaluator = own;
    registry.register(session, this, forOtherSessions);
  }

  void detach() throws SQLException {
    registry.unregister(session, this);
    endStatement();
  }

  /** The rows of a stored view for the running statement. */
  RuleRows rows(RuleViewTable view) {
    return rows(
        view,
        () -> {
          if (!isDriverSession) {
            view.invalidateCachedResults();
          }
          return requireNonNull(evaluator).open(view.definition().name(), view.ruleColumns());
        });
  }

  @SuppressWarnings("ReferenceEquality") // Two statements may start at the same instant.
  RuleRows rows(Table table, StatementBudget.SqlCallable<RuleQuery> query) {
    RuleRows rows =
        depth == 0 && statement != H2Internals.statementToken(session)
            ? null
            : statementRows.get(table);
    return rows != null ? rows : open(table, query);
  }

  @SuppressWarnings("ReferenceEquality") // Two statements may start at the same instant.
  private RuleRows open(Table table, StatementBudget.SqlCallable<RuleQuery> query) {
    boolean isNewStatement = depth == 0 && statement != H2Internals.statementToken(session);
    return evaluate(
        () -> {
          if (isNewStatement) {
            closeRows();
          }
          if (isNewStatement && !isDriverSession) {
            requireNonNull(evaluator).endStatement();
          }
          RuleRows rows =
              new RuleRows(
                  this,
                  session,
                  table.getColumns(),
                  query.call(),
                  requireNonNull(evaluator).budget());
          statementRows.put(table, rows);
          return rows;
        });
  }

  /** Runs driver code inside H2's statement, and converts whatever it throws. */
  <T> T evaluate(StatementBudget.SqlCallable<T> work) {
    depth++;
    try {
      return work.call();
    } catch (SQLException | RuntimeException | StackOverflowError | OutOfMemoryError e) {
      // H2 would close the database on an OutOfMemoryError.
      throw toDbException(e);
    } finally {
      depth--;
      // A function that the rules call may have run statements of its own.
      statement = H2Internals.statementToken(session);
    }
  }

  DbException toDbException(Throwable failure) {
    return failure instanceof DbException own
        ? own
        : DbException.convert(requireNonNull(evaluator).toSqlException(failure));
  }

  boolean isEvaluating() {
    return depth > 0;
  }

  @Override
  public void endStatement() throws SQLException {

    if (depth == 0) {
      statement = null;
      closeRows();
    }
  }

  private void closeRows() throws SQLException {
    List<RuleRows> open = List.copyOf(statementRows.values());
    statementRows.forEach(
        (table, rows) -> {
          if (table instanceof RuleViewTable view && view.isValid()) {
            view.noteRead(rows.computed());
          }
        });
    statementRows.clear();
    for (RuleRows rows : open) {
      rows.close();
    }
  }

  @Override
  public boolean hasViews() {
    return !registry.published().views().isEmpty();
  }

  @Override
  public String userName() {
    return Strings.nullToEmpty(session.getUser().getName());
  }

  @Override
  public boolean isInsideStatement() {
    return depth > 0 || session.isLockedByCurrentThread();
  }

  @Override
  public long timeoutMillis() {
    return session.getQueryTimeout();
  }

  @Override
  public boolean isStale() {
    return !session.isClosed()
        && !session.getDatabase().isClosing()
        && !registry.isCurrent()
        && (hasViews() || !registry.storeTables().isEmpty());
  }

  @Override
  public boolean hasUncommittedRules() {
    return !session.isClosed()
        && session.hasPendingTransaction()
        && registry.storeTables().stream().anyMatch(session::isUpdatedInCurrentTransaction);
  }

  @Override
  public boolean hasBrokenViews() {
    return registry.published().views().stream()
        .anyMatch(view -> view.definition().columns() == null);
  }

  @Override
  public @Nullable RuleViewDefinition definition(TableName name) {
    RuleViewTable view = registry.find(name);
    return view == null ? null : view.definition();
  }

  @Override
  public boolean isNameTaken(TableName view) {
    Schema schema = session.getDatabase().findSchema(view.schema());
    if (schema == null) {
      return false;
    }
    Table table = schema.findTableOrView(null, view.table());
    return schema.getSynonym(view.table()) != null
        || !(table == null || table instanceof RuleViewTable || RuleViewStub.isStub(table));
  }

  @Override
  public boolean hasSchema(String schema) {
    return session.getDatabase().findSchema(schema) != null;
  }

  @Override
  public List<TableName> dependentViews(TableName name) {
    RuleViewTable view = registry.find(name);
    String sql = view == null ? null : view.getSQL(HasSQL.DEFAULT_SQL_FLAGS);
    // H2's own list leaves out the views that read it only in a subquery.
    return session.getDatabase().getAllTablesAndViews().stream()
        .filter(
            table ->
                sql != null
                    && table instanceof TableView other
                    && other.getQuerySQL().contains(sql))
        .map(table -> new TableName(table.getSchema().getName(), table.getName()))
        .toList();
  }

  @Override
  public Set<TableName> ruleViewsIn(String source) throws SQLException {
    try {
      return ViewDependencies.downToRuleViews(session, source).stream()
          .filter(RuleViewTable.class::isInstance)
          .map(view -> ((RuleViewTable) view).definition().name())
          .collect(toSet());
    } catch (DbException e) {
      throw e.getSQLException();
    }
  }

  @Override
  public boolean mayRead(String source) {
    return registry
        .rights()
        .mayRead(
            session.getUser(),
            session.getDatabase().getSchema(session.getCurrentSchemaName()),
            source);
  }

  @Override
  public TransactionMonitor.@Nullable Scope borrowRights(
      Collection<TableName> views, Predicate<RuleViewDefinition> isCurrent) {
    return registry.rights().borrow(session, views, isCurrent);
  }

  @Override
  public TransientTable createTable(String schema, RuleQuery query, List<StoredTable> tables)
      throws SQLException {
    session.lock();
    try {
      return new RuleResultTable(this, session, schema, query, tables).addTo(session);
    } catch (DbException e) {
      throw e.getSQLException();
    } finally {
      session.unlock();
    }
  }

  @Override
  public Publication beginPublication() {
    return new RuleViewPublication(
        session, PrivateSession.of(session, session.getDatabase().getSystemUser()), registry);
  }

  @Override
  public boolean changesRuleSets(String statement) throws SQLException {
    return !registry.published().schemas().isEmpty()
        && RuleStoreLock.isNeededFor(new H2Tokens(connection, statement), session, registry);
  }

  @Override
  public void checkKeepsRuleSets(String statement) throws SQLException {
    Set<TableName> sets = registry.published().viewlessSets();
    try {
      if (!sets.isEmpty()) {
        ViewlessSetGuard.check(new H2Tokens(connection, statement), session.getDatabase(), sets);
      }
    } catch (DbException e) {
      throw e.getSQLException();
    }
  }

  @Override
  public List<ScriptedSet> unstoredSets() {
    return session.getDatabase().getAllTablesAndViews().stream()
        .map(RuleViewStub::carriedSet)
        .filter(Objects::nonNull)
        .toList();
  }

  @Override
  public StoreLock lockStore() throws SQLException {
    try {
      return new RuleStoreLock(session, registry);
    } catch (DbException e) {
      throw e.getSQLException();
    }
  }
}
