package org.hornbridge.command;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import com.google.common.collect.Lists;
import com.google.common.collect.Maps;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.hornbridge.backend.BackendSql;
import org.hornbridge.backend.TablePattern;
import org.hornbridge.catalog.Name;
import org.hornbridge.catalog.TableDetails;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.Fault;
import org.hornbridge.program.Operation;
import org.hornbridge.program.Store;
import org.hornbridge.program.Surroundings;
import org.hornbridge.session.Session;
import org.hornbridge.session.TableChanges;
import org.hornbridge.session.TableSwap;
import org.hornbridge.value.Type;
import org.jspecify.annotations.Nullable;

/**
 * The tables as a chain sees them. DDL cannot be rolled back, so a new table is made under another
 * name, and drops and renames are only noted. They take effect once the chain has committed.
 */
final class ShadowTables implements Surroundings.Tables {

  private final Session session;
  private final Surroundings.Tables real;
  private final BackendSql sql;
  private final String schema;

  /** For each name that the chain has changed, the table that it now stands for, if any. */
  private final Map<String, Optional<String>> changed =
      new TreeMap<>(String.CASE_INSENSITIVE_ORDER);

  /** The tables that have lost their names, or were made without one. */
  private final Set<String> loose = new LinkedHashSet<>();

  private final List<String> made = new ArrayList<>();
  private final List<TableSwap.Step> indexSteps = new ArrayList<>();

  /** For each index that the chain has changed, whether it is there now. */
  private final Map<String, Boolean> indexes = new HashMap<>();

  private final TableSwap swap;

  ShadowTables(Session session, Surroundings.Tables real) throws SQLException {
    this.session = session;
    this.real = real;
    this.sql = session.backend().sql();
    this.schema = session.schema().current();
    this.swap = new TableSwap(session.backend(), schema);
  }

  @Override
  public @Nullable List<String> columns(Name table) {
    TableDetails details = details(table);
    return details == null
        ? null
        : details.fields().stream().map(TableDetails.Field::name).toList();
  }

  @Override
  public @Nullable TableDetails details(Name table) {
    Optional<String> now = changed.get(table.text());
    return now == null
        ? real.details(table)
        : now.map(name -> real.details(Name.exact(name))).orElse(null);
  }

  @Override
  public List<String> names() {
    return Stream.concat(
            real.names().stream()
                .filter(name -> !TableSwap.isShadow(name) && !changed.containsKey(name)),
            Maps.filterValues(changed, Optional::isPresent).keySet().stream())
        .toList();
  }

  /** Gives the name that the new table has for now. */
  Name create(Store store) throws SQLException {
    if (store.mode() == Store.Mode.REPLACE && details(store.table()) != null) {
      release(store.table(), true);
    }
    String shadow = TableSwap.shadowName();
    claim(store.table(), shadow);
    made.add(shadow);
    loose.add(shadow);
    List<String> parts = new ArrayList<>();
    List<String> statements = new ArrayList<>();
    for (Store.Field field : store.fields()) {
      TableDetails.Field column = field.column();
      Type type = requireNonNull(column.type());
      Object initial = field.fixedDefault();
      parts.add(
          name(column)
              + " "
              + (column.isJson() ? sql.jsonType() : sql.columnType(type))
              + (initial == null
                  ? ""
                  : " DEFAULT "
                      + (column.isJson()
                          ? sql.json(sql.text(initial.toString()))
                          : sql.literal(initial, type)))
              + (column.nullable() ? "" : " NOT NULL"));
      statements.add(
          "COMMENT ON COLUMN "
              + quoted(shadow)
              + "."
              + name(column)
              + " IS "
              + sql.text(column.remark()));
    }
    List<TableDetails.Field> key =
        store.fields().stream().map(Store.Field::column).filter(TableDetails.Field::isKey).toList();
    if (!key.isEmpty()) {
      parts.add(
          (key.stream().anyMatch(TableDetails.Field::nullable)
                  ? "UNIQUE NULLS NOT DISTINCT"
                  : "PRIMARY KEY")
              + key.stream().map(this::name).collect(joining(", ", " (", ")")));
    }
    statements.add(0, "CREATE TABLE " + quoted(shadow) + " (" + String.join(", ", parts) + ")");
    session.backend().define(statements);
    return Name.exact(shadow);
  }

  void remove(Name table) throws SQLException {
    release(table, true);
  }

  void rename(Name from, Name to) throws SQLException {
    claim(to, release(from, false));
  }

  void index(Operation.Index index) throws SQLException {
    TableDetails table = require(index.table());
    String name = sql.checkName(session.naming().fold(index.index()));
    boolean creates = !index.columns().isEmpty();
    if (indexes.getOrDefault(name, hasIndex(table.stored().text(), name)) == creates) {
      throw new DatalogException(
          creates ? Fault.ALREADY_EXISTS : Fault.UNKNOWN_RELATION,
          "there is " + (creates ? "already an" : "no") + " index named " + index.index());
    }
    indexes.put(name, creates);
    List<String> known = table.fields().stream().map(TableDetails.Field::name).toList();
    List<String> names = Lists.newArrayList(name, table.stored().text());
    for (Name column : index.columns()) {
      String found = column.choose(known);
      if (found == null) {
        throw new DatalogException(
            Fault.UNKNOWN_COLUMN, index.table() + " has no column " + column);
      }
      names.add(found);
    }
    indexSteps.add(
        new TableSwap.Step(creates ? TableSwap.Action.INDEX : TableSwap.Action.DROP_INDEX, names));
  }

