package org.hornbridge.jdbc;

import static java.util.Objects.requireNonNullElse;

import java.sql.DatabaseMetaData;
import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.calcite.avatica.ColumnMetaData;
import org.hornbridge.algebra.Column;
import org.hornbridge.backend.BackendException;
import org.hornbridge.backend.TableName;
import org.hornbridge.budget.StatementBudget;
import org.hornbridge.catalog.Identifier;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.function.PatternMatching;
import org.hornbridge.session.Session;
import org.hornbridge.session.SessionCatalog;
import org.hornbridge.session.SessionRuleViews;
import org.hornbridge.value.JavaValues;
import org.hornbridge.value.Type;
import org.hornbridge.value.Types;
import org.hornbridge.value.Values;
import org.jspecify.annotations.Nullable;

/**
 * Puts the rule views, as the session sees them, in what the backend lists of tables and columns.
 */
record RuleViewMetaData(Session session) {
  ResultSet tables(ResultSet backendRows, Object[] arguments) throws SQLException {
    boolean wanted =
        !(arguments[3] instanceof String[] types) || Arrays.asList(types).contains("VIEW");
    return merge(
        backendRows,
        List.of("TABLE_TYPE", "TABLE_SCHEM", "TABLE_NAME"),
        (schema, replaced) ->
            views(schema, arguments)
                .filter(view -> wanted)
                .map(
                    view -> {
                      Map<String, Object> row = newRow(view);
                      row.put("TABLE_TYPE", "VIEW");
                      row.put(
                          "REMARKS",
                          "A view of the rule set " + Identifier.toSourceText(view.set().name()));
                      return row;
                    })
                .toList());
  }

  ResultSet columns(ResultSet backendRows, Object[] arguments) throws SQLException {
    return merge(
        backendRows,
        List.of("TABLE_SCHEM", "TABLE_NAME", "ORDINAL_POSITION"),
        (schema, replaced) ->
            views(schema, arguments)
                .flatMap(
                    view -> {
                      List<Column> columns = columnsOrNone(schema, view);
                      if (columns.isEmpty()) {
                        // The backend lists the columns that the view last had.
                        replaced.remove(view.tableName());
                      }
                      return IntStream.range(0, columns.size())
                          .filter(i -> matches(columns.get(i).name(), arguments[3]))
                          .mapToObj(i -> describe(view, JdbcTypes.column(i, columns.get(i), "")));
                    })
                .toList());
  }

  /** One broken rule set must not keep a tool from listing everything else. */
  private static List<Column> columnsOrNone(SessionCatalog catalog, SessionCatalog.ViewName view) {
    try {
      return catalog.columns(view);
    } catch (DatalogException | BackendException e) {
      return List.of();
    }
  }

  private static Map<String, Object> describe(SessionCatalog.ViewName view, ColumnMetaData column) {
    Map<String, Object> row = newRow(view);
    row.putAll(
        Map.of(
            "COLUMN_NAME",
            column.label,
            "DATA_TYPE",
            column.type.id,
            "TYPE_NAME",
            column.type.name,
            "COLUMN_SIZE",
            column.precision,
            "DECIMAL_DIGITS",
            column.scale,
            "NULLABLE",
            DatabaseMetaData.columnNullable,
            "ORDINAL_POSITION",
            column.ordinal + 1,
            "IS_NULLABLE",
            "YES",
            "IS_AUTOINCREMENT",
            "NO",
            "IS_GENERATEDCOLUMN",
            "NO"));
    if (column.signed) {
      row.put("NUM_PREC_RADIX", column.columnClassName.endsWith("BigDecimal") ? 10 : 2);
    }
    return row;
  }

  private static Map<String, Object> newRow(SessionCatalog.ViewName view) {
    return new HashMap<>(Map.of("TABLE_SCHEM", view.set().schema(), "TABLE_NAME", view.name()));
  }

  private Stream<SessionCatalog.ViewName> views(SessionCatalog catalog, Object[] arguments) {
    return catalog.sets().stream()
        .filter(set -> isThisCatalog(arguments[0]) && matches(set.schema(), arguments[1]))
        .flatMap(
            set ->
                set.views().stream()
                    .filter(view -> matches(view, arguments[2]))
                    .map(view -> unlessHidden(catalog, set.schema(), view)))
        .filter(Objects::nonNull);
  }

  private static SessionCatalog.@Nullable ViewName unlessHidden(
      SessionCatalog catalog, String schema, String view) {
    try {
      return catalog.viewName(Identifier.exact(schema), Identifier.exact(view));
    } catch (BackendException e) {
      // A table has its name, and the user may not read that table.
      return null;
    }
  }

  private boolean isThisCatalog(@Nullable Object name) {
    try {
      return name == null
          || name.equals("")
          || name.toString().equalsIgnoreCase(session.backend().connection().getCatalog());
    } catch (SQLException e) {
      throw new BackendException(e);
    }
  }

  private boolean matches(String name, @Nullable Object pattern) {
    return pattern == null
        || PatternMatching.like(name, pattern.toString())
        || (session.casing().ignoresCase()
            && PatternMatching.like(
                name.toUpperCase(Locale.ROOT), pattern.toString().toUpperCase(Locale.ROOT)));
  }

  /**
   * {@code find} gives the views' rows, and may shorten the set of views whose rows from the
   * backend are left out.
   */
  private ResultSet merge(
      ResultSet backendRows,
      List<String> order,
      BiFunction<SessionCatalog, Set<TableName>, List<Map<String, Object>>> find)
      throws SQLException {
    session.publishRuleViews();
    SessionRuleViews hosted = session.ruleViews();
    if (hosted != null && !hosted.host().hasUncommittedRules()) {
      return backendRows;
    }
    Set<TableName> stored = new HashSet<>(session.backend().ruleViewObjects());
    List<Map<String, Object>> viewRows;
    try (StatementBudget budget = new StatementBudget(session.options().limits())) {
      viewRows =
          session.ruleStore().sets().isEmpty()
              ? List.of()
              : session.runLocked(budget, () -> find.apply(session.catalog(), stored));
    }
    if (viewRows.isEmpty() && stored.isEmpty()) {
      return backendRows;
    }
    try (backendRows) {
      ResultSetMetaData metaData = backendRows.getMetaData();
      List<Column> columns = new ArrayList<>();
      for (int i = 1; i <= metaData.getColumnCount(); i++) {
        columns.add(
            new Column(
                metaData.getColumnLabel(i).toUpperCase(Locale.ROOT),
                requireNonNullElse(Types.ofJdbc(metaData.getColumnType(i)), Type.TEXT)));
      }
      List<List<?>> rows = new ArrayList<>();
      while (backendRows.next()) {
        if (stored.contains(
            new TableName(
                backendRows.getString("TABLE_SCHEM"), backendRows.getString("TABLE_NAME")))) {
          continue;
        }
        List<@Nullable Object> row = new ArrayList<>();
        for (int i = 1; i <= columns.size(); i++) {
          row.add(JavaValues.fromJava(backendRows.getObject(i)));
        }
        rows.add(row);
      }
      for (Map<String, Object> row : viewRows) {
        row.put("TABLE_CAT", session.backend().connection().getCatalog());
        rows.add(
            columns.stream().map(column -> JavaValues.fromJava(row.get(column.name()))).toList());
      }
      List<Integer> keys =
          order.stream().map(columns.stream().map(Column::name).toList()::indexOf).toList();
      rows.sort(Comparator.comparing(row -> keys.stream().map(row::get).toList(), Values::compare));
      return CursorResultSet.of(null, columns, rows);
    }
  }
}
