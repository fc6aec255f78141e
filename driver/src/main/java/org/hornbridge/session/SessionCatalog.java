package org.hornbridge.session;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.google.common.collect.Sets;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.calcite.tools.RuleSet;
import org.hornbridge.algebra.Column;
import org.hornbridge.backend.BackendException;
import org.hornbridge.backend.BackendSqlWriter;
import org.hornbridge.backend.TableName;
import org.hornbridge.backend.TableNameMatcher;
import org.hornbridge.catalog.Catalog;
import org.hornbridge.catalog.Identifier;
import org.hornbridge.catalog.StoredColumn;
import org.hornbridge.catalog.StoredTable;
import org.hornbridge.catalog.TableColumnMetadata;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.diagnostic.SourceText;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.dialect.Dialect;
import org.hornbridge.link.Linker;
import org.hornbridge.link.RuleLibrary;
import org.hornbridge.program.Program;
import org.hornbridge.program.Query;
import org.hornbridge.program.QueryDestination;
import org.hornbridge.program.RelationName;
import org.hornbridge.translator.ProgramCompiler;
import org.jspecify.annotations.Nullable;

/**
 * The tables and rule views that one statement sees. Like the backend's catalog, it caches its
 * lookups, so it must not outlive a change to either.
 */
public final class SessionCatalog implements RuleLibrary, Catalog {
  private final Session session;
  private final Catalog backendCatalog;
  private final List<StoredRuleSet> sets;
  private final String currentSchema;
  private final boolean hasInvariantTables;
  private final Map<StoredRuleSet, RuleSet> parsed = new HashMap<>();
  private final Set<StoredRuleSet> parsing = new HashSet<>();
  private final Map<StoredRuleSet, Map<String, List<Column>>> viewColumns = new HashMap<>();
  private final Map<List<String>, StoredTable> plannedTables = new HashMap<>();

  SessionCatalog(Session session) throws SQLException {
    this.session = session;
    this.backendCatalog = session.backend().catalog();
    this.sets = session.ruleStore().sets();
    this.hasInvariantTables = session.ruleStore().hasInvariantTables();
    this.currentSchema = requireNonNullElse(session.backend().connection().getSchema(), "");
    session.ruleStore().checkFormat();
  }

  /** A rule view by its stored name. */
  public record ViewName(StoredRuleSet set, String name) {
    public TableName tableName() {
      return new TableName(set.schema(), name);
    }

    /** The name by which an atom reads it. */
    RelationName.Named relation() {
      return new RelationName.Named(
          Identifier.exact(set.schema()),
          Identifier.exact(name),
          SourceText.of(name).span(0, name.length()));
    }
  }

  public String currentSchema() {
    return currentSchema;
  }

  /** Whether the database has ever stored an invariant. */
  boolean hasInvariantTables() {
    return hasInvariantTables;
  }

  public List<StoredRuleSet> sets() {
    return sets;
  }

  /** Makes a table that a statement is about to create known to its later parts. */
  public void addPlannedTable(String schema, String name, StoredTable table) {
    plannedTables.put(List.of(schema, name), table);
  }

  public @Nullable ViewName viewName(@Nullable Identifier schema, Identifier view) {
    List<ViewName> candidates = views(schema).toList();
    String found = view.findIn(candidates.stream().map(ViewName::name).toList());
    return found == null || backendCatalog.find(schema, Identifier.exact(found)) != null
        ? null
        : candidates.stream().filter(each -> each.name.equals(found)).findFirst().orElseThrow();
  }

  @Override
  public @Nullable View view(@Nullable Identifier schema, Identifier view) {
    ViewName found = viewName(schema, view);
    if (found == null) {
      return null;
    }
    RuleSet set = parse(found.set);
    return set.program().views().entrySet().stream()
        .filter(each -> session.casing().fold(each.getKey()).equals(found.name))
        .map(each -> new View(set, each.getValue()))
        .findFirst()
        .orElse(null);
  }

