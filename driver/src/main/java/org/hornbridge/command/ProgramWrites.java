package org.hornbridge.command;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import java.sql.SQLException;
import java.sql.SQLNonTransientException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.hornbridge.algebra.Column;
import org.hornbridge.backend.BackendSqlWriter;
import org.hornbridge.backend.RowCursor;
import org.hornbridge.budget.StatementBudget;
import org.hornbridge.catalog.Identifier;
import org.hornbridge.catalog.StoredColumn;
import org.hornbridge.catalog.StoredTable;
import org.hornbridge.check.ArgumentPositions;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.diagnostic.SpellingSuggestions;
import org.hornbridge.program.Literal;
import org.hornbridge.program.Query;
import org.hornbridge.program.QueryDestination;
import org.hornbridge.program.RelationName;
import org.hornbridge.program.Term;
import org.hornbridge.session.Command;
import org.hornbridge.session.Session;
import org.hornbridge.session.SessionCatalog;
import org.hornbridge.value.Type;
import org.hornbridge.value.TypeKind;
import org.hornbridge.value.Types;

/** Checks the inserts and deletes of one program against their tables, and applies them. */
final class ProgramWrites {
  private final SessionCatalog catalog;
  private final Session session;
  private final List<Write> writes = new ArrayList<>();
  private final Map<List<String>, StoredTable> missingTables = new LinkedHashMap<>();

  /** The rows of one query, and the column of the table that each of their values is for. */
  private record Write(
      int query,
      QueryDestination.Change change,
      List<Column> given,
      StoredTable table,
      List<StoredColumn> columns) {}

  ProgramWrites(
      List<Query> queries,
      List<Command.Heading> headings,
      SessionCatalog catalog,
      Session session) {
    this.catalog = catalog;
    this.session = session;
    for (boolean inferring : List.of(true, false)) {
      for (int i = 0; i < queries.size(); i++) {
        if (queries.get(i).destination() instanceof QueryDestination.Change change) {
          if (inferring) {
            inferTableIfMissing(change, headings.get(i).columns());
          } else {
            writes.add(resolve(i, change, headings.get(i).columns()));
          }
        }
      }
    }
  }

  /** Lets the later parts of the statement be checked as if the missing tables were there. */
  void addPlannedTables() {
    missingTables.forEach(
        (name, table) -> catalog.addPlannedTable(name.get(0), name.get(1), table));
  }

  /**
   * Deletes, and then inserts. New tables come last, when nothing else can fail. Gives the number
   * of rows changed.
   */
  long apply(List<RowCursor> cursors, StatementBudget budget) throws SQLException {
    long changed = 0;
    Set<StoredTable> absent = new HashSet<>(missingTables.values());
    List<Write> ordered =
        writes.stream()
            .sorted(
                Comparator.comparing((Write write) -> absent.contains(write.table))
                    .thenComparing(write -> write.change.inserts()))
            .toList();
    for (Write write : ordered) {
      try (RowCursor rows = cursors.get(write.query)) {
        if (absent.remove(write.table)) {
          create(write.table, write.change);
        }
        changed +=
            apply(
                missingTables.containsValue(write.table) ? resolveInCreatedTable(write) : write,
                rows,
                budget);
      } catch (DatalogException e) {
        throw e.at(write.change.table().span());
      } catch (SQLException e) {
        throw addIndexLimitHint(e, write.table);
      }
    }
    return changed;
  }

  private long apply(Write write, RowCursor rows, StatementBudget budget) throws SQLException {
    boolean inserts = write.change.inserts();
    List<WrittenColumn> columns =
        IntStream.range(0, write.columns.size())
            .mapToObj(
                i ->
                    new WrittenColumn(
                        write.columns.get(i),
                        write.given.get(i).type(),
                        inserts ? WrittenColumn.Use.STORE : WrittenColumn.Use.FIND,
                        session.backend().syntax()))
            .toList();
    return new TableWriter(session, catalog.currentSchema(), write.table, columns, budget)
        .write(rows, inserts);
  }

