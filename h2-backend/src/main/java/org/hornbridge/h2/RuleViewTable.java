package org.hornbridge.h2;

import static java.util.stream.Collectors.joining;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.h2.command.Command;
import org.h2.command.ddl.AlterDomainAddConstraint;
import org.h2.command.ddl.AlterDomainExpressions;
import org.h2.command.ddl.AlterTableAddConstraint;
import org.h2.command.ddl.CreateDomain;
import org.h2.command.ddl.CreateMaterializedView;
import org.h2.command.ddl.DropView;
import org.h2.command.query.AllColumnsForPlan;
import org.h2.engine.Database;
import org.h2.engine.DbObject;
import org.h2.engine.SessionLocal;
import org.h2.engine.User;
import org.h2.index.Index;
import org.h2.index.IndexType;
import org.h2.message.DbException;
import org.h2.mvstore.db.MVTable;
import org.h2.result.Row;
import org.h2.result.SortOrder;
import org.h2.schema.Schema;
import org.h2.table.Column;
import org.h2.table.IndexColumn;
import org.h2.table.InformationSchemaTableLegacy;
import org.h2.table.PlanItem;
import org.h2.table.Table;
import org.h2.table.TableFilter;
import org.h2.table.TableType;
import org.h2.table.TableView;
import org.h2.util.StringUtils;
import org.hornbridge.backend.RuleQuery;
import org.hornbridge.backend.RuleViewDefinition;
import org.hornbridge.catalog.Identifier;
import org.hornbridge.catalog.StoredTable;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.planner.DemandDrivenRows;
import org.hornbridge.value.Type;
import org.jspecify.annotations.Nullable;

/**
 * A rule view in H2's catalog. It stands in the place of its {@link RuleViewStub}, whose definition
 * it gives when H2 stores or scripts it.
 *
 * <p>H2's own class for views is final, copies the view's rows for each search, and does not pass
 * an IN list on beside another condition. A table of our own has none of those limits.
 */
final class RuleViewTable extends Table implements RuleTable {
  private static final StackWalker STACK =
      StackWalker.getInstance(StackWalker.Option.RETAIN_CLASS_REFERENCE);

  /**
   * The callers that must see a view. Others would cast it to their own class, or leave its tables
   * out of a snapshot.
   */
  private static final Set<Class<?>> TREATED_AS_VIEW_BY =
      Set.of(Database.class, DropView.class, InformationSchemaTableLegacy.class);

  /**
   * What keeps a query for later, and would still have the stub when the database is next opened.
   */
  private static final Set<Class<?>> STORED_EXPRESSIONS =
      Set.of(
          AlterTableAddConstraint.class,
          AlterDomainAddConstraint.class,
          AlterDomainExpressions.class,
          CreateDomain.class,
          Column.class,
          CreateMaterializedView.class);

  private final RuleViewRegistry registry;
  private volatile RuleViewDefinition definition;
  private volatile List<org.hornbridge.algebra.Column> ruleColumns = List.of();
  private volatile Set<Table> allSources = Set.of();
  private volatile List<User> definers = List.of();
  private volatile boolean indivisible;
  private volatile boolean carriesSet;
  private volatile long knownRows = -1;
  private volatile long lastUncacheableRead;

  /** {@code fallback} are the columns to show while the set has never been compiled. */
  RuleViewTable(
      RuleViewRegistry registry,
      Schema schema,
      int id,
      RuleViewDefinition definition,
      Column[] fallback,
      boolean isFirstOfSet) {
    super(schema, id, definition.name().table(), false, true);
    this.registry = registry;
    this.definition = definition;
    this.carriesSet = isFirstOfSet;
    setColumns(fallback);
  }

  RuleViewDefinition definition() {
    return definition;
  }

  /** Takes a new definition, and returns whether what is stored has changed. */
  boolean define(RuleViewDefinition next, boolean isIndivisible, boolean isFirstOfSet) {
    String before = getCreateSQL();
    List<org.hornbridge.algebra.Column> typed = next.columns();
    if (typed != null && !typed.equals(ruleColumns)) {
      setColumns(H2Types.columns(typed, database));
      ruleColumns = typed;
    }
    boolean hasOwnComment = comment != null && !comment.equals(defaultComment());
    knownRows = next.equals(definition) ? knownRows : -1;
    definition = next;
    definers = next.definers().stream().map(database::findUser).filter(Objects::nonNull).toList();
    indivisible = isIndivisible;
    carriesSet = isFirstOfSet;
    comment = hasOwnComment ? comment : defaultComment();
    return !before.equals(getCreateSQL());
  }