  public RuleSet parse(StoredRuleSet set) {
    RuleSet known = parsed.get(set);
    if (known == null) {
      Span text =
          new SourceText("rule set " + Identifier.toSourceText(set.name()), set.text())
              .span(0, set.text().length());
      if (!parsing.add(set)) {
        throw new DatalogException(
            ErrorKind.NOT_STRATIFIED,
            text.source().name() + " takes its input from one of its own views");
      }
      try {
        known =
            new RuleSet(
                set.schema(),
                set.name(),
                session
                    .parseRules(
                        text, Dialect.valueOf(set.dialect().toUpperCase(Locale.ROOT)), set.schema())
                    .programs()
                    .get(0));
      } finally {
        parsing.remove(set);
      }
      parsed.put(set, known);
    }
    return known;
  }

  @Override
  public @Nullable StoredTable find(@Nullable Identifier schema, Identifier table) {
    StoredTable found = backendCatalog.find(schema, table);
    return found != null
        ? found
        : plannedTables.entrySet().stream()
            .filter(
                each ->
                    matchesSchema(schema, each.getKey().get(0))
                        && table.matches(each.getKey().get(1)))
            .map(Map.Entry::getValue)
            .findFirst()
            .orElse(null);
  }

  @Override
  public List<String> tableNames(@Nullable Identifier schema) {
    return Stream.concat(
            backendCatalog.tableNames(schema).stream(), views(schema).map(ViewName::name))
        .toList();
  }

  @Override
  public @Nullable TableColumnMetadata details(@Nullable Identifier schema, Identifier name) {
    TableColumnMetadata table = backendCatalog.details(schema, name);
    ViewName view = table == null ? viewName(schema, name) : null;
    return view == null
        ? table
        : new TableColumnMetadata(
            Identifier.exact(view.name),
            false,
            columns(view).stream()
                .map(column -> TableColumnMetadata.Field.of(column.name(), column.type()))
                .toList());
  }

  @Override
  public List<String> baseTableNames(@Nullable Identifier schema) {
    return backendCatalog.baseTableNames(schema);
  }

  @Override
  public StoredTable describe(String query) {
    return backendCatalog.describe(query);
  }

  private Stream<ViewName> views(@Nullable Identifier schema) {
    return allViews().filter(view -> matchesSchema(schema, view.set.schema()));
  }

  private boolean matchesSchema(@Nullable Identifier wanted, String schema) {
    return wanted == null ? schema.equals(currentSchema) : wanted.matches(schema);
  }

  /** The columns of a rule view, as SQL sees them. Nothing is evaluated. */
  public List<Column> columns(ViewName view) {
    return columns(view, false);
  }

  /** The same, for a view that the database has let the user read. */
  List<Column> admittedColumns(ViewName view) {
    return columns(view, true);
  }

  private List<Column> columns(ViewName view, boolean isAdmitted) {
    if (!viewColumns.containsKey(view.set)) {
      Program reader =
          Program.of(List.of(), List.of(Query.all("", view.relation(), QueryDestination.RESULT)));
      viewColumns.put(
          view.set,
          new GrantedViewAccess(session, reader, isAdmitted)
              .compile(this, () -> inferViewColumns(parse(view.set))));
    }
    return requireNonNull(viewColumns.get(view.set)).getOrDefault(view.name, List.of());
  }

  /** A rule view's name in SQL. */
  public String sqlName(ViewName view) {
    BackendSqlWriter sql = session.backend().syntax();
    return sql.quote(view.set.schema()) + "." + sql.quote(view.name);
  }

  /** The view that has this {@link #sqlName}, if any. */
  public @Nullable ViewName viewOfSql(String sql) {
    return allViews().filter(view -> sqlName(view).equals(sql)).findFirst().orElse(null);
  }

  /** Every view of every set, those that a table hides included. */
  public Stream<ViewName> allViews() {
    return sets.stream().flatMap(set -> set.views().stream().map(view -> new ViewName(set, view)));
  }

