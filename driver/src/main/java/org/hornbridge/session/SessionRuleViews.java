package org.hornbridge.session;

import com.google.common.base.Throwables;
import com.google.common.collect.Sets;
import com.google.common.collect.Streams;
import java.sql.BatchUpdateException;
import java.sql.SQLException;
import java.sql.SQLNonTransientException;
import java.sql.SQLTransactionRollbackException;
import java.sql.Statement;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.hornbridge.algebra.Column;
import org.hornbridge.backend.RuleQuery;
import org.hornbridge.backend.RuleViewDefinition;
import org.hornbridge.backend.RuleViewEvaluator;
import org.hornbridge.backend.RuleViewHost;
import org.hornbridge.backend.TableName;
import org.hornbridge.budget.ResourceLimits;
import org.hornbridge.budget.StatementBudget;
import org.hornbridge.catalog.Identifier;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.lexer.StatementLexer;
import org.hornbridge.program.Program;
import org.hornbridge.program.Query;
import org.hornbridge.program.QueryDestination;
import org.jspecify.annotations.Nullable;

/**
 * Evaluates rule views for a database that resolves them itself, inside the session's SQL
 * statements.
 */
public final class SessionRuleViews implements RuleViewEvaluator {
  private final Session session;
  private final RuleViewHost host;
  private final RuleViewPublisher publisher;
  private final Map<TableName, RelationQuery.Plans> plans = new HashMap<>();

  /** The budget of a plain SQL statement, which gets one only when it reads a rule view. */
  private volatile ProcessList.@Nullable Running running;

  private @Nullable SQLException failure;
  private boolean isCheckingInvariants;

  /** The sets that the open transaction has stored, and perhaps some that were rolled back. */
  private final Set<StoredRuleSet> created = ConcurrentHashMap.newKeySet();

  SessionRuleViews(Session session, RuleViewHost host) {
    this.session = session;
    this.host = host;
    this.publisher = new RuleViewPublisher(session, host);
  }

  public RuleViewHost host() {
    return host;
  }

  /** Brings the database's views up to date with the committed rule sets. */
  public void publish() {
    if (!created.isEmpty() && !host.hasUncommittedRules()) {
      created.clear();
    }
    publisher.publishIfStale();
  }

  /** Whether a statement of SQL would drop a rule set, or move one to another schema. */
  public boolean changesRuleSets(String statement) throws SQLException {
    return mayConcernRuleSets(statement) && host.changesRuleSets(statement);
  }

  private static boolean mayConcernRuleSets(String statement) {
    StatementLexer lexer = new StatementLexer(statement, 0);
    return lexer.consumeKeyword("drop")
        || lexer.consumeKeyword("alter")
        || lexer.consumeKeyword("script");
  }

  /**
   * Runs SQL. If it changes rule sets, it first waits for any transaction that is doing the same.
   */
  <T> T runSql(String text, Session.Work<T> work) throws SQLException {
    if (!mayConcernRuleSets(text)
        || host.isInsideStatement()
        || session.transactions().split(text).size() > 1) {
      return work.run();
    }
    // The statement would commit them before it ran.
    if (host.hasUncommittedRules() && session.transactions().commitsFirst(text)) {
      session.transactions().commitImplicitly();
      publish();
    }
    host.checkKeepsRuleSets(text);
    if (!host.changesRuleSets(text)) {
      return work.run();
    }
    return publisher.runAndPublish(work);
  }

  /** Publishes what another session has left undone, since the database may close with this one. */
  void beforeClose() {
    try {
      if (host.isStale() && host.hasUncommittedRules()) {
        session.backend().connection().rollback();
      }
      publish();
    } catch (SQLException e) {
      // The session is lost already.
    }
  }

