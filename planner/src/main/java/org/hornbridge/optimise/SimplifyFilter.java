package org.hornbridge.optimise;

import org.apache.calcite.plan.RelOptPredicateList;
import org.apache.calcite.plan.RelOptRuleCall;
import org.apache.calcite.rel.core.Filter;
import org.apache.calcite.rex.RexBuilder;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexSimplify;
import org.apache.calcite.rex.RexUtil;
import org.hornbridge.algebra.RexNodes;

/** Drops conditions that always hold or that others imply, and finds those that never hold. */
final class SimplifyFilter extends SimpleRelRule {
  SimplifyFilter() {
    super(Filter.class);
  }

  @Override
  public void onMatch(RelOptRuleCall call) {
    Filter filter = call.rel(0);
    RexBuilder builder = filter.getCluster().getRexBuilder();
    RexSimplify simplifier = new RexSimplify(builder, RelOptPredicateList.EMPTY, RexUtil.EXECUTOR);
    RexNode simple =
        RexUtil.expandSearch(
            builder, null, simplifier.simplifyUnknownAsFalse(filter.getCondition()));
    if (simple.isAlwaysTrue()) {
      call.transformTo(filter.getInput());
    } else if (size(simple) < size(filter.getCondition()) && isSupported(simple)) {
      call.transformTo(filter.copy(filter.getTraitSet(), filter.getInput(), simple));
    }
  }

  private static int size(RexNode node) {
    return node instanceof RexCall call
        ? 1 + call.getOperands().stream().mapToInt(SimplifyFilter::size).sum()
        : 1;
  }

  /**
   * Whether the engines support every operator. Calcite may introduce others, such as its own
   * casts.
   */
  private static boolean isSupported(RexNode node) {
    return !(node instanceof RexCall call)
        || RexNodes.isConstant(node)
        || ((RexNodes.logicalOperatorOf(node) != null || RexNodes.overloadOf(node) != null)
            && call.getOperands().stream().allMatch(SimplifyFilter::isSupported));
  }
}
