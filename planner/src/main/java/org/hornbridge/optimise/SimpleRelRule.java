package org.hornbridge.optimise;

import org.apache.calcite.plan.RelOptRule;
import org.apache.calcite.rel.RelNode;
import org.hornbridge.algebra.RelNodes;

/** A planner rule that has nothing to configure but the shape that it matches. */
abstract class SimpleRelRule extends RelOptRule {
  /** Matches a node of one class. */
  @SuppressWarnings(
      "deprecation") // The replacement needs a generated configuration class per rule.
  SimpleRelRule(Class<? extends RelNode> node) {
    super(operand(node, any()), RelNodes.BUILDER_FACTORY, null);
  }

  /** Matches a node of one class whose input is a leaf of another. */
  @SuppressWarnings("deprecation")
  SimpleRelRule(Class<? extends RelNode> parent, Class<? extends RelNode> leaf) {
    super(operand(parent, operand(leaf, none())), RelNodes.BUILDER_FACTORY, null);
  }
}
