package org.hornbridge.bridge;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexDynamicParam;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexSubQuery;
import org.apache.calcite.sql.SqlKind;
import org.hornbridge.backend.Backend;
import org.hornbridge.backend.BackendSqlWriter;
import org.hornbridge.budget.StatementBudget;
import org.hornbridge.catalog.StoredColumn;
import org.hornbridge.catalog.StoredTable;
import org.hornbridge.program.Term;
import org.hornbridge.value.JavaValues;
import org.hornbridge.value.TypeKind;
import org.jspecify.annotations.Nullable;

/**
 * A query for the values that a {@link KeySource} can have. Its conditions are some of the
 * statement's own, and the backend evaluates them.
 */
final class KeyQuery {
  /** With more keys than this, the view is computed without them. */
  static final int MAX_KEYS = 1000;

  private static final Set<SqlKind> COMPARISONS =
      Set.of(
          SqlKind.EQUALS,
          SqlKind.NOT_EQUALS,
          SqlKind.LESS_THAN,
          SqlKind.LESS_THAN_OR_EQUAL,
          SqlKind.GREATER_THAN,
          SqlKind.GREATER_THAN_OR_EQUAL);

  private final BridgedStatement statement;
  private final SqlToAlgebraConverter converter;
  private final BackendSqlWriter sql;
  private final StoredColumn column;
  private final Fragment query;

  /** SQL, and the number in the statement of each of its parameters. */
  private record Fragment(String sql, List<Integer> parameters) {
    Fragment(String sql) {
      this(sql, List.of());
    }

    static Fragment join(String prefix, List<Fragment> parts, String separator, String suffix) {
      return new Fragment(
          parts.stream().map(Fragment::sql).collect(joining(separator, prefix, suffix)),
          parts.stream().flatMap(part -> part.parameters.stream()).toList());
    }
  }

  private KeyQuery(
      BridgedStatement statement,
      SqlToAlgebraConverter converter,
      KeySource source,
      StoredTable table) {
    this.statement = statement;
    this.converter = converter;
    this.sql = statement.session().backend().syntax();
    this.column = table.columns().get(source.column());
    this.query = select("SELECT DISTINCT ", source, table);
  }

  /** Null unless the source is a base table. A view might give other rows when it is read again. */
  static @Nullable KeyQuery of(
      BridgedStatement statement, SqlToAlgebraConverter converter, KeySource source) {
    StoredTable table = baseTable(statement, source.mention());
    return table == null ? null : new KeyQuery(statement, converter, source, table);
  }

  private static @Nullable StoredTable baseTable(BridgedStatement statement, int first) {
    TableReferences.Mention mention =
        statement.tableReferences().tables().stream()
            .filter(each -> each.first() == first)
            .findFirst()
            .orElseThrow();
    return statement.ruleReferences().containsKey(first)
            || !statement.catalog().baseTableNames(mention.schema()).stream()
                .anyMatch(mention.name()::matches)
        ? null
        : statement.catalog().find(mention.schema(), mention.name());
  }

  StoredColumn column() {
    return column;
  }

  String sql() {
    return query.sql;
  }

  /** The keys, or null if there are too many or the backend refuses the query. */
  @Nullable List<Object> run(BackendParameters parameters, StatementBudget budget)
      throws SQLException {
    Backend backend = statement.session().backend();
    try {
      return backend
          .callWithoutAborting(
              () -> {
                try (PreparedStatement prepared =
                    backend.connection().prepareStatement(query.sql)) {
                  parameters.bind(prepared, query.parameters, sql);
                  prepared.setMaxRows(MAX_KEYS + 1);
                  ResultSet rows = budget.runCancellable(prepared, prepared::executeQuery);
                  List<Object> keys = new ArrayList<>();
                  while (rows.next()) {
                    keys.add(
                        requireNonNull(
                            JavaValues.fromJava(
                                requireNonNull(column.type()).kind() == TypeKind.DATE
                                    ? rows.getObject(1, LocalDate.class)
                                    : rows.getObject(1))));
                  }
                  return keys.size() > MAX_KEYS
                      ? Optional.<List<Object>>empty()
                      : Optional.of(keys);
                }
              })
          .orElse(null);
    } catch (SQLException e) {
      // The statement itself will report the error, if it is one there too.
      budget.check();
      return null;
    }
  }

  private Fragment select(String keyword, KeySource source, StoredTable table) {
    String name = name(table, source.column());
    List<Fragment> conditions = new ArrayList<>(List.of(new Fragment(name + " IS NOT NULL")));
    source.conditions().stream()
        .map(condition -> condition(condition, table))
        .filter(Objects::nonNull)
        .forEach(conditions::add);
    for (KeySource.JoinKey join : source.joins()) {
      StoredTable other = baseTable(statement, join.source().mention());
      if (other != null) {
        conditions.add(
            Fragment.join(
                name(table, join.column()) + " IN (",
                List.of(select("SELECT ", join.source(), other)),
                "",
                ")"));
      }
    }
    return Fragment.join(
        keyword + name + " FROM " + table.sql() + " WHERE ", conditions, " AND ", "");
  }

  private String name(StoredTable table, int position) {
    return sql.quote(table.columns().get(position).name());
  }

  /**
   * Null unless the condition compares columns and values in a way that can be written back as it
   * was.
   */
  private @Nullable Fragment condition(RexNode node, StoredTable table) {
    if (node instanceof RexInputRef flag) {
      return new Fragment(name(table, flag.getIndex()));
    }
    if (!(node instanceof RexCall call) || node instanceof RexSubQuery) {
      return null;
    }
    boolean isLogical = call.isA(SqlKind.AND) || call.isA(SqlKind.OR);
    List<Fragment> operands = new ArrayList<>();
    for (RexNode operand : call.getOperands()) {
      Fragment written =
          isLogical
              ? condition(operand, table)
              : operand(SqlToAlgebraConverter.withoutCoercion(operand), table);
      if (written == null) {
        return null;
      }
      operands.add(written);
    }
    String operator = " " + call.getOperator().getName() + " ";
    if (isLogical
        || COMPARISONS.contains(call.getKind())
        || (operator.equals(" LIKE ") && operands.size() == 2)) {
      return Fragment.join("(", operands, operator, ")");
    }
    return call.isA(SqlKind.IS_NULL) ? Fragment.join("", operands, "", operator) : null;
  }

  private @Nullable Fragment operand(RexNode node, StoredTable table) {
    if (node instanceof RexInputRef input) {
      return new Fragment(name(table, input.getIndex()));
    }
    if (node instanceof RexDynamicParam marker) {
      Term value = converter.value(marker);
      if (converter.cast(value) != null) {
        return null;
      }
      return value instanceof Term.Parameter parameter
          ? new Fragment("?", List.of(parameter.index()))
          : new Fragment(value.span().text());
    }
    return null;
  }
}