  /**
   * The users themselves, since their names may change or be reused before the next publication.
   */
  Stream<User> definers() {
    return definers.stream().filter(User::isValid);
  }

  private String defaultComment() {
    return "A view of the rule set " + Identifier.toSourceText(definition.ruleSet().name());
  }

  /** Every table and view beneath this one, and the tables of the rule store. */
  Set<Table> allSources() {
    return allSources;
  }

  void setAllSources(Set<Table> tables) {
    allSources = tables;
  }

  /** The stub's query, followed by the rules as a comment. */
  String viewDefinition() {
    return RuleViewStub.query(definition.ruleSet().name(), columns)
        + definition.ruleSet().text().strip().lines().map(line -> "\n-- " + line).collect(joining())
        + "\n";
  }

  /** Records what a statement has learnt from reading the view. */
  void noteRead(DemandDrivenRows rows) {
    rows.wholeSize().ifPresent(size -> knownRows = size);
    RuleQuery.Compiled plan = rows.lastPlan();
    // An SQL view or a query may give other rows though no table has changed.
    if (plan != null
        && (!plan.isRepeatable()
            || plan.tables().stream().anyMatch(StoredTable::isQuery)
            || allSources.stream()
                .anyMatch(
                    table ->
                        !(table instanceof MVTable stored && !stored.hasSelectTrigger())
                            && !(table instanceof RuleViewTable)))) {
      invalidateCachedResults();
    }
  }

  /** Keeps H2 from reusing the result of a query that has read this view. */
  void invalidateCachedResults() {
    lastUncacheableRead = database.getNextModificationDataId();
  }

  @Override
  public List<org.hornbridge.algebra.Column> ruleColumns() {
    List<org.hornbridge.algebra.Column> typed = ruleColumns;
    return typed.isEmpty()
        ? Stream.of(columns)
            .map(column -> new org.hornbridge.algebra.Column(column.getName(), Type.ANY))
            .toList()
        : typed;
  }

  @Override
  public RuleRows rows(SessionLocal session) {
    return registry.hostOf(session).rows(this);
  }

  @Override
  public Index getScanIndex(SessionLocal session) {
    return RuleIndex.scan(this, session);
  }

  @Override
  public PlanItem getBestPlanItem(
      SessionLocal session,
      int @Nullable [] masks,
      TableFilter @Nullable [] filters,
      int filter,
      SortOrder order,
      AllColumnsForPlan wanted,
      boolean isSelect) {
    Command running = session.getCurrentCommand();
    if ((running == null || !running.isQuery())
        && STACK.walk(
            frames ->
                frames.anyMatch(frame -> STORED_EXPRESSIONS.contains(frame.getDeclaringClass())))) {
      throw DbException.fromUser(
          ErrorKind.UNSUPPORTED.sqlState(),
          "a constraint, a default or a materialized view cannot read rules. Write an invariant, or store the rows with CREATE TABLE ... AS");
    }
    return RuleIndex.plan(this, session, masks, filters, filter);
  }

  /**
   * Until the view has been computed, this allows for a join or a recursion over its largest table.
   */
  @Override
  public long getRowCountApproximation(SessionLocal session) {
    long largest =
        allSources.stream()
            .filter(table -> table instanceof MVTable && table.isValid())
            .mapToLong(table -> table.getRowCountApproximation(session))
            .max()
            .orElse(0);
    return knownRows >= 0 ? knownRows : (long) Math.pow((double) largest, 1.5);
  }

  @Override
  public boolean canGetRowCount(SessionLocal session) {
    return false;
  }

  @Override
  public long getRowCount(SessionLocal session) {
    throw DbException.getUnsupportedException("a row count");
  }

  @Override
  public long getMaxDataModificationId() {
    if (definition.columns() == null || !registry.isCurrent()) {
      return database.getModificationDataId();
    }
    long latest = lastUncacheableRead;
    for (Table table : allSources) {
      if (table instanceof MVTable) {
        latest = Math.max(latest, table.getMaxDataModificationId());
      }
    }
    return latest;
  }

