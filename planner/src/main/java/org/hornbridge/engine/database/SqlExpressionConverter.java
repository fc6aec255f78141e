package org.hornbridge.engine.database;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.calcite.rel.RelCollations;
import org.apache.calcite.rel.core.AggregateCall;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rex.RexBuilder;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexDynamicParam;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.sql.SqlAggFunction;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlFunctionCategory;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlSpecialOperator;
import org.apache.calcite.sql.SqlWriter;
import org.apache.calcite.sql.type.ReturnTypes;
import org.apache.calcite.util.Optionality;
import org.hornbridge.algebra.AggregateOperator;
import org.hornbridge.algebra.FunctionOperator;
import org.hornbridge.algebra.RelTypes;
import org.hornbridge.algebra.RexNodes;
import org.hornbridge.backend.BackendSqlWriter;
import org.hornbridge.backend.SqlExpressionWriter;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.engine.ExecutionContext;
import org.hornbridge.function.ConditionOperator;
import org.hornbridge.function.Overload;
import org.hornbridge.value.Type;
import org.hornbridge.value.TypeKind;
import org.hornbridge.value.Types;
import org.hornbridge.value.ValueText;
import org.jspecify.annotations.Nullable;

/** Converts expressions into Calcite operators that print as the scratch space's SQL. */
final class SqlExpressionConverter {
  private final RexBuilder builder;
  private final SqlExpressionWriter sql;
  private final ExecutionContext execution;

  SqlExpressionConverter(RexBuilder builder, SqlExpressionWriter sql, ExecutionContext execution) {
    this.builder = builder;
    this.sql = sql;
    this.execution = execution;
  }

  RexNode convert(RexNode expression, Map<Integer, RexNode> variables, boolean guarded) {
    RexNode node = RexNodes.withoutWidening(expression);
    if (node instanceof RexInputRef variable) {
      return requireNonNull(variables.get(variable.getIndex()));
    }
    checkType(RelTypes.of(node));
    if (node instanceof RexDynamicParam || RexNodes.isConstant(node)) {
      boolean unbound = !isKnown(node);
      return customCall(
          node.getType(),
          List.of(),
          none ->
              unbound
                  ? "?"
                  : sql.literal(
                      checkRepresentable(execution.valueOf(node), sql), RelTypes.of(node)));
    }
    RexCall call = (RexCall) node;
    List<RexNode> operands =
        call.getOperands().stream().map(operand -> convert(operand, variables, guarded)).toList();
    ConditionOperator logic = RexNodes.logicalOperatorOf(call);
    if (logic != null) {
      return logic(logic, call, operands);
    }
    FunctionOperator function = (FunctionOperator) call.getOperator();
    String name = function.overload().name();
    if (function.overload().hasTrait(Overload.Trait.VOLATILE)) {
      throw DatabaseEngine.unsupported("the function " + name, function.span());
    }
    if (function.overload().hasTrait(Overload.Trait.CONDITIONAL)) {
      return customCall(
          call.getType(),
          operands,
          arguments -> "CASE WHEN %s THEN %s ELSE %s END".formatted(arguments.toArray()));
    }
    if (function.overload().hasTrait(Overload.Trait.COALESCE)) {
      return customCall(
          call.getType(),
          operands,
          arguments -> "COALESCE(" + String.join(", ", arguments) + ", NULL)");
    }
    return customCall(
        call.getType(),
        operands,
        arguments ->
            requireSupported(
                sql.call(
                    function,
                    arguments,
                    call.getOperands().stream()
                        .map(RexNodes::withoutWidening)
                        .map(operand -> isKnown(operand) ? execution.valueOf(operand) : null)
                        .toList(),
                    guarded),
                "the function " + name + " on " + function.overload().parameters(),
                function.span()));
  }

  private boolean isKnown(RexNode node) {
    return node instanceof RexDynamicParam parameter
        ? parameter.getIndex() < execution.parameters().size()
        : RexNodes.isConstant(node);
  }

  static @Nullable Object checkRepresentable(@Nullable Object value, BackendSqlWriter sql) {
    if (!sql.canRepresent(value)) {
      throw DatabaseEngine.unsupported("the value " + ValueText.brief(value), null);
    }
    return value;
  }

