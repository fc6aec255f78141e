package org.hornbridge.algebra;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.ImmutableBiMap;
import com.google.common.collect.Iterables;
import java.math.BigDecimal;
import java.util.List;
import org.apache.calcite.plan.RelOptCluster;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rex.RexBuilder;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexLiteral;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexUtil;
import org.apache.calcite.sql.SqlOperator;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.sql.type.SqlTypeName;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.function.ConditionOperator;
import org.hornbridge.function.Overload;
import org.hornbridge.value.Type;
import org.hornbridge.value.TypeKind;
import org.hornbridge.value.Types;
import org.jspecify.annotations.Nullable;

/** Builds and takes apart the scalar expressions of the algebra. */
public final class RexNodes {
  private static final ImmutableBiMap<ConditionOperator, SqlOperator> LOGICAL_OPERATORS =
      ImmutableBiMap.<ConditionOperator, SqlOperator>builder()
          .put(ConditionOperator.EQUAL, SqlStdOperatorTable.EQUALS)
          .put(ConditionOperator.NOT_EQUAL, SqlStdOperatorTable.NOT_EQUALS)
          .put(ConditionOperator.LESS, SqlStdOperatorTable.LESS_THAN)
          .put(ConditionOperator.LESS_OR_EQUAL, SqlStdOperatorTable.LESS_THAN_OR_EQUAL)
          .put(ConditionOperator.GREATER, SqlStdOperatorTable.GREATER_THAN)
          .put(ConditionOperator.GREATER_OR_EQUAL, SqlStdOperatorTable.GREATER_THAN_OR_EQUAL)
          .put(ConditionOperator.SAME, SqlStdOperatorTable.IS_NOT_DISTINCT_FROM)
          .put(ConditionOperator.IS_NULL, SqlStdOperatorTable.IS_NULL)
          .put(ConditionOperator.IS_NOT_NULL, SqlStdOperatorTable.IS_NOT_NULL)
          .put(ConditionOperator.AND, SqlStdOperatorTable.AND)
          .put(ConditionOperator.OR, SqlStdOperatorTable.OR)
          .put(ConditionOperator.NOT, SqlStdOperatorTable.NOT)
          .build();

  private final RexBuilder builder;

  public RexNodes(RelOptCluster cluster) {
    this.builder = cluster.getRexBuilder();
  }

  /**
   * A constant. Its type is nullable, like every column's, so that no rewrite can change a row
   * type.
   */
  public RexNode constant(@Nullable Object value, Type type) {
    return value == null
        ? builder.makeNullLiteral(calciteType(type))
        : builder.makeCall(calciteType(type), new ConstantOperator(value), List.of());
  }

  /** Turns a boolean or integer constant into a Calcite literal, which Calcite can simplify. */
  private RexNode toCalciteLiteral(RexNode node) {
    Object value = isConstant(node) ? valueOf(node) : null;
    TypeKind kind = RelTypes.of(node).kind();
    if (value instanceof Boolean truth && kind == TypeKind.BOOLEAN) {
      return builder.makeLiteral(truth);
    }
    return value instanceof Long number && kind.isInteger()
        ? builder.makeExactLiteral(
            BigDecimal.valueOf(number),
            builder.getTypeFactory().createTypeWithNullability(node.getType(), false))
        : node;
  }

  public RexNode column(int index, Type type) {
    return builder.makeInputRef(calciteType(type), index);
  }

  public RexNode parameter(int index, Type type) {
    return builder.makeDynamicParam(calciteType(type), index);
  }

  public RexNode logicalCall(ConditionOperator operator, List<RexNode> operands) {
    List<RexNode> plain = operands.stream().map(this::toCalciteLiteral).toList();
    RexNode result =
        switch (operator) {
          case AND -> RexUtil.composeConjunction(builder, plain);
          case OR -> RexUtil.composeDisjunction(builder, plain);
          default ->
              builder.makeCall(
                  calciteType(Type.BOOLEAN),
                  requireNonNull(LOGICAL_OPERATORS.get(operator)),
                  plain);
        };
    return result instanceof RexLiteral ? constant(valueOf(result), Type.BOOLEAN) : result;
  }

  /** The conjunction of the conditions, for use in a filter or a join. */
  public RexNode conjunction(List<RexNode> conditions) {
    return toCalciteLiteral(logicalCall(ConditionOperator.AND, conditions));
  }

  public RexNode call(Overload overload, List<RexNode> operands, @Nullable Span span) {
    return builder.makeCall(
        calciteType(overload.result()), new FunctionOperator(overload, span), operands);
  }

  private RelDataType calciteType(Type type) {
    return RelTypes.toCalcite(builder.getTypeFactory(), type);
  }

  public static boolean isConstant(RexNode node) {
    return node instanceof RexLiteral
        || (node instanceof RexCall call && call.getOperator() instanceof ConstantOperator);
  }

  /** The value of a node for which {@link #isConstant} holds. */
  public static @Nullable Object valueOf(RexNode constant) {
    if (constant instanceof RexLiteral literal) {
      return literal.getTypeName() == SqlTypeName.BOOLEAN
          ? literal.getValueAs(Boolean.class)
          : literal.getValueAs(Long.class);
    }
    return ((ConstantOperator) ((RexCall) constant).getOperator()).value();
  }

  /** The comparison or connective that a node applies, if it applies one. */
  public static @Nullable ConditionOperator logicalOperatorOf(RexNode node) {
    return node instanceof RexCall call
        ? LOGICAL_OPERATORS.inverse().get(call.getOperator())
        : null;
  }

  /** The function that a node applies, if it applies one. */
  public static @Nullable Overload overloadOf(RexNode node) {
    return node instanceof RexCall call && call.getOperator() instanceof FunctionOperator function
        ? function.overload()
        : null;
  }

  /** Whether any function in an expression has the trait. */
  public static boolean hasTrait(RexNode node, Overload.Trait trait) {
    Overload overload = overloadOf(node);
    return (overload != null && overload.hasTrait(trait))
        || (node instanceof RexCall call
            && Iterables.any(call.getOperands(), o -> hasTrait(o, trait)));
  }

  /** The expression without outer conversions that change its type but never its value. */
  public static RexNode withoutWidening(RexNode node) {
    Overload overload = overloadOf(node);
    boolean widens =
        overload != null
            && overload.hasTrait(Overload.Trait.CAST)
            && Types.isSubtype(overload.parameters().get(0), overload.result());
    return widens ? withoutWidening(((RexCall) node).getOperands().get(0)) : node;
  }
}
