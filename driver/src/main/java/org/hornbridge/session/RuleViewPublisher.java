package org.hornbridge.session;

import static java.util.stream.Collectors.toSet;

import com.google.common.collect.Maps;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.hornbridge.backend.BackendException;
import org.hornbridge.backend.RuleViewDefinition;
import org.hornbridge.backend.RuleViewHost;
import org.hornbridge.backend.TableName;
import org.hornbridge.diagnostic.DatalogException;
import org.jspecify.annotations.Nullable;

/**
 * Makes a database's views match its committed rule sets. The sets are the truth: a view is made
 * after its set has been committed, so a rollback or a crash never leaves half of one.
 */
final class RuleViewPublisher {
  /**
   * A set takes the columns of another's view from the round before, so a change may need several.
   */
  private static final int MAX_ROUNDS = 16;

  private final Session session;
  private final RuleViewHost host;
  private List<Object> lastRetry = List.of();

  /** What a view's columns were computed from. */
  private record Inputs(RelationDependencies dependencies, List<Object> resolved) {}

  RuleViewPublisher(Session session, RuleViewHost host) {
    this.session = session;
    this.host = host;
  }

  void publishIfStale() {
    try {
      for (int round = 0;
          round < MAX_ROUNDS && !host.isInsideStatement() && (host.isStale() || mayRepair());
          round++) {
        try (RuleViewHost.Publication publication = host.beginPublication()) {
          publish(publication, session.over(publication.backend()));
        }
      }
    } catch (SQLException | DatalogException | BackendException e) {
      // The store is busy, half restored or too new. The next statement tries again.
    }
  }

  /**
   * A set that another connection could not compile may only need one of this connection's
   * functions.
   */
  private boolean mayRepair() throws SQLException {
    JavaFunctions functions = session.functions();
    if ((functions.byName().isEmpty() && functions.fixedRules().isEmpty())
        || !host.hasBrokenViews()) {
      return false;
    }
    List<Object> before = lastRetry;
    lastRetry =
        List.of(session.backend().catalogVersion(), functions.byName(), functions.fixedRules());
    return !lastRetry.equals(before);
  }

  /**
   * Runs SQL that drops or moves sets, and updates the store before anyone else can write to it.
   */
  <T> T runAndPublish(Session.Work<T> work) throws SQLException {
    try (RuleViewHost.StoreLock lock = host.lockStore()) {
      T result = work.run();
      try (RuleViewHost.Publication publication = lock.beginPublication()) {
        publish(publication, session.over(publication.backend()));
      }
      return result;
    }
  }

  private void publish(RuleViewHost.Publication publication, Session admin) throws SQLException {
    if (!admin.backend().connection().isReadOnly()) {
      migrate(admin, publication);
      new RuleSetDdlSync(admin, publication).apply();
    }
    SessionCatalog catalog = admin.catalog();
    List<DefinerStore.Definer> definers =
        new DefinerStore(admin).exists() || !admin.ruleStore().isOlderThanViews()
            ? new DefinerStore(admin).read()
            : schemaOwners(admin);
    Map<TableName, RuleViewDefinition> before =
        Maps.uniqueIndex(publication.definitions(), RuleViewDefinition::name);
    List<RuleViewDefinition> views = new ArrayList<>();
    for (StoredRuleSet set : catalog.sets()) {
      Set<String> users =
          definers.stream()
              .filter(each -> each.isOf(set))
              .map(DefinerStore.Definer::user)
              .collect(toSet());
      for (String name : set.views()) {
        SessionCatalog.ViewName view = new SessionCatalog.ViewName(set, name);
        views.add(define(view, users, before.get(view.tableName()), admin, catalog));
      }
    }
    publication.publish(
        views,
        catalog.sets().stream()
            .map(set -> new TableName(set.schema(), set.name()))
            .collect(toSet()),
        // A script without data has the definers of sets that it is yet to restore.
        admin.ruleStore().isBlank()
            ? Set.of()
            : definers.stream()
                .map(each -> new TableName(each.schema(), each.set()))
                .collect(toSet()),
        indivisible(catalog, views));
  }

  /**
   * Format 1 did not record who stored a set, so the owner of its schema, who can grant its views,
   * stands in.
   */
  private static void migrate(Session admin, RuleViewHost.Publication publication)
      throws SQLException {
    if (admin.ruleStore().isOlderThanViews()) {
      DefinerStore definers = new DefinerStore(admin);
      if (!definers.exists()) {
        definers.write(schemaOwners(admin));
      }
      publication.lockStore();
      admin.ruleStore().upgradeFormat();
      admin.backend().connection().commit();
    }
  }

  private static List<DefinerStore.Definer> schemaOwners(Session admin) throws SQLException {
    List<List<String>> owners =
        admin
            .backend()
            .queryAsText("SELECT SCHEMA_NAME, SCHEMA_OWNER FROM INFORMATION_SCHEMA.SCHEMATA");
    return admin.ruleStore().sets().stream()
        .flatMap(
            set ->
                owners.stream()
                    .filter(row -> row.get(0).equals(set.schema()))
                    .map(row -> DefinerStore.Definer.of(set, row.get(1))))
        .toList();
  }

  private static RuleViewDefinition define(
      SessionCatalog.ViewName view,
      Set<String> definers,
      @Nullable RuleViewDefinition before,
      Session admin,
      SessionCatalog catalog) {
    RuleViewDefinition.RuleSetText text = view.set().content();
    try {
      // A query in the set names its tables from the current schema.
      admin.backend().connection().setSchema(view.set().schema());
      if (before != null
          && before.ruleSet().equals(text)
          && before.inputs() instanceof Inputs inputs
          && inputs.equals(inputs(inputs.dependencies, view, catalog))) {
        return new RuleViewDefinition(
            view.tableName(), text, before.columns(), before.sources(), definers, inputs);
      }
      RelationDependencies dependencies = catalog.dependencies(view);
      return new RuleViewDefinition(
          view.tableName(),
          text,
          catalog.admittedColumns(view),
          catalog.sources(dependencies, view.set().schema()),
          definers,
          inputs(dependencies, view, catalog));
    } catch (SQLException | DatalogException | BackendException e) {
      // Reading the view will report what is wrong with its set.
      return new RuleViewDefinition(view.tableName(), text, null, List.of(), definers, List.of());
    }
  }

  private static Inputs inputs(
      RelationDependencies dependencies, SessionCatalog.ViewName view, SessionCatalog catalog) {
    List<Object> resolved = new ArrayList<>();
    for (String source : catalog.sources(dependencies, view.set().schema())) {
      resolved.add(source);
      resolved.add(catalog.describeSource(source));
    }
    return new Inputs(dependencies, resolved);
  }

  /**
   * The views that share their set with another view or an invariant, or that another set reads.
   */
  private static Set<TableName> indivisible(
      SessionCatalog catalog, List<RuleViewDefinition> views) {
    Set<String> read = views.stream().flatMap(view -> view.sources().stream()).collect(toSet());
    return catalog
        .allViews()
        .filter(
            view ->
                view.set().views().size() + view.set().invariants().size() > 1
                    || read.contains(catalog.sqlName(view))
                    || catalog.sets().stream()
                        .anyMatch(
                            other ->
                                !other.invariants().isEmpty() && catalog.mayUse(other, view.set())))
        .map(SessionCatalog.ViewName::tableName)
        .collect(toSet());
  }
}
