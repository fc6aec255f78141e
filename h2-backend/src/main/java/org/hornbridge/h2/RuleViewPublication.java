package org.hornbridge.h2;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.ImmutableSet;
import com.google.common.collect.Maps;
import com.google.common.collect.Sets;
import com.google.common.graph.Traverser;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.h2.engine.Database;
import org.h2.engine.DbObject;
import org.h2.engine.Right;
import org.h2.engine.RightOwner;
import org.h2.engine.SessionLocal;
import org.h2.index.Cursor;
import org.h2.message.DbException;
import org.h2.result.Row;
import org.h2.schema.Schema;
import org.h2.schema.TriggerObject;
import org.h2.table.Column;
import org.h2.table.Table;
import org.h2.table.TableSynonym;
import org.h2.table.TableView;
import org.h2.util.HasSQL;
import org.h2.value.TypeInfo;
import org.hornbridge.backend.Backend;
import org.hornbridge.backend.RuleViewDefinition;
import org.hornbridge.backend.RuleViewHost;
import org.hornbridge.backend.TableName;
import org.jspecify.annotations.Nullable;

/** Changes the rule views in H2's catalog, in a session of its own. */
final class RuleViewPublication implements RuleViewHost.Publication {
  private final SessionLocal owner;
  private final SessionLocal session;
  private final Database database;
  private final RuleViewRegistry registry;
  private final RuleViewRegistry.Published before;
  private final List<Table> store;
  private final long catalogVersion;
  private final long storeVersion;
  private final H2Backend backend;
  private boolean foundStoreBusy;

  RuleViewPublication(SessionLocal owner, SessionLocal session, RuleViewRegistry registry) {
    this.owner = owner;
    this.database = owner.getDatabase();
    this.session = session;
    this.backend = H2Backend.over(session);
    this.registry = registry;
    // While this thread holds the owner's lock, H2 lets the other session pass the owner's
    // exclusive mode.
    owner.lock();
    registry.publicationLock().lock();
    // These are read first, so that any later change makes the publication stale.
    this.catalogVersion = database.getModificationMetaId();
    this.store = registry.storeTables();
    this.storeVersion = RuleViewRegistry.version(store);
    this.before = registry.published();
  }

  @Override
  public Backend backend() {
    return backend;
  }

  @Override
  public void lockStore() throws SQLException {
    session.setAutoCommit(false);
    session.lock();
    try {
      RuleStoreLock.acquire(session, registry, false);
    } catch (DbException e) {
      foundStoreBusy = true;
      throw e.getSQLException();
    } finally {
      session.unlock();
    }
  }

  @Override
  public List<RuleViewDefinition> definitions() {
    return before.views().stream().map(RuleViewTable::definition).toList();
  }

  /**
   * A script may have dropped the store too, and made it again. What it dropped is then no longer
   * in it.
   */
  private boolean hasSameStore() {
    return before.store().stream().allMatch(Table::isValid);
  }

  @Override
  public Set<TableName> droppedViews() {
    return hasSameStore() ? registry.dropped() : Set.of();
  }

  @Override
  public @Nullable String currentName(String name) {
    Schema schema = before.schemas().get(name);
    return schema == null || !hasSameStore() ? name : schema.isValid() ? schema.getName() : null;
  }

  @Override
  public void publish(
      List<RuleViewDefinition> definitions,
      Set<TableName> sets,
      Set<TableName> formerSets,
      Set<TableName> indivisible)
      throws SQLException {
    session.lock();
    try {
      Map<TableName, RuleViewDefinition> wanted =
          Maps.uniqueIndex(definitions, RuleViewDefinition::name);
      Map<TableName, Long> viewRows = viewRows();
      boolean changed = false;
      for (Table table : database.getAllTablesAndViews()) {
        // A stub without a set is left alone later on, since a script may be about to restore its
        // set.
        boolean isOurs =
            table instanceof RuleViewTable
                || (before.catalogVersion() < 0 && isStubOf(table, Sets.union(sets, formerSets)));
        if (table.isValid() && isOurs) {
          RuleViewDefinition next =
              wanted.get(new TableName(table.getSchema().getName(), table.getName()));
          if (next == null
              || (table instanceof RuleViewTable view && isMadeAgain(view, next, viewRows))) {
            changed |= drop(table);
          }
        }
      }
      List<RuleViewTable> views = new ArrayList<>();
      for (RuleViewDefinition definition : definitions) {
        changed |= publish(definition, indivisible.contains(definition.name()), views);
      }
      if (changed) {
        recompileViews(views);
      }
      findSources(views);
      session.commit(true);
      Map<String, Schema> byName = new HashMap<>();
      sets.forEach(set -> byName.computeIfAbsent(set.schema(), database::findSchema));
      Set<TableName> viewless = new HashSet<>(sets);
      views.forEach(view -> viewless.remove(setOf(view.definition())));
      registry.setPublished(
          new RuleViewRegistry.Published(
              views, viewRows, viewless, byName, store, catalogVersion, storeVersion));
    } catch (DbException e) {
      throw e.getSQLException();
    } finally {
      session.unlock();
    }
  }

  private static TableName setOf(RuleViewDefinition view) {
    return new TableName(view.name().schema(), view.ruleSet().name());
  }

  private static boolean isStubOf(Table table, Set<TableName> sets) {
    return RuleViewStub.isStub(table)
        && sets.stream()
            .anyMatch(
                set ->
                    set.schema().equals(table.getSchema().getName())
                        && RuleViewStub.isOf(table, set.table()));
  }