  /** Records that the session's user has stored a set. The session must hold the store's lock. */
  public void recordDefiner(StoredRuleSet set) throws SQLException {
    created.add(set);
    List<StoredRuleSet> own = session.ruleStore().sets();
    String user = host.userName();
    try (RuleViewHost.Publication publication = host.beginPublication()) {
      Session admin = session.over(publication.backend());
      if (new RuleSetDdlSync(admin, publication).isPending()) {
        throw new SQLTransactionRollbackException(
            "SQL has dropped or moved a rule set while this transaction was changing others. End the transaction, and try again.",
            "40001");
      }
      // The transaction may still be rolled back, so the committed sets keep their definers.
      List<StoredRuleSet> live =
          Stream.concat(own.stream(), admin.ruleStore().sets().stream()).toList();
      DefinerStore store = new DefinerStore(admin);
      store.write(
          Stream.concat(
                  store.read().stream().filter(definer -> live.stream().anyMatch(definer::isOf)),
                  Stream.of(DefinerStore.Definer.of(set, user)))
              .distinct()
              .toList());
    }
  }

  /** Refuses a commit if DDL, which cannot see the transaction's sets, has taken their place. */
  void checkMayCommit() throws SQLException {
    if (created.isEmpty() || !host.hasUncommittedRules()) {
      return;
    }
    List<StoredRuleSet> kept = session.ruleStore().sets();
    for (StoredRuleSet set : created) {
      if (kept.stream()
          .noneMatch(each -> each.hasSameName(set) && each.content().equals(set.content()))) {
        continue;
      }
      String rules = "the rule set " + Identifier.toSourceText(set.name());
      if (!host.hasSchema(set.schema())) {
        throw new DatalogException(
            ErrorKind.UNKNOWN_RELATION,
            "the schema of " + rules + " was dropped or renamed before the set was committed");
      }
      for (String view : set.views()) {
        if (host.isNameTaken(new TableName(set.schema(), view))) {
          throw new DatalogException(
              ErrorKind.ALREADY_EXISTS,
              Identifier.toSourceText(view)
                  + " became the name of a table or view before "
                  + rules
                  + " was committed",
              "Rename the relation, and create the set again.");
        }
      }
    }
  }

  /**
   * An invariant reads rule views only through SQL that cannot be compiled again before the commit.
   */
  void setCheckingInvariants(boolean on) {
    isCheckingInvariants = on;
  }

  /** Whether the session may see a rule view otherwise than the database has published it. */
  public boolean mayDiffer() {
    return host.hasUncommittedRules() || host.hasBrokenViews();
  }

  /**
   * Whether one of these names may be that of a view which the open transaction has added, changed
   * or dropped.
   */
  public boolean namesChangedView(List<Identifier> names) throws SQLException {
    Map<TableName, RuleViewDefinition.RuleSetText> own = new HashMap<>();
    session
        .ruleStore()
        .sets()
        .forEach(
            set ->
                set.views()
                    .forEach(view -> own.put(new TableName(set.schema(), view), set.content())));
    return Sets.union(own.keySet(), session.backend().ruleViewObjects()).stream()
        .filter(view -> names.stream().anyMatch(name -> name.matches(view.table())))
        .anyMatch(
            view -> {
              RuleViewDefinition published = host.definition(view);
              return published == null || !published.ruleSet().equals(own.get(view));
            });
  }

  /**
   * Whether the database will resolve a view as this session sees it. To be dropped, or to refuse a
   * write, the view needs no columns.
   */
  public boolean resolves(SessionCatalog.ViewName view, boolean isWritten, SessionCatalog catalog) {
    RuleViewDefinition published = host.definition(view.tableName());
    if (published == null) {
      return false;
    }
    return published.columns() == null
        ? isWritten
        : !host.hasUncommittedRules() || published.columns().equals(catalog.columns(view));
  }

