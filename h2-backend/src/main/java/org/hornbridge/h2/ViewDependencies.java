package org.hornbridge.h2;

import com.google.common.collect.Sets;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.h2.command.query.Query;
import org.h2.engine.DbObject;
import org.h2.engine.SessionLocal;
import org.h2.table.QueryExpressionTable;
import org.h2.table.Table;

/** Finds the tables beneath a view or a query, from H2's own plans. */
final class ViewDependencies {
  private ViewDependencies() {}

  /** What an item of a FROM clause reads, through SQL views and rule views alike. */
  static Set<Table> all(SessionLocal session, String from) {
    Set<Table> tables = downToRuleViews(session, from);
    for (Table table : List.copyOf(tables)) {
      if (table instanceof RuleViewTable view) {
        tables.addAll(view.allSources());
      }
    }
    return tables;
  }

  /** What an item of a FROM clause reads, without looking inside rule views. No right is needed. */
  static Set<Table> downToRuleViews(SessionLocal session, String from) {
    Set<Table> found = Sets.newIdentityHashSet();
    addTables((Query) session.prepare("SELECT * FROM " + from, true, true, null), found);
    return found;
  }

  private static void addTables(Query query, Set<Table> found) {
    DirectDependencies dependencies = new DirectDependencies();
    query.collectDependencies(dependencies);
    for (DbObject dependency : dependencies.added) {
      if (dependency instanceof Table table
          && found.add(table)
          && table instanceof QueryExpressionTable view
          && view.getQuery() != null) {
        addTables(view.getQuery(), found);
      }
    }
  }

  /** A set to which a rule view adds itself, but not its sources. */
  static final class DirectDependencies extends HashSet<DbObject> {
    /** The set itself holds one derived table at most, since H2 finds them all equal. */
    private final List<DbObject> added = new ArrayList<>();

    @Override
    public boolean add(DbObject dependency) {
      added.add(dependency);
      return super.add(dependency);
    }
  }
}