  private RexNode logic(ConditionOperator logic, RexCall call, List<RexNode> operands) {
    if (logic.isComparison()) {
      Type type =
          requireNonNull(Types.common(call.getOperands().stream().map(RelTypes::of).toList()));
      return customCall(
          call.getType(),
          operands,
          sides ->
              requireSupported(
                  sql.compare(logic, sides.get(0), sides.get(1), type),
                  logic.symbol() + " on " + type,
                  null));
    }
    RexNode plain = call.clone(call.getType(), operands);
    List<RexNode> safe =
        IntStream.range(0, operands.size())
            .filter(i -> !SelectBlock.mayFail(call.getOperands().get(i)))
            .mapToObj(operands::get)
            .toList();
    if (safe.isEmpty() || safe.size() == operands.size()) {
      return plain;
    }
    // An operand that fails matters only if no other operand decides the result.
    String form =
        logic == ConditionOperator.OR
            ? "CASE WHEN %s THEN TRUE ELSE %s END"
            : "CASE WHEN NOT %s THEN FALSE ELSE %s END";
    RexNode decided = safe.size() == 1 ? safe.get(0) : call.clone(call.getType(), safe);
    return customCall(
        call.getType(), List.of(decided, plain), parts -> form.formatted(parts.toArray()));
  }

  /** Both conditions, the second evaluated only where the first holds. */
  RexNode guarded(RexNode guard, RexNode condition) {
    return customCall(
        condition.getType(),
        List.of(guard, condition),
        parts -> "CASE WHEN %s THEN %s ELSE FALSE END".formatted(parts.toArray()));
  }

  RexNode sortKey(RexNode value) {
    Type type = RelTypes.of(value);
    return customCall(
        value.getType(),
        List.of(value),
        only -> requireSupported(sql.sortKey(only.get(0), type), "the order of " + type, null));
  }

  AggregateCall aggregate(AggregateCall call, Type argument) {
    AggregateOperator function = AggregateOperator.of(call);
    SqlAggFunction operator =
        new SqlAggFunction(
            function.getName(),
            null,
            SqlKind.OTHER_FUNCTION,
            ReturnTypes.explicit(call.getType()),
            null,
            null,
            SqlFunctionCategory.SYSTEM,
            false,
            false,
            Optionality.FORBIDDEN) {
          @Override
          public void unparse(SqlWriter writer, SqlCall use, int left, int right) {
            writer.literal(
                requireSupported(
                    sql.aggregate(function, operandSql(use).get(0), argument),
                    "the aggregate " + function.getName() + " on " + argument,
                    function.span()));
          }
        };
    return AggregateCall.create(
        operator,
        false,
        false,
        false,
        List.of(),
        call.getArgList(),
        -1,
        null,
        RelCollations.EMPTY,
        call.getType(),
        null);
  }

  void checkType(Type type) {
    requireSupported(
        sql.typeName(type),
        type.element().kind() == TypeKind.ANY
            ? "records or values of mixed type"
            : "the type " + type,
        null);
  }

  private RexNode customCall(
      RelDataType type, List<RexNode> operands, Function<List<String>, String> rendering) {
    return builder.makeCall(type, new CustomSqlOperator(rendering), operands);
  }

  private List<String> operandSql(SqlCall call) {
    return call.getOperandList().stream()
        .map(
            operand -> {
              String text = operand.toSqlString(sql.dialect()).getSql();
              return operand instanceof SqlCall inner
                      && !(inner.getOperator() instanceof CustomSqlOperator)
                  ? "(" + text + ")"
                  : text;
            })
        .toList();
  }

  private static String requireSupported(
      @Nullable String rendering, String what, @Nullable Span span) {
    if (rendering == null) {
      throw DatabaseEngine.unsupported(what, span);
    }
    return rendering;
  }

  /** An operator whose SQL is a function of its operands' SQL. It equals only itself. */
  private final class CustomSqlOperator extends SqlSpecialOperator {
    private final Function<List<String>, String> rendering;

    CustomSqlOperator(Function<List<String>, String> rendering) {
      super("spelled", SqlKind.OTHER, MDX_PRECEDENCE);
      this.rendering = rendering;
    }

    @Override
    public void unparse(SqlWriter writer, SqlCall call, int left, int right) {
      writer.literal(rendering.apply(operandSql(call)));
    }

    @Override
    public boolean equals(@Nullable Object other) {
      return this == other;
    }

    @Override
    public int hashCode() {
      return System.identityHashCode(this);
    }
  }
}
