package org.hornbridge.session;

import java.sql.SQLException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import org.hornbridge.backend.BackendException;
import org.hornbridge.backend.RuleViewDefinition;
import org.hornbridge.backend.RuleViewHost;
import org.hornbridge.backend.TableName;
import org.hornbridge.backend.TransactionMonitor;
import org.hornbridge.catalog.Identifier;
import org.hornbridge.catalog.StoredTable;
import org.hornbridge.program.Literal;
import org.hornbridge.program.Program;
import org.hornbridge.program.RelationName;
import org.hornbridge.program.RelationSymbolTable;
import org.jspecify.annotations.Nullable;

/**
 * Lets a program read rule views that the user has been granted, though not their tables. The work
 * is first tried with the user's own rights, and borrows more only if those are refused.
 */
final class GrantedViewAccess {
  /** H2's SQLState for a missing right. */
  private static final String NOT_ENOUGH_RIGHTS = "90096";

  private final Session session;
  private final Program program;
  private final boolean isAdmitted;
  private boolean needsLoan;

  /**
   * @param program one that is not linked
   * @param isAdmitted whether the database has checked that the user may read all that it names
   */
  GrantedViewAccess(Session session, Program program, boolean isAdmitted) {
    this.session = session;
    this.program = program;
    this.isAdmitted = isAdmitted;
  }

  /** Does work that reads no rows. */
  <T> T compile(SessionCatalog catalog, Supplier<T> work) {
    try {
      return run(catalog, List.of(), work::get);
    } catch (SQLException e) {
      throw new BackendException(e);
    }
  }

  /** Does work that reads the rows of {@code tables}, and of no others. */
  <T> T run(SessionCatalog catalog, List<StoredTable> tables, Session.Work<T> work)
      throws SQLException {
    RuleViewHost host = session.backend().ruleViewHost();
    if (host == null || !host.hasViews()) {
      return work.run();
    }
    if (!needsLoan) {
      try {
        return work.run();
      } catch (SQLException | BackendException e) {
        if (!NOT_ENOUGH_RIGHTS.equals(
            (e instanceof BackendException wrapper ? wrapper.error() : (SQLException) e)
                .getSQLState())) {
          throw e;
        }
      }
    }
    try (TransactionMonitor.Scope loan = borrow(host, catalog, tables)) {
      needsLoan = loan != null;
      // Without a loan this fails again, and names the right that is missing.
      return work.run();
    }
  }

  private TransactionMonitor.@Nullable Scope borrow(
      RuleViewHost host, SessionCatalog catalog, List<StoredTable> tables) {
    Set<TableName> views = new HashSet<>();
    Set<String> named = new HashSet<>();
    RelationSymbolTable<Boolean> defined = new RelationSymbolTable<>();
    program.definedNames().forEach(head -> defined.define(head, () -> true));
    program.rename(
        name -> {
          Identifier schema = Identifier.STORED_MARKER.equals(name.schema()) ? null : name.schema();
          SessionCatalog.ViewName view =
              defined.find(name) != null ? null : catalog.viewName(schema, name.name());
          if (view != null) {
            views.add(view.tableName());
            named.add(catalog.sqlName(view));
          } else if (defined.find(name) == null) {
            Optional.ofNullable(catalog.find(schema, name.name()))
                .ifPresent(table -> named.add(table.sql()));
          }
          return name;
        });
    program
        .rules()
        .forEach(
            rule ->
                Literal.mapAtoms(
                    rule.body(),
                    atom -> {
                      if (atom.relation() instanceof RelationName.Sql sql) {
                        named.add(catalog.describe(sql.query()).sql());
                      }
                      return atom;
                    }));
    Set<String> lent = sourcesOf(views, host, catalog);
    // A plan is checked against the published sources too, in case a name has changed its meaning.
    boolean mayRead =
        (isAdmitted || named.stream().allMatch(host::mayRead))
            && tables.stream()
                .allMatch(table -> lent.contains(table.sql()) || host.mayRead(table.sql()));
    return views.isEmpty() || !mayRead
        ? null
        : host.borrowRights(
            views,
            published ->
                catalog.sets().stream()
                    .anyMatch(
                        set ->
                            set.schema().equals(published.name().schema())
                                && set.content().equals(published.ruleSet())));
  }

  /** The published sources of some views, and those of the views among them. */
  private static Set<String> sourcesOf(
      Set<TableName> views, RuleViewHost host, SessionCatalog catalog) {
    Set<String> sources = new HashSet<>();
    for (Deque<TableName> pending = new ArrayDeque<>(views); !pending.isEmpty(); ) {
      RuleViewDefinition definition = host.definition(pending.remove());
      for (String source : definition == null ? List.<String>of() : definition.sources()) {
        SessionCatalog.ViewName view = sources.add(source) ? catalog.viewOfSql(source) : null;
        if (view != null) {
          pending.add(view.tableName());
        }
      }
    }
    return sources;
  }
}
