package org.hornbridge.algebra;

import static java.util.Objects.requireNonNull;

import java.util.List;
import org.apache.calcite.plan.Convention;
import org.apache.calcite.plan.RelOptCluster;
import org.apache.calcite.plan.RelTraitSet;
import org.apache.calcite.rel.BiRel;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.RelWriter;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rel.type.RelDataTypeFactory;
import org.apache.calcite.rex.RexNode;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.function.AggregateFunction;
import org.hornbridge.value.Type;
import org.jspecify.annotations.Nullable;

/**
 * A correlated subquery: evaluates its right input once for each row of its left. In the right
 * input, an {@link OuterRow} supplies the values that it shares with that row. With an aggregate
 * function, the node appends the aggregate of the right input's only column. Without one, it is a
 * NOT EXISTS test and keeps the rows for which the right input is empty.
 */
public final class CorrelatedSubquery extends BiRel {
  private final List<RexNode> shared;
  private final @Nullable AggregateFunction function;
  private final @Nullable Span span;

  public CorrelatedSubquery(
      RelNode left,
      RelNode right,
      List<RexNode> shared,
      @Nullable AggregateFunction function,
      @Nullable Span span) {
    super(left.getCluster(), left.getCluster().traitSetOf(Convention.NONE), left, right);
    this.shared = List.copyOf(shared);
    this.function = function;
    this.span = span;
  }

  /** The one row that a {@link CorrelatedSubquery} gives its right input. */
  public static final class OuterRow extends LeafRelNode {
    public OuterRow(RelOptCluster cluster, List<Type> types) {
      super(cluster, types.stream().map(type -> new Column("shared", type)).toList());
    }
  }

  public List<RexNode> shared() {
    return shared;
  }

  public @Nullable AggregateFunction function() {
    return function;
  }

  public @Nullable Span span() {
    return span;
  }

  @Override
  protected RelDataType deriveRowType() {
    if (function == null) {
      return left.getRowType();
    }
    RelDataTypeFactory types = getCluster().getTypeFactory();
    return types
        .builder()
        .addAll(left.getRowType().getFieldList())
        .add(
            function.label(),
            RelTypes.toCalcite(
                types, requireNonNull(function.resultType(RelTypes.of(right).get(0)))))
        .uniquify()
        .build();
  }

  @Override
  public RelNode copy(RelTraitSet traits, List<RelNode> inputs) {
    return new CorrelatedSubquery(inputs.get(0), inputs.get(1), shared, function, span);
  }

  @Override
  public RelWriter explainTerms(RelWriter writer) {
    return super.explainTerms(writer)
        .item("shared", shared)
        .item("gives", function == null ? "not exists" : function.label());
  }
}