  /** The same write to the table as the backend has made it. */
  private Write resolveInCreatedTable(Write write) throws SQLException {
    List<String> name = storedName(write.change.table());
    StoredTable table =
        session
            .backend()
            .catalog()
            .find(Identifier.exact(name.get(0)), Identifier.exact(name.get(1)));
    if (table == null) {
      throw new DatalogException(
          ErrorKind.UNKNOWN_RELATION, "the new table " + write.table.name() + " has been dropped");
    }
    return resolve(write.query, write.change, write.given, table, true);
  }

  /** PostgreSQL limits the columns of an index, and the size of a row in it. */
  private static SQLException addIndexLimitHint(SQLException error, StoredTable table) {
    String state = error.getSQLState();
    return !"54000".equals(state) && !"54011".equals(state)
        ? error
        : new SQLNonTransientException(
            "a row of "
                + table.name()
                + " is too large for the table or its index: "
                + error.getMessage()
                + "\nA table that + creates has a unique index on all its columns. For long values, or more"
                + " than 32 columns, create the table in SQL without one.",
            state,
            error);
  }

  private void create(StoredTable table, QueryDestination.Change change) throws SQLException {
    BackendSqlWriter sql = session.backend().syntax();
    List<String> names = table.columns().stream().map(column -> sql.quote(column.name())).toList();
    List<Type> types =
        table.columns().stream().map(column -> requireNonNull(column.type())).toList();
    // Under a collation that ignores case, a unique index would refuse "A" beside "a".
    boolean unique =
        sql.comparesTextExactly()
            || types.stream().map(Type::innermost).noneMatch(ProgramWrites::isStoredAsText);
    List<String> parts = new ArrayList<>();
    for (int i = 0; i < names.size(); i++) {
      parts.add(names.get(i) + " " + sql.permittedColumnType(types.get(i)));
    }
    List<List<Integer>> indexes = new ArrayList<>(change.indexes());
    if (unique) {
      parts.add("UNIQUE (" + String.join(", ", names) + ")");
    } else {
      indexes.add(IntStream.range(0, names.size()).boxed().toList());
    }
    List<String> statements = new ArrayList<>();
    statements.add(
        "CREATE TABLE IF NOT EXISTS " + table.sql() + " (" + String.join(", ", parts) + ")");
    for (List<Integer> index : indexes) {
      statements.add(
          "CREATE INDEX IF NOT EXISTS "
              + sql.quote(storedName(change.table()).get(1) + "_" + statements.size())
              + " ON "
              + table.sql()
              + index.stream().map(names::get).collect(joining(", ", " (", ")")));
    }
    session.backend().executeDdl(statements);
  }

  private static boolean isStoredAsText(Type type) {
    return type.kind().isText() || type.kind() == TypeKind.ANY || type.isNull();
  }

  private List<String> storedName(RelationName.Named table) {
    return List.of(
        table.schema() == null ? catalog.currentSchema() : session.casing().fold(table.schema()),
        session.casing().fold(table.name()));
  }

  private void inferTableIfMissing(QueryDestination.Change change, List<Column> given) {
    RelationName.Named name = change.table();
    if (catalog.viewName(name.schema(), name.name()) != null) {
      throw new DatalogException(
          ErrorKind.BAD_STATEMENT,
          name.span(),
          name + " is a rule view, so it cannot be written",
          "Write to the tables that its rules read.");
    }
    if (!change.inserts() || catalog.find(name.schema(), name.name()) != null) {
      return;
    }
    if (change.arguments().isEmpty()) {
      throw new DatalogException(
          ErrorKind.ARITY, name.span(), "a table needs at least one column", null);
    }
    List<String> stored = storedName(name);
    StoredTable earlier = missingTables.get(stored);
    List<Column> named =
        session
            .casing()
            .toViewColumns(
                IntStream.range(0, given.size())
                    .mapToObj(
                        i -> {
                          Identifier label = change.arguments().get(i).label();
                          return new Column(
                              label == null ? given.get(i).name() : label.text(),
                              change.isFact() ? widen(given.get(i).type()) : given.get(i).type());
                        })
                    .toList());
    List<StoredColumn> columns = new ArrayList<>(earlier != null ? earlier.columns() : List.of());
    for (int i = columns.size(); earlier == null && i < named.size(); i++) {
      Identifier label = change.arguments().get(i).label();
      columns.add(
          new StoredColumn(
              label != null && label.exact() ? label.text() : named.get(i).name(),
              Type.NULL,
              "",
              false));
    }
    for (int i = 0; i < named.size(); i++) {
      int at =
          earlier == null
              ? i
              : ArgumentPositions.of(
                      name, columns.stream().map(StoredColumn::name).toList(), change.arguments())
                  .get(i);
      Type before = requireNonNull(columns.get(at).type());
      columns.set(
          at,
          new StoredColumn(
              columns.get(at).name(),
              requireNonNullElse(Types.common(before, named.get(i).type()), before),
              "",
              false));
    }
    missingTables.put(stored, newTable(name, columns));
  }