  @Override
  public RuleQuery open(TableName name, List<Column> published) throws SQLException {
    SessionCatalog catalog = session.catalog();
    SessionCatalog.ViewName view =
        catalog.viewName(Identifier.exact(name.schema()), Identifier.exact(name.table()));
    if (view == null) {
      throw new DatalogException(
          ErrorKind.UNKNOWN_RELATION,
          "there is no table or view named " + name + " in this transaction");
    }
    List<Column> columns = catalog.admittedColumns(view);
    if (!columns.equals(published) && !host.hasUncommittedRules()) {
      throw new SQLTransactionRollbackException(
          name
              + " has other columns in this transaction than when the statement was prepared. End the transaction, or prepare the statement again.",
          "40001");
    }
    if (!columns.equals(published) && !(isCheckingInvariants && canStandFor(columns, published))) {
      throw new DatalogException(
          ErrorKind.UNSUPPORTED,
          "this transaction changes the columns of "
              + name
              + ", which an SQL view or a prepared statement cannot follow until it has committed",
          "If an invariant reads it through an SQL view, drop that invariant's rule set first, and create it again afterwards.");
    }
    RelationQuery.Plans known = plans.get(name);
    if (known == null || !known.columns().equals(columns)) {
      known =
          new RelationQuery.Plans(
              name.table(),
              columns,
              Program.of(List.of(), List.of()),
              Query.all("", view.relation(), QueryDestination.RESULT),
              true);
      plans.put(name, known);
    }
    return new RelationQuery(session, catalog, known, List.of());
  }

  /**
   * SQL that was compiled for the old columns can ignore new ones at the end, and takes an integer
   * exactly or fails.
   */
  private static boolean canStandFor(List<Column> next, List<Column> old) {
    return next.size() >= old.size()
        && Streams.zip(
                next.stream(),
                old.stream(),
                (one, other) ->
                    one.equals(other)
                        || (one.name().equals(other.name())
                            && one.type().kind().isInteger()
                            && other.type().kind().isInteger()))
            .allMatch(same -> same);
  }

  @Override
  public StatementBudget budget() {
    StatementBudget ofCommand = session.commandBudget();
    if (ofCommand != null) {
      return ofCommand;
    }
    ProcessList.Running current = running;
    if (current == null) {
      long timeout = host.timeoutMillis();
      current =
          ProcessList.start(
              session,
              new StatementBudget(
                  session
                      .options()
                      .limits()
                      .withTimeoutAtMost(timeout == 0 ? ResourceLimits.NONE : timeout)));
      Statement statement = session.currentStatement();
      if (statement != null) {
        current.budget().onStop(() -> Session.cancelQuietly(statement));
      }
      running = current;
    }
    return current.budget();
  }

  /** Stops the rules of the plain SQL statement that is running. Any thread may call this. */
  void cancel() {
    ProcessList.Running current = running;
    if (current != null && !current.budget().isStopped()) {
      current.budget().cancel();
    }
  }

  @Override
  public SQLException toSqlException(Throwable thrown) {
    failure = thrown instanceof SQLException error ? error : SqlExceptions.fromThrowable(thrown);
    return failure;
  }

  /** The database wraps an error of the rules, and reports a timeout as a cancellation. */
  SQLException originalError(SQLException reported) {
    ProcessList.Running current = running;
    if (reported instanceof BatchUpdateException) {
      return reported;
    }
    if (String.valueOf(reported.getMessage())
        .contains("Connect with jdbc:datalog: to read this view")) {
      return new SQLNonTransientException(
          "this view's rule set is not stored in the database. If a script made the view, run it with RUNSCRIPT on a connection like this one. Otherwise create the set again, or drop the view.",
          reported.getSQLState(),
          reported);
    }
    if (failure != null && Throwables.getCausalChain(reported).contains(failure)) {
      return failure;
    }
    try {
      if (current != null && ErrorKind.CANCELLED.sqlState().equals(reported.getSQLState())) {
        current.budget().check();
      }
      return reported;
    } catch (DatalogException e) {
      return SqlExceptions.toSql(e);
    }
  }

  @Override
  public void endStatement() {
    ProcessList.Running current = running;
    running = null;
    failure = null;
    if (current != null) {
      current.budget().onStop(null);
      current.budget().close();
      current.close();
    }
  }
}