  private Map<TableName, Long> viewRows() {
    Map<TableName, Long> keys = new HashMap<>();
    Table table = registry.storeTable("STORED_VIEWS");
    if (table != null) {
      for (Cursor rows = table.getScanIndex(session).find(session, null, null, false);
          rows.next(); ) {
        Row row = rows.get();
        keys.put(
            new TableName(row.getValue(0).getString(), row.getValue(1).getString()), row.getKey());
      }
    }
    return keys;
  }

  /** Whether a view was dropped, and another made under its name, which must not get its grants. */
  private boolean isMadeAgain(
      RuleViewTable view, RuleViewDefinition next, Map<TableName, Long> viewRows) {
    RuleViewDefinition old = view.definition();
    return !old.ruleSet().name().equals(next.ruleSet().name())
        || (hasSameStore()
            && old.name().equals(next.name())
            && !Objects.equals(before.viewRows().get(old.name()), viewRows.get(old.name())));
  }

  private boolean drop(Table view) {
    if (!database.isReadOnly()) {
      database.removeSchemaObject(session, view);
    }
    return true;
  }

  /**
   * Adds the view to {@code views} unless a table hides it, and returns whether H2's catalog has
   * changed.
   */
  private boolean publish(
      RuleViewDefinition definition, boolean indivisible, List<RuleViewTable> views) {
    Schema schema = database.findSchema(definition.name().schema());
    Table existing =
        schema == null ? null : schema.findTableOrView(null, definition.name().table());
    boolean isFirst =
        views.isEmpty()
            || !setOf(views.get(views.size() - 1).definition()).equals(setOf(definition));
    if (existing instanceof RuleViewTable view) {
      boolean isNew = !view.definition().equals(definition);
      if (view.define(definition, indivisible, isFirst)) {
        save(view);
      }
      views.add(view);
      return isNew;
    }
    if (schema == null
        || schema.getSynonym(definition.name().table()) != null
        || (existing != null && !RuleViewStub.isStub(existing))) {
      return false;
    }
    int id = existing != null ? existing.getId() : database.allocateObjectId();
    Column[] fallback =
        existing == null
            ? new Column[] {new Column("INVALID", TypeInfo.TYPE_VARCHAR)}
            : Stream.of(existing.getColumns())
                .map(column -> new Column(column.getName(), column.getType()))
                .toArray(Column[]::new);
    RuleViewTable view = new RuleViewTable(registry, schema, id, definition, fallback, isFirst);
    view.setComment(existing == null ? null : existing.getComment());
    boolean differs = view.define(definition, indivisible, isFirst);
    if (existing != null) {
      replace(existing, view);
      RuleViewHost.ScriptedSet carried = RuleViewStub.carriedSet(existing);
      if (differs
          || !RuleViewStub.isOf(existing, definition.ruleSet().name())
          || !Objects.equals(
              carried == null ? null : carried.text(), isFirst ? definition.ruleSet() : null)) {
        save(view);
      }
    } else if (database.isReadOnly()) {
      schema.add(view);
    } else {
      database.addSchemaObject(session, view);
    }
    views.add(view);
    return true;
  }

  private void save(RuleViewTable view) {
    if (!database.isReadOnly()) {
      database.lockMeta(session);
      database.updateMeta(session, view);
    }
  }

  /** Puts a rule view in the place of its stub, and moves what refers to the stub. */
  private void replace(Table stub, RuleViewTable view) {
    stub.getSchema().remove(stub);
    stub.getSchema().add(view);
    for (DbObject child : stub.getChildren()) {
      if (child instanceof Right && !RuleViewStub.isOf(stub, view.definition().ruleSet().name())) {
        // The grant was for the view of another set, which was dropped through a server.
        if (!database.isReadOnly()) {
          database.removeDatabaseObject(session, child);
        }
      } else if (child instanceof Right right) {
        H2Internals.setTable(right, view);
        ((RightOwner) right.getGrantee()).grantRight(view, right);
      } else if (child instanceof TableSynonym synonym) {
        synonym.updateSynonymFor();
      } else if (child instanceof TriggerObject trigger) {
        H2Internals.setTable(trigger, view);
        view.addTrigger(trigger);
      }
    }
  }

  /**
   * An SQL view holds the tables and columns that it was compiled with, even those of its
   * subqueries.
   */
  private void recompileViews(List<RuleViewTable> views) {
    List<String> names = views.stream().map(view -> view.getSQL(HasSQL.DEFAULT_SQL_FLAGS)).toList();
    for (Table table : database.getAllTablesAndViews()) {
      if (table instanceof TableView view
          && names.stream().anyMatch(view.getQuerySQL()::contains)) {
        view.recompile(session, true, false);
      }
    }
    TableView.clearIndexCaches(database);
    database.getNextModificationMetaId();
    database.getNextModificationDataId();
  }

  private void findSources(List<RuleViewTable> views) {
    Map<RuleViewTable, Set<Table>> direct = new HashMap<>();
    for (RuleViewTable view : views) {
      Set<Table> tables = new HashSet<>(store);
      session.setCurrentSchema(view.getSchema());
      try {
        view.definition()
            .sources()
            .forEach(source -> tables.addAll(ViewDependencies.downToRuleViews(session, source)));
      } catch (DbException e) {
        // The catalog has changed meanwhile, so this publication is stale already.
      }
      direct.put(view, tables);
    }
    for (RuleViewTable view : views) {
      view.setAllSources(
          ImmutableSet.copyOf(
              Traverser.<Table>forGraph(table -> direct.getOrDefault(table, Set.of()))
                  .breadthFirst(requireNonNull(direct.get(view)))));
    }
  }

  @Override
  public void close() {
    try {
      session.rollback();
      database.unlockMeta(session);
    } finally {
      registry.publicationLock().unlock();
      owner.unlock();
    }
    if (foundStoreBusy) {
      RuleStoreLock.awaitDdl(registry);
    }
  }
}