  private StoredTable newTable(RelationName.Named name, List<StoredColumn> columns) {
    BackendSqlWriter sql = session.backend().syntax();
    List<String> stored = storedName(name);
    try {
      columns.forEach(column -> sql.checkName(column.name()));
      String quoted = sql.quote(stored.get(0)) + "." + sql.quote(sql.checkName(stored.get(1)));
      StoredTable temporary = catalog.find(null, name.name());
      if (temporary != null && temporary.sql().equals(quoted)) {
        throw new DatalogException(
            ErrorKind.ALREADY_EXISTS,
            "a new table " + name + " would hide the local temporary table of that name",
            "Write to that one without its schema.");
      }
      return new StoredTable(name.toString(), quoted, false, columns);
    } catch (DatalogException e) {
      throw e.at(name.span());
    }
  }

  /** Widens a type, so that it also holds the facts that will follow the first. */
  private static Type widen(Type type) {
    return switch (type.kind()) {
      case INTEGER -> Type.BIGINT;
      case DECIMAL -> Type.DECIMAL;
      case LIST -> Type.listOf(widen(type.element()));
      default -> type;
    };
  }

  private Write resolve(int query, QueryDestination.Change change, List<Column> given) {
    RelationName.Named name = change.table();
    StoredTable found = catalog.find(name.schema(), name.name());
    StoredTable table = found != null ? found : missingTables.get(storedName(name));
    if (table == null) {
      throw new DatalogException(
          ErrorKind.UNKNOWN_RELATION,
          name.span(),
          "no table is named " + name,
          SpellingSuggestions.suggest(
              name.name().text(),
              catalog.tableNames(name.schema()).stream().map(Identifier::toSourceText).toList(),
              "Only + creates a missing table."));
    }
    return resolve(query, change, given, table, found != null);
  }

  private static Write resolve(
      int query,
      QueryDestination.Change change,
      List<Column> given,
      StoredTable table,
      boolean exists) {
    List<Integer> positions =
        ArgumentPositions.of(
            change.table(),
            table.columns().stream().map(StoredColumn::name).toList(),
            change.arguments());
    List<StoredColumn> columns = new ArrayList<>();
    for (int i = 0; i < positions.size(); i++) {
      Literal.Argument argument = change.arguments().get(i);
      if (!(argument.term() instanceof Term.Wildcard)) {
        StoredColumn column = table.columns().get(positions.get(i));
        checkType(column, given.get(columns.size()).type(), argument, exists);
        columns.add(column);
      }
    }
    return new Write(query, change, given, table, columns);
  }

  /** As in SQL, text is converted to the column's type, and is an error only if it cannot be. */
  private static void checkType(
      StoredColumn column, Type given, Literal.Argument argument, boolean acceptsText) {
    Type type = column.type();
    if (type == null
        || (Types.common(type, given) == null
            && !(acceptsText && given.innermost().kind().isText()))) {
      throw new DatalogException(
          ErrorKind.TYPE_CLASH,
          argument.span(),
          "type clash: the column %s is %s, but this is %s"
              .formatted(
                  Identifier.toSourceText(column.name()),
                  type == null ? column.declaredType() : type,
                  given),
          "Convert it with text(...), integer(...), date(...) or the like.");
    }
  }
}
