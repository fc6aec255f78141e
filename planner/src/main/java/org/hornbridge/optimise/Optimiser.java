package org.hornbridge.optimise;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.calcite.plan.RelOptCostImpl;
import org.apache.calcite.plan.RelOptRule;
import org.apache.calcite.plan.RelRule;
import org.apache.calcite.plan.hep.HepPlanner;
import org.apache.calcite.plan.hep.HepProgram;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Aggregate;
import org.apache.calcite.rel.core.Project;
import org.apache.calcite.rel.core.Union;
import org.apache.calcite.rel.rules.FilterJoinRule;
import org.apache.calcite.rel.rules.FilterMergeRule;
import org.apache.calcite.rel.rules.FilterProjectTransposeRule;
import org.apache.calcite.rel.rules.ProjectMergeRule;
import org.apache.calcite.rel.rules.ProjectRemoveRule;
import org.hornbridge.algebra.Plan;
import org.hornbridge.algebra.RecursiveUnion;
import org.hornbridge.algebra.RelNodes;
import org.hornbridge.algebra.StoredScan;
import org.hornbridge.diagnostic.CancellationCheck;
import org.hornbridge.diagnostic.Span;

/** Simplifies conditions and pushes filters and projections down into the backend's scans. */
public final class Optimiser {
  private static final HepProgram PROGRAM =
      HepProgram.builder()
          .addRuleInstance(new SimplifyFilter())
          .addRuleCollection(
              List.of(
                  rule(FilterJoinRule.FilterIntoJoinRule.FilterIntoJoinRuleConfig.DEFAULT),
                  rule(FilterJoinRule.JoinConditionPushRule.JoinConditionPushRuleConfig.DEFAULT),
                  rule(FilterProjectTransposeRule.Config.DEFAULT),
                  rule(FilterMergeRule.Config.DEFAULT),
                  new PushFilterIntoScan()))
          .addRuleCollection(
              List.of(
                  new PushProjectIntoScan(),
                  rule(ProjectMergeRule.Config.DEFAULT),
                  rule(ProjectRemoveRule.Config.DEFAULT)))
          .build();

  /**
   * The rules for a volatile tree. Merging its projections would repeat a call that gives another
   * result each time.
   */
  private static final HepProgram PROJECT_PUSHDOWN_ONLY =
      HepProgram.builder().addRuleInstance(new PushProjectIntoScan()).build();

  /**
   * In a larger plan, only the bodies that read a table are optimised. For the rest it costs more
   * than it gains, since an engine places their conditions itself.
   */
  private static final int MANY_RULES = 200;

  private final Plan plan;
  private final Map<RelNode, Span> ruleSpans = new HashMap<>();

  private Optimiser(Plan plan) {
    this.plan = plan;
  }

  public static Plan optimise(Plan plan) {
    Optimiser optimiser = new Optimiser(plan);
    return plan.map(optimiser::optimise, optimiser.ruleSpans);
  }

  /** Plans each branch of a union alone, which keeps the cost linear in the number of rules. */
  private RelNode optimise(RelNode node) {
    if (node instanceof RecursiveUnion
        || node instanceof Union
        || node instanceof Aggregate
        || (node instanceof Project && node.getInput(0) instanceof Aggregate)) {
      return node.copy(node.getTraitSet(), node.getInputs().stream().map(this::optimise).toList());
    }
    boolean isSkipped =
        plan.ruleSpans().size() > MANY_RULES && RelNodes.find(node, StoredScan.class).isEmpty();
    RelNode result = isSkipped ? node : optimiseBody(node);
    if (plan.ruleSpans().containsKey(node)) {
      ruleSpans.put(result, plan.ruleSpans().get(node));
    }
    return result;
  }

  private static RelNode optimiseBody(RelNode node) {
    if (node.getInputs().isEmpty()) {
      return node;
    }
    CancellationCheck.poll();
    HepPlanner planner =
        new HepPlanner(
            RelNodes.isVolatile(node) ? PROJECT_PUSHDOWN_ONLY : PROGRAM,
            null,
            true,
            null,
            RelOptCostImpl.FACTORY);
    planner.setRoot(node);
    return planner.findBestExp();
  }

  /** Calcite's {@code CoreRules} has these rules too, but loading it builds all its hundreds. */
  private static RelOptRule rule(RelRule.Config config) {
    return config.withRelBuilderFactory(RelNodes.BUILDER_FACTORY).toRule();
  }
}
