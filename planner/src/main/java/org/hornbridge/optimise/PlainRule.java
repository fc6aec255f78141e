package org.hornbridge.optimise;

import org.apache.calcite.plan.RelOptRule;
import org.apache.calcite.rel.RelNode;
import org.hornbridge.algebra.Algebra;

/** A planner rule that has nothing to configure but the shape that it matches. */
abstract class PlainRule extends RelOptRule {
  /** Matches a node of one class. */
  @SuppressWarnings(
      "deprecation") // The replacement needs a generated configuration class per rule.
  PlainRule(Class<? extends RelNode> node) {
    super(operand(node, any()), Algebra.BUILDERS, null);
  }

  /** Matches a node of one class whose input is a leaf of another. */
  @SuppressWarnings("deprecation")
  PlainRule(Class<? extends RelNode> parent, Class<? extends RelNode> leaf) {
    super(operand(parent, operand(leaf, none())), Algebra.BUILDERS, null);
  }
}
