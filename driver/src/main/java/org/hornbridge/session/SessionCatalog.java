package org.hornbridge.session;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.sql.SQLException;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.calcite.tools.RuleSet;
import org.hornbridge.algebra.Column;
import org.hornbridge.catalog.Catalog;
import org.hornbridge.catalog.Identifier;
import org.hornbridge.catalog.StoredColumn;
import org.hornbridge.catalog.StoredTable;
import org.hornbridge.catalog.TableDetails;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.diagnostic.SourceText;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.dialect.Dialect;
import org.hornbridge.link.Linker;
import org.hornbridge.link.RuleLibrary;
import org.hornbridge.program.Query;
import org.hornbridge.program.QueryDestination;
import org.hornbridge.translator.Translator;
import org.jspecify.annotations.Nullable;

/**
 * The tables and rule views that one statement sees. Like the backend's catalog, it caches its
 * lookups, so it must not outlive a change to either.
 */
public final class SessionCatalog implements RuleLibrary, Catalog {
  private final Session session;
  private final Catalog tables;
  private final List<StoredRuleSet> sets;
  private final String current;
  private final boolean keepsInvariants;
  private final Map<StoredRuleSet, RuleSet> parsed = new HashMap<>();
  private final Set<StoredRuleSet> parsing = new HashSet<>();
  private final Map<StoredRuleSet, Map<String, List<Column>>> shapes = new HashMap<>();
  private final Map<List<String>, StoredTable> planned = new HashMap<>();

  SessionCatalog(Session session) throws SQLException {
    this.session = session;
    this.tables = session.backend().catalog();
    this.sets = session.ruleStore().sets();
    this.keepsInvariants = session.ruleStore().keepsInvariants();
    this.current = requireNonNullElse(session.backend().connection().getSchema(), "");
    session.ruleStore().checkFormat();
  }

  /** A rule view by its stored name. */
  public record ViewName(StoredRuleSet set, String name) {}

  public String current() {
    return current;
  }

  /** Whether the database has ever stored an invariant. */
  boolean keepsInvariants() {
    return keepsInvariants;
  }

  public List<StoredRuleSet> sets() {
    return sets;
  }

  /** Makes a table that a statement is about to create known to its later parts. */
  public void plan(String schema, String name, StoredTable table) {
    planned.put(List.of(schema, name), table);
  }

  public @Nullable ViewName viewName(@Nullable Identifier schema, Identifier view) {
    List<ViewName> candidates = views(schema).toList();
    String found = view.choose(candidates.stream().map(ViewName::name).toList());
    return found == null || tables.find(schema, Identifier.exact(found)) != null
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
        .filter(each -> session.naming().fold(each.getKey()).equals(found.name))
        .map(each -> new View(set, each.getValue()))
        .findFirst()
        .orElse(null);
  }

  public RuleSet parse(StoredRuleSet set) {
    RuleSet known = parsed.get(set);
    if (known == null) {
      Span text =
          new SourceText("rule set " + Identifier.written(set.name()), set.text())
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
    StoredTable found = tables.find(schema, table);
    return found != null
        ? found
        : planned.entrySet().stream()
            .filter(
                each -> isIn(schema, each.getKey().get(0)) && table.matches(each.getKey().get(1)))
            .map(Map.Entry::getValue)
            .findFirst()
            .orElse(null);
  }

  @Override
  public List<String> tableNames(@Nullable Identifier schema) {
    return Stream.concat(tables.tableNames(schema).stream(), views(schema).map(ViewName::name))
        .toList();
  }

  @Override
  public @Nullable TableDetails details(@Nullable Identifier schema, Identifier name) {
    TableDetails table = tables.details(schema, name);
    ViewName view = table == null ? viewName(schema, name) : null;
    return view == null
        ? table
        : new TableDetails(
            Identifier.exact(view.name),
            false,
            columns(view).stream()
                .map(column -> TableDetails.Field.plain(column.name(), column.type()))
                .toList());
  }

  @Override
  public List<String> storedNames(@Nullable Identifier schema) {
    return tables.storedNames(schema);
  }

  @Override
  public StoredTable describe(String query) {
    return tables.describe(query);
  }

  private Stream<ViewName> views(@Nullable Identifier schema) {
    return sets.stream()
        .filter(set -> isIn(schema, set.schema()))
        .flatMap(set -> set.views().stream().map(view -> new ViewName(set, view)));
  }

  private boolean isIn(@Nullable Identifier wanted, String schema) {
    return wanted == null ? schema.equals(current) : wanted.matches(schema);
  }

  /** The columns of a rule view, as SQL sees them. Nothing is evaluated. */
  public List<Column> columns(ViewName view) {
    if (!shapes.containsKey(view.set)) {
      shapes.put(view.set, shapes(parse(view.set)));
    }
    return requireNonNull(shapes.get(view.set)).getOrDefault(view.name, List.of());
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

  private Map<String, List<Column>> shapes(RuleSet rules) {
    List<Identifier> names = List.copyOf(rules.program().views().keySet());
    List<Query> all =
        rules.program().views().values().stream()
            .map(
                relation -> Query.all("", relation.inScope(rules.scope()), QueryDestination.RESULT))
            .toList();
    List<List<Column>> columns =
        Translator.columns(Linker.link(rules, this).program().withQueries(all), this);
    return IntStream.range(0, names.size())
        .boxed()
        .collect(
            Collectors.toMap(
                i -> session.naming().fold(names.get(i)),
                i -> session.naming().shown(columns.get(i))));
  }
}
