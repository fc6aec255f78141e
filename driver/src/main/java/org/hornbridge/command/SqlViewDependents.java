package org.hornbridge.command;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import com.google.common.collect.Lists;
import java.sql.SQLException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.hornbridge.algebra.Column;
import org.hornbridge.backend.RuleViewDefinition;
import org.hornbridge.backend.RuleViewHost;
import org.hornbridge.backend.TableName;
import org.hornbridge.catalog.Identifier;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.session.SessionCatalog;
import org.hornbridge.session.StoredRuleSet;

/** Checks a change of a rule set against the SQL views that read it, or that it reads. */
record SqlViewDependents(RuleViewHost host, SessionCatalog catalog) {
  /**
   * Refuses to take away a view, or a column of one, that an SQL view reads. The catalog must have
   * the change.
   */
  void checkKept(StoredRuleSet old) {
    for (String name : old.views()) {
      TableName table = new TableName(old.schema(), name);
      List<TableName> readers = host.dependentViews(table);
      RuleViewDefinition before = host.definition(table);
      SessionCatalog.ViewName after =
          catalog.viewName(Identifier.exact(old.schema()), Identifier.exact(name));
      if (!readers.isEmpty()
          && (after == null
              || (before != null
                  && before.columns() != null
                  && !names(catalog.columns(after)).containsAll(names(before.columns()))))) {
        throw new DatalogException(
            ErrorKind.HAS_DEPENDENTS,
            "%s, with the columns that it has now, is needed by the SQL view %s"
                .formatted(table, readers.stream().map(TableName::toString).collect(joining(", "))),
            "Drop or change that first.");
      }
    }
  }

  private static List<String> names(List<Column> columns) {
    return Lists.transform(columns, Column::name);
  }

  /** Refuses a set if one of its views would read itself through an SQL view. */
  void checkAcyclic(StoredRuleSet set) throws SQLException {
    for (String name : set.views()) {
      TableName start = new TableName(set.schema(), name);
      Set<TableName> seen = new HashSet<>();
      Deque<TableName> pending =
          new ArrayDeque<>(host.definition(start) == null ? List.of() : List.of(start));
      while (!pending.isEmpty()) {
        for (TableName next : viewsReadBy(pending.remove())) {
          if (next.equals(start)) {
            throw new DatalogException(
                ErrorKind.NOT_STRATIFIED,
                start + " would read itself through an SQL view",
                "Write the whole recursion as rules.");
          }
          if (seen.add(next)) {
            pending.add(next);
          }
        }
      }
    }
  }

  private Set<TableName> viewsReadBy(TableName name) throws SQLException {
    SessionCatalog.ViewName view =
        catalog.viewName(Identifier.exact(name.schema()), Identifier.exact(name.table()));
    Set<TableName> views = new HashSet<>();
    for (String source : view == null ? List.<String>of() : catalog.sources(view)) {
      SessionCatalog.ViewName linked = catalog.viewOfSql(source);
      if (linked == null) {
        views.addAll(host.ruleViewsIn(source));
      } else if (!linked.set().hasSameName(requireNonNull(view).set())) {
        views.add(linked.tableName());
      }
    }
    return views;
  }
}
