package org.hornbridge.sql;

import static java.util.stream.Collectors.joining;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexDynamicParam;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.sql.SqlKind;
import org.hornbridge.algebra.RelTypes;
import org.hornbridge.algebra.RexNodes;
import org.hornbridge.backend.BackendSqlWriter;
import org.hornbridge.catalog.StoredTable;
import org.hornbridge.function.ConditionOperator;
import org.hornbridge.function.Overload;
import org.hornbridge.value.Type;
import org.hornbridge.value.TypeKind;
import org.jspecify.annotations.Nullable;

/**
 * The query that reads some columns of a stored table through a filter.
 *
 * @param parameters for each question mark, a parameter of the statement or a constant
 */
public record ScanQuery(String text, List<Parameter> parameters) {
  /** Gives the value of a question mark, from the values of the statement's parameters. */
  public interface Parameter {
    @Nullable Object value(List<@Nullable Object> statement);
  }

  /** A longer list is cheaper to test in the engine than to send. */
  private static final int MAX_LIST_LENGTH = 1000;

  public static ScanQuery of(
      StoredTable table, List<Integer> columns, RexNode filter, BackendSqlWriter sql) {
    Writer writer = new Writer(table, sql, new ArrayList<>());
    String select = columns.stream().map(writer::column).collect(joining(", "));
    String from = table.sql();
    if (table.isQuery()) {
      Stream<String> names = IntStream.range(0, table.columns().size()).mapToObj(writer::column);
      from += " AS " + sql.quote("q") + names.collect(joining(", ", " (", ")"));
    }
    String where = filter.isAlwaysTrue() ? "" : " WHERE " + writer.write(filter);
    return new ScanQuery(
        "SELECT " + (columns.isEmpty() ? "TRUE" : select) + " FROM " + from + where,
        List.copyOf(writer.parameters));
  }

  /** Whether a backend has the types of a condition's values, and can represent its constants. */
  public static boolean isRepresentable(RexNode condition, BackendSqlWriter sql) {
    RexNode node = RexNodes.withoutWidening(condition);
    if (node instanceof RexCall call && !RexNodes.isConstant(node)) {
      return call.getOperands().stream().allMatch(operand -> isRepresentable(operand, sql));
    }
    return sql.typeName(RelTypes.of(node)) != null
        && (!RexNodes.isConstant(node) || sql.canRepresent(RexNodes.valueOf(node)));
  }

  /** Whether a condition on a table's columns cannot fail, and means the same in any backend. */
  public static boolean canPushDown(RexNode condition, StoredTable table) {
    RexNode node = RexNodes.withoutWidening(condition);
    TypeKind kind = RelTypes.of(node).kind();
    if (RelTypes.of(condition).kind() == TypeKind.ANY) {
      return false;
    }
    if (!(node instanceof RexCall call) || RexNodes.isConstant(node)) {
      return kind != TypeKind.LIST
          && kind != TypeKind.ANY
          && kind != TypeKind.NULL
          && (!(node instanceof RexInputRef column)
              || table.columns().get(column.getIndex()).supportsPushdown());
    }
    List<RexNode> operands = call.getOperands();
    ConditionOperator logic = RexNodes.logicalOperatorOf(call);
    if (logic == null) {
      List<?> list = constantList(call);
      return list != null
          && !list.isEmpty()
          && list.size() <= MAX_LIST_LENGTH
          && canPushDown(operands.get(0), table);
    }
    // Backends disagree about the order of text, but not about its equality.
    boolean ordersText =
        call.isA(SqlKind.ORDER_COMPARISON) && RelTypes.of(operands.get(0)).kind().isText();
    return !ordersText && operands.stream().allMatch(operand -> canPushDown(operand, table));
  }

  private static @Nullable List<?> constantList(RexCall call) {
    Overload overload = RexNodes.overloadOf(call);
    return overload != null
            && overload.hasTrait(Overload.Trait.MEMBERSHIP)
            && RexNodes.isConstant(call.getOperands().get(1))
        ? (List<?>) RexNodes.valueOf(call.getOperands().get(1))
        : null;
  }

  private record Writer(StoredTable table, BackendSqlWriter sql, List<Parameter> parameters) {
    String column(int index) {
      return sql.quote(table.isQuery() ? "c" + index : table.columns().get(index).name());
    }

    String constant(@Nullable Object value, Type type) {
      if (sql.allowsLiterals()) {
        return sql.literal(value, type);
      }
      parameters.add(statement -> value);
      return sql.parameterMarker(type);
    }

    String write(RexNode expression) {
      RexNode node = RexNodes.withoutWidening(expression);
      if (node instanceof RexInputRef column) {
        return column(column.getIndex());
      }
      if (node instanceof RexDynamicParam parameter) {
        parameters.add(statement -> statement.get(parameter.getIndex()));
        return sql.parameterMarker(RelTypes.of(node));
      }
      if (RexNodes.isConstant(node)) {
        return constant(RexNodes.valueOf(node), RelTypes.of(node));
      }
      RexCall call = (RexCall) node;
      List<?> list = constantList(call);
      if (list != null) {
        Type element = RelTypes.of(call.getOperands().get(1)).element();
        Stream<String> values = list.stream().map(value -> constant(value, element));
        return "("
            + write(call.getOperands().get(0))
            + values.collect(joining(", ", " IN (", "))"));
      }
      String operator = call.getOperator().getName();
      List<String> operands = call.getOperands().stream().map(this::write).toList();
      if (operands.size() > 1) {
        return "(" + String.join(" " + operator + " ", operands) + ")";
      }
      return call.isA(SqlKind.NOT)
          ? "(NOT " + operands.get(0) + ")"
          : "(" + operands.get(0) + " " + operator + ")";
    }
  }
}