  /** What the rules of a view name, outside their own set. */
  RelationDependencies dependencies(ViewName view) {
    Program rules = parse(view.set).program();
    return RelationDependencies.of(
        rules,
        rules.views().entrySet().stream()
            .filter(each -> session.casing().fold(each.getKey()).equals(view.name))
            .findFirst()
            .orElseThrow(
                () ->
                    new DatalogException(
                        ErrorKind.UNKNOWN_RELATION, "no rule defines " + view.name))
            .getValue());
  }

  /** The tables, queries and views of other sets that a view's rules name, as in a FROM clause. */
  public List<String> sources(ViewName view) {
    return sources(dependencies(view), view.set.schema());
  }

  List<String> sources(RelationDependencies dependencies, String homeSchema) {
    List<String> sources = new ArrayList<>();
    for (TableNameMatcher name : Sets.union(dependencies.tables(), dependencies.functions())) {
      Identifier schema =
          name.schema() == null || Identifier.STORED_MARKER.equals(name.schema())
              ? Identifier.exact(homeSchema)
              : name.schema();
      ViewName view = viewName(schema, requireNonNull(name.table()));
      StoredTable table = find(schema, name.table());
      if (view != null || table != null) {
        sources.add(view != null ? sqlName(view) : requireNonNull(table).sql());
      }
    }
    dependencies.queries().forEach(query -> sources.add(describe(query).sql()));
    return sources.stream().distinct().toList();
  }

  /** The names and types of a source's columns. */
  List<List<Object>> describeSource(String source) {
    return describe("SELECT * FROM " + source).columns().stream()
        .map(column -> List.<Object>of(column.name(), Optional.ofNullable(column.type())))
        .toList();
  }

  /** Whether a set uses another, directly or not. It is false if the set cannot be parsed. */
  boolean isKnownToUse(StoredRuleSet user, StoredRuleSet used) {
    try {
      return uses(user, used);
    } catch (DatalogException | BackendException e) {
      return false;
    }
  }

  /**
   * Whether a set uses another. One that this connection cannot parse, perhaps for want of a
   * function, is taken to if its text has the name of one of the other's views as a word.
   */
  public boolean mayUse(StoredRuleSet user, StoredRuleSet used) {
    try {
      return uses(user, used);
    } catch (DatalogException | BackendException e) {
      return used.views().stream()
          .anyMatch(
              view ->
                  Pattern.compile("(?iuU)(?<!\\w)" + Pattern.quote(view) + "(?!\\w)")
                      .matcher(user.text())
                      .find());
    }
  }

  private boolean uses(StoredRuleSet user, StoredRuleSet used) {
    return !user.hasSameName(used)
        && Linker.link(parse(user), this).ruleSets().stream()
            .anyMatch(
                each -> each.schema().equals(used.schema()) && each.name().equals(used.name()));
  }

  /** The column names of a table or rule view, or null if there is none. */
  public @Nullable List<String> columnNames(@Nullable Identifier schema, Identifier name) {
    StoredTable table = find(schema, name);
    if (table != null) {
      return table.columns().stream().map(StoredColumn::name).toList();
    }
    ViewName view = viewName(schema, name);
    return view == null ? null : columns(view).stream().map(Column::name).toList();
  }

  private Map<String, List<Column>> inferViewColumns(RuleSet rules) {
    List<Identifier> names = List.copyOf(rules.program().views().keySet());
    List<Query> all =
        rules.program().views().values().stream()
            .map(
                relation -> Query.all("", relation.inScope(rules.scope()), QueryDestination.RESULT))
            .toList();
    List<List<Column>> columns =
        ProgramCompiler.columns(Linker.link(rules, this).program().withQueries(all), this);
    return IntStream.range(0, names.size())
        .boxed()
        .collect(
            Collectors.toMap(
                i -> session.casing().fold(names.get(i)),
                i -> session.casing().toViewColumns(columns.get(i))));
  }
}
