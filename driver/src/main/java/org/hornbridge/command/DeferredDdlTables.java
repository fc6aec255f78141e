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
import org.hornbridge.backend.BackendSqlWriter;
import org.hornbridge.backend.TableNameMatcher;
import org.hornbridge.catalog.Identifier;
import org.hornbridge.catalog.TableColumnMetadata;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.program.ChainOperation;
import org.hornbridge.program.KeyedMutation;
import org.hornbridge.program.ParseContext;
import org.hornbridge.session.DdlRedoLog;
import org.hornbridge.session.PendingDropsAndRenames;
import org.hornbridge.session.Session;
import org.hornbridge.value.Type;
import org.jspecify.annotations.Nullable;

/**
 * The tables as a {@link QueryChain} sees them. DDL cannot be rolled back, so a new table is
 * created under a shadow name, and drops and renames are only recorded. They take effect once the
 * chain has committed.
 */
final class DeferredDdlTables implements ParseContext.Tables {

  private final Session session;
  private final ParseContext.Tables backendTables;
  private final BackendSqlWriter sql;
  private final String schema;

  /** For each name that the chain has changed, the table that it now stands for, if any. */
  private final Map<String, Optional<String>> bindings =
      new TreeMap<>(String.CASE_INSENSITIVE_ORDER);

  /** The tables that the chain has dropped or renamed, or created under a shadow name. */
  private final Set<String> detachedTables = new LinkedHashSet<>();

  private final List<String> createdTables = new ArrayList<>();
  private final List<DdlRedoLog.Step> indexSteps = new ArrayList<>();

  /** For each index that the chain has changed, whether it is there now. */
  private final Map<String, Boolean> indexes = new HashMap<>();

  private final DdlRedoLog journal;

  DeferredDdlTables(Session session, ParseContext.Tables backendTables) throws SQLException {
    this.session = session;
    this.backendTables = backendTables;
    this.sql = session.backend().syntax();
    this.schema = session.catalog().currentSchema();
    this.journal = new DdlRedoLog(session.backend(), schema);
  }

  @Override
  public @Nullable List<String> columns(Identifier table) {
    TableColumnMetadata details = details(table);
    return details == null
        ? null
        : details.fields().stream().map(TableColumnMetadata.Field::name).toList();
  }

  @Override
  public @Nullable TableColumnMetadata details(Identifier table) {
    Optional<String> now = bindings.get(table.text());
    return now == null
        ? backendTables.details(table)
        : now.map(name -> backendTables.details(Identifier.exact(name))).orElse(null);
  }

  @Override
  public List<String> names() {
    return Stream.concat(
            backendTables.names().stream()
                .filter(name -> !DdlRedoLog.isShadow(name) && !bindings.containsKey(name)),
            Maps.filterValues(bindings, Optional::isPresent).keySet().stream())
        .toList();
  }

  /** Creates a table, and returns its shadow name. */
  Identifier create(KeyedMutation mutation) throws SQLException {
    if (mutation.mode() == KeyedMutation.Mode.REPLACE && details(mutation.table()) != null) {
      unbindName(mutation.table(), true);
    }
    String shadow = DdlRedoLog.shadowName();
    bindName(mutation.table(), shadow);
    createdTables.add(shadow);
    detachedTables.add(shadow);
    List<String> parts = new ArrayList<>();
    List<String> statements = new ArrayList<>();
    for (KeyedMutation.Field field : mutation.fields()) {
      TableColumnMetadata.Field column = field.column();
      Type type = requireNonNull(column.type());
      Object initial = field.sqlDefault();
      parts.add(
          name(column)
              + " "
              + (column.isJson() ? sql.jsonType() : sql.columnType(type))
              + (initial == null
                  ? ""
                  : " DEFAULT "
                      + (column.isJson()
                          ? sql.parseJson(sql.stringLiteral(initial.toString()))
                          : sql.literal(initial, type)))
              + (column.nullable() ? "" : " NOT NULL"));
      statements.add(
          "COMMENT ON COLUMN "
              + qualifiedName(shadow)
              + "."
              + name(column)
              + " IS "
              + sql.stringLiteral(column.remark()));
    }
    List<TableColumnMetadata.Field> key =
        mutation.fields().stream()
            .map(KeyedMutation.Field::column)
            .filter(TableColumnMetadata.Field::isKey)
            .toList();
    if (!key.isEmpty()) {
      parts.add(
          (key.stream().anyMatch(TableColumnMetadata.Field::nullable)
                  ? "UNIQUE NULLS NOT DISTINCT"
                  : "PRIMARY KEY")
              + key.stream().map(this::name).collect(joining(", ", " (", ")")));
    }
    statements.add(
        0, "CREATE TABLE " + qualifiedName(shadow) + " (" + String.join(", ", parts) + ")");
    session.backend().executeDdl(statements);
    return Identifier.exact(shadow);
  }

  void remove(Identifier table) throws SQLException {
    unbindName(table, true);
  }

  void rename(Identifier from, Identifier to) throws SQLException {
    bindName(to, unbindName(from, false));
  }

