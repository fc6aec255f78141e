package org.hornbridge.engine;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.function.IntFunction;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.rex.RexNode;
import org.hornbridge.algebra.DerivedRelation;
import org.hornbridge.algebra.FunctionOperator;
import org.hornbridge.algebra.ProcedureCall;
import org.hornbridge.algebra.RelTypes;
import org.hornbridge.algebra.RexNodes;
import org.hornbridge.diagnostic.CancellationCheck;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.function.ConditionOperator;
import org.hornbridge.function.Overload;
import org.hornbridge.function.RowExpression;
import org.jspecify.annotations.Nullable;

/** Evaluates expressions on boxed values, for the few that run outside an engine's loops. */
public final class RexInterpreter {
  private final ExecutionContext execution;

  public RexInterpreter(ExecutionContext execution) {
    this.execution = execution;
  }

  /** The value of an expression without columns. */
  public @Nullable Object evaluate(RexNode node) {
    return evaluate(
        node,
        column -> {
          throw new IllegalArgumentException(node + " has a column");
        });
  }

  /** The arguments of a call, as functions that its procedure can apply to rows. */
  public List<RowExpression> arguments(ProcedureCall call) {
    return call.arguments().stream()
        .<RowExpression>map(
            argument ->
                rows -> evaluate(argument, column -> valueAt(column, call.relations(), rows)))
        .toList();
  }

  private static @Nullable Object valueAt(
      int column, List<DerivedRelation> inputs, IntFunction<List<@Nullable Object>> rows) {
    int input = 0;
    int offset = column;
    while (offset >= inputs.get(input).columns().size()) {
      offset -= inputs.get(input++).columns().size();
    }
    return rows.apply(input).get(offset);
  }

  private @Nullable Object evaluate(RexNode node, IntFunction<@Nullable Object> columns) {
    if (node instanceof RexInputRef column) {
      return columns.apply(column.getIndex());
    }
    if (!(node instanceof RexCall call) || RexNodes.isConstant(node)) {
      return execution.valueOf(node);
    }
    CancellationCheck.poll();
    List<RexNode> operands = call.getOperands();
    ConditionOperator logic = RexNodes.logicalOperatorOf(call);
    Overload function =
        requireNonNull(
            logic != null
                ? logic.resolve(operands.stream().map(RelTypes::of).toList())
                : RexNodes.overloadOf(call));
    if (function.hasTrait(Overload.Trait.CONDITIONAL)) {
      return evaluate(
          operands.get(Boolean.TRUE.equals(evaluate(operands.get(0), columns)) ? 1 : 2), columns);
    }
    Object[] values = operands.stream().map(operand -> evaluate(operand, columns)).toArray();
    try {
      return function.call(values);
    } catch (DatalogException e) {
      throw e.kind().isDataError() && call.getOperator() instanceof FunctionOperator operator
          ? e.at(operator.span())
          : e;
    }
  }
}
