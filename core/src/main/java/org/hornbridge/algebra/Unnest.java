package org.hornbridge.algebra;

import java.util.List;
import org.apache.calcite.plan.Convention;
import org.apache.calcite.plan.RelTraitSet;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.RelWriter;
import org.apache.calcite.rel.SingleRel;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rel.type.RelDataTypeFactory;
import org.apache.calcite.rex.RexNode;

/** Repeats each input row for every element of a list, with the element as a new last column. */
public final class Unnest extends SingleRel {
  private final RexNode list;
  private final boolean distinct;

  /** With {@code distinct}, an element that the list repeats counts once. */
  public Unnest(RelNode input, RexNode list, boolean distinct) {
    super(input.getCluster(), input.getCluster().traitSetOf(Convention.NONE), input);
    this.list = list;
    this.distinct = distinct;
  }

  public RexNode list() {
    return list;
  }

  public boolean distinct() {
    return distinct;
  }

  @Override
  protected RelDataType deriveRowType() {
    RelDataTypeFactory types = getCluster().getTypeFactory();
    return types
        .builder()
        .addAll(getInput().getRowType().getFieldList())
        .add("element", RelTypes.toCalcite(types, RelTypes.of(list).element()))
        .uniquify()
        .build();
  }

  @Override
  public RelNode copy(RelTraitSet traits, List<RelNode> inputs) {
    return new Unnest(sole(inputs), list, distinct);
  }

  @Override
  public RelWriter explainTerms(RelWriter writer) {
    return super.explainTerms(writer).item("list", list).item("distinct", distinct);
  }
}