  void index(ChainOperation.Index index) throws SQLException {
    TableColumnMetadata table = requireTable(index.table());
    String name = sql.checkName(session.casing().fold(index.index()));
    boolean creates = !index.columns().isEmpty();
    if (indexes.getOrDefault(name, hasIndex(table.storedName().text(), name)) == creates) {
      throw new DatalogException(
          creates ? ErrorKind.ALREADY_EXISTS : ErrorKind.UNKNOWN_RELATION,
          "there is " + (creates ? "already an" : "no") + " index named " + index.index());
    }
    indexes.put(name, creates);
    List<String> known = table.fields().stream().map(TableColumnMetadata.Field::name).toList();
    List<String> names = Lists.newArrayList(name, table.storedName().text());
    for (Identifier column : index.columns()) {
      String found = column.findIn(known);
      if (found == null) {
        throw new DatalogException(
            ErrorKind.UNKNOWN_COLUMN, index.table() + " has no column " + column);
      }
      names.add(found);
    }
    indexSteps.add(
        new DdlRedoLog.Step(
            creates ? DdlRedoLog.Action.INDEX : DdlRedoLog.Action.DROP_INDEX, names));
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
   * Records the pending renames and drops in the open transaction, so that they follow its commit.
   */
  void recordChanges() throws SQLException {
    Map<String, String> targets = new LinkedHashMap<>();
    bindings.forEach(
        (name, table) ->
            table.ifPresent(stored -> targets.put(stored, session.casing().fold(name))));
    List<DdlRedoLog.Step> steps = new ArrayList<>(indexSteps);
    List<DdlRedoLog.Step> renames = new ArrayList<>();
    List<DdlRedoLog.Step> drops = new ArrayList<>();
    for (String table : detachedTables) {
      // A table whose name is reused is renamed first, so that none is dropped before its
      // replacement is in place.
      String temporaryName =
          targets.values().stream().anyMatch(table::equalsIgnoreCase)
              ? DdlRedoLog.shadowName()
              : table;
      if (!temporaryName.equals(table)) {
        steps.add(new DdlRedoLog.Step(DdlRedoLog.Action.RENAME, List.of(table, temporaryName)));
      }
      String target = targets.get(table);
      if (target != null) {
        renames.add(new DdlRedoLog.Step(DdlRedoLog.Action.RENAME, List.of(temporaryName, target)));
      } else {
        drops.add(new DdlRedoLog.Step(DdlRedoLog.Action.DROP, List.of(temporaryName)));
      }
    }
    steps.addAll(renames);
    steps.addAll(drops);
    if (journal.recordSteps(steps)) {
      session.transactions().setPendingChanges(pendingChanges());
    }
  }

  private PendingDropsAndRenames pendingChanges() {
    List<TableNameMatcher> removed = new ArrayList<>();
    Map<TableNameMatcher, Identifier> moved = new HashMap<>();
    bindings.forEach(
        (name, table) -> {
          TableNameMatcher pattern =
              new TableNameMatcher(Identifier.exact(schema), Identifier.of(name));
          table.ifPresentOrElse(
              stored -> moved.put(pattern, Identifier.exact(stored)), () -> removed.add(pattern));
        });
    return new PendingDropsAndRenames(removed, moved);
  }

  /** Applies the recorded changes. Call it after the commit. */
  void applyChanges() throws SQLException {
    journal.applyRecordedSteps();
  }

  /** After a rollback, drops the tables that were made. */
  void discard() throws SQLException {
    journal.discard(createdTables);
  }

  private TableColumnMetadata requireTable(Identifier table) {
    TableColumnMetadata details = details(table);
    if (details == null || !details.isTable()) {
      throw new DatalogException(
          ErrorKind.UNKNOWN_RELATION, "no stored relation or table is named " + table);
    }
    String stored = details.storedName().text();
    if (!createdTables.contains(stored) && !backendTables.names().contains(stored)) {
      throw new DatalogException(
          ErrorKind.UNSUPPORTED,
          table + " is a temporary table or is in another schema, so a script cannot redefine it",
          "Do that in SQL.");
    }
    return details;
  }

  private void bindName(Identifier name, String table) {
    sql.checkName(session.casing().fold(name.text()));
    if (details(name) != null) {
      throw new DatalogException(
          ErrorKind.ALREADY_EXISTS,
          "there is already a table or view named " + name,
          "Use another name, or :replace.");
    }
    bindings.put(name.text(), Optional.of(table));
  }

  /** Unbinds a name from its table, and returns the table's name in the backend. */
  private String unbindName(Identifier name, boolean drops) throws SQLException {
    String table = requireTable(name).storedName().text();
    Connection connection = session.backend().connection();
    try (PreparedStatement views =
            connection.prepareStatement(
                "SELECT TABLE_NAME FROM INFORMATION_SCHEMA.VIEWS WHERE POSITION(? IN VIEW_DEFINITION) > 0");
        ResultSet references = connection.getMetaData().getExportedKeys(null, schema, table)) {
      views.setString(1, qualifiedName(table));
      ResultSet view = views.executeQuery();
      String dependent = view.next() ? view.getString(1) : null;
      while (dependent == null && drops && references.next()) {
        dependent =
            references.getString("FKTABLE_NAME").equals(table)
                ? null
                : references.getString("FKTABLE_NAME");
      }
      if (dependent != null) {
        throw new DatalogException(
            ErrorKind.HAS_DEPENDENTS,
            name + " is needed by " + Identifier.toSourceText(dependent),
            "Drop that first, in SQL.");
      }
    }
    // A table that another transaction is writing cannot be renamed. This no-op DDL fails on that
    // before the commit.
    session
        .backend()
        .executeDdl(
            List.of(
                "ALTER TABLE "
                    + qualifiedName(table)
                    + " DROP CONSTRAINT IF EXISTS "
                    + sql.quote(DdlRedoLog.shadowName())));
    bindings.put(name.text(), Optional.empty());
    detachedTables.add(table);
    return table;
  }

  private String name(TableColumnMetadata.Field column) {
    return sql.quote(sql.checkName(session.casing().fold(column.name())));
  }

  private String qualifiedName(String table) {
    return sql.quote(schema) + "." + sql.quote(table);
  }
}