  private boolean hasIndex(String table, String name) throws SQLException {
    try (ResultSet columns =
        session
            .backend()
            .connection()
            .getMetaData()
            .getIndexInfo(null, schema, table, false, true)) {
      while (columns.next()) {
        if (name.equals(columns.getString("INDEX_NAME"))) {
          return true;
        }
      }
      return false;
    }
  }

  /**
   * Ties to the open transaction that each table gets its name, and that those without one are
   * dropped.
   */
  void promise() throws SQLException {
    Map<String, String> targets = new LinkedHashMap<>();
    changed.forEach(
        (name, table) ->
            table.ifPresent(stored -> targets.put(stored, session.naming().fold(name))));
    List<TableSwap.Step> steps = new ArrayList<>(indexSteps);
    List<TableSwap.Step> renames = new ArrayList<>();
    List<TableSwap.Step> drops = new ArrayList<>();
    for (String table : loose) {
      // A table whose name is wanted steps aside first, so that none is dropped before its
      // successor is in place.
      String aside =
          targets.values().stream().anyMatch(table::equalsIgnoreCase)
              ? TableSwap.shadowName()
              : table;
      if (!aside.equals(table)) {
        steps.add(new TableSwap.Step(TableSwap.Action.RENAME, List.of(table, aside)));
      }
      String target = targets.get(table);
      if (target != null) {
        renames.add(new TableSwap.Step(TableSwap.Action.RENAME, List.of(aside, target)));
      } else {
        drops.add(new TableSwap.Step(TableSwap.Action.DROP, List.of(aside)));
      }
    }
    steps.addAll(renames);
    steps.addAll(drops);
    if (swap.promise(steps)) {
      session.transactions().promise(changes());
    }
  }

  private TableChanges changes() {
    List<TablePattern> removed = new ArrayList<>();
    Map<TablePattern, Name> moved = new HashMap<>();
    changed.forEach(
        (name, table) -> {
          TablePattern pattern = new TablePattern(Name.exact(schema), Name.of(name));
          table.ifPresentOrElse(
              stored -> moved.put(pattern, Name.exact(stored)), () -> removed.add(pattern));
        });
    return new TableChanges(removed, moved);
  }

  /** After the commit. */
  void publish() throws SQLException {
    swap.keep();
  }

  /** After a rollback, drops the tables that were made. */
  void discard() throws SQLException {
    swap.abandon(made);
  }

  private TableDetails require(Name table) {
    TableDetails details = details(table);
    if (details == null || !details.isTable()) {
      throw new DatalogException(
          Fault.UNKNOWN_RELATION, "no stored relation or table is named " + table);
    }
    String stored = details.stored().text();
    if (!made.contains(stored) && !real.names().contains(stored)) {
      throw new DatalogException(
          Fault.UNSUPPORTED,
          table + " is a temporary table or is in another schema, so a script cannot redefine it",
          "Do that in SQL.");
    }
    return details;
  }

  private void claim(Name name, String table) {
    sql.checkName(session.naming().fold(name.text()));
    if (details(name) != null) {
      throw new DatalogException(
          Fault.ALREADY_EXISTS,
          "there is already a table or view named " + name,
          "Use another name, or :replace.");
    }
    changed.put(name.text(), Optional.of(table));
  }

  /** Takes a table's name away, and gives what the backend calls it. */
  private String release(Name name, boolean drops) throws SQLException {
    String table = require(name).stored().text();
    Connection connection = session.backend().connection();
    try (PreparedStatement views =
            connection.prepareStatement(
                "SELECT TABLE_NAME FROM INFORMATION_SCHEMA.VIEWS WHERE POSITION(? IN VIEW_DEFINITION) > 0");
        ResultSet references = connection.getMetaData().getExportedKeys(null, schema, table)) {
      views.setString(1, quoted(table));
      ResultSet view = views.executeQuery();
      String user = view.next() ? view.getString(1) : null;
      while (user == null && drops && references.next()) {
        user =
            references.getString("FKTABLE_NAME").equals(table)
                ? null
                : references.getString("FKTABLE_NAME");
      }
      if (user != null) {
        throw new DatalogException(
            Fault.STILL_NEEDED,
            name + " is needed by " + Name.written(user),
            "Drop that first, in SQL.");
      }
    }
    // A table that another transaction is writing cannot be renamed, and now is the time to fail.
    session
        .backend()
        .define(
            List.of(
                "ALTER TABLE "
                    + quoted(table)
                    + " DROP CONSTRAINT IF EXISTS "
                    + sql.quote(TableSwap.shadowName())));
    changed.put(name.text(), Optional.empty());
    loose.add(table);
    return table;
  }

  private String name(TableDetails.Field column) {
    return sql.quote(sql.checkName(session.naming().fold(column.name())));
  }

  private String quoted(String table) {
    return sql.quote(schema) + "." + sql.quote(table);
  }
}