  /** Within one statement it is, since each key is computed once. */
  @Override
  public boolean isDeterministic() {
    return true;
  }

  @Override
  @SuppressWarnings("NonApiType") // H2's signature.
  public void addDependencies(HashSet<DbObject> dependencies) {
    dependencies.add(this);
    if (!(dependencies instanceof ViewDependencies.DirectDependencies)) {
      allSources.stream().filter(Table::isValid).forEach(dependencies::add);
    }
  }

  @Override
  public boolean isView() {
    return true;
  }

  @Override
  public TableType getTableType() {
    return TREATED_AS_VIEW_BY.contains(STACK.getCallerClass())
        ? TableType.VIEW
        : TableType.EXTERNAL_TABLE_ENGINE;
  }

  /** A script may reach this after the rows of its rule set, when the view exists already. */
  @Override
  public String getCreateSQL() {
    return "CREATE FORCE VIEW IF NOT EXISTS "
        + getSQL(DEFAULT_SQL_FLAGS)
        + (comment == null ? "" : " COMMENT " + StringUtils.quoteStringSQL(comment))
        + " AS\n"
        + RuleViewStub.query(definition.ruleSet().name(), columns)
        + (carriesSet ? RuleViewStub.carrying(definition.ruleSet()) : "");
  }

  @Override
  public String getDropSQL() {
    return "DROP VIEW IF EXISTS " + getSQL(DEFAULT_SQL_FLAGS) + " CASCADE";
  }

  /** DROP VIEW asks for these unless it says CASCADE. */
  @Override
  @SuppressWarnings("NonApiType") // H2's signature.
  public ArrayList<DbObject> getChildren() {
    if (indivisible && STACK.getCallerClass() == DropView.class) {
      throw DbException.fromUser(
          ErrorKind.HAS_DEPENDENTS.sqlState(),
          description()
              + ", and more would go with it. Use DROP RULES, or add CASCADE to drop the whole set");
    }
    return super.getChildren();
  }

  @Override
  public void removeChildrenAndResources(SessionLocal session) {
    registry.onDropped(this);
    super.removeChildrenAndResources(session);
    TableView.clearIndexCaches(database);
    invalidate();
  }

  @Override
  public boolean canDrop() {
    throw readOnly();
  }

  @Override
  public void checkRename() {
    throw readOnly();
  }

  @Override
  public void checkSupportAlter() {
    throw readOnly();
  }

  @Override
  public void addRow(SessionLocal session, Row row) {
    throw readOnly();
  }

  @Override
  public void removeRow(SessionLocal session, Row row) {
    throw readOnly();
  }

  @Override
  public Row lockRow(SessionLocal session, Row row, int timeoutMillis) {
    throw readOnly();
  }

  @Override
  public long truncate(SessionLocal session) {
    throw readOnly();
  }

  @Override
  public boolean canTruncate() {
    throw readOnly();
  }

  @Override
  public Index addIndex(
      SessionLocal session,
      String name,
      int id,
      IndexColumn[] keys,
      int uniqueCount,
      IndexType type,
      boolean create,
      String indexComment) {
    throw readOnly();
  }

  @Override
  public List<Index> getIndexes() {
    return List.of();
  }

  @Override
  public boolean isInsertable() {
    return false;
  }

  @Override
  public boolean canReference() {
    return false;
  }

  @Override
  public void close(SessionLocal session) {}

  /** H2 calls this before a write, even one that then finds no row. */
  @Override
  public boolean lock(SessionLocal session, int type) {
    if (type == WRITE_LOCK && (getTriggers() == null || getTriggers().isEmpty())) {
      throw readOnly();
    }
    if (type == EXCLUSIVE_LOCK && STACK.getCallerClass() == DropView.class) {
      // The driver takes this first, but it does not see a statement that another one runs.
      RuleStoreLock.acquire(session, registry, true);
    }
    return false;
  }

  private DbException readOnly() {
    return DbException.fromUser(
        ErrorKind.BAD_STATEMENT.sqlState(),
        description()
            + ", so SQL can only read it. Change the tables that it reads, or use CREATE OR REPLACE RULES or DROP RULES");
  }

  private String description() {
    return Identifier.toSourceText(getName())
        + " is a view of the rule set "
        + Identifier.toSourceText(definition.ruleSet().name());
  }
}
