package org.hornbridge.algebra;

import com.google.common.collect.Lists;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.apache.calcite.plan.Contexts;
import org.apache.calcite.plan.RelOptCluster;
import org.apache.calcite.plan.RelOptPlanner;
import org.apache.calcite.plan.hep.HepPlanner;
import org.apache.calcite.plan.hep.HepProgram;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Aggregate;
import org.apache.calcite.rel.core.Filter;
import org.apache.calcite.rel.core.Join;
import org.apache.calcite.rel.core.Project;
import org.apache.calcite.rel.logical.LogicalUnion;
import org.apache.calcite.rex.RexBuilder;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.tools.RelBuilder;
import org.apache.calcite.tools.RelBuilderFactory;
import org.hornbridge.function.Overload;

/** Creates Calcite builders, and searches and classifies trees of relational operators. */
public final class RelNodes {
  /** Builders that do not simplify expressions, since that is the optimiser's job. */
  public static final RelBuilderFactory BUILDER_FACTORY =
      RelBuilder.proto(
          Contexts.of(RelBuilder.Config.DEFAULT.withSimplify(false).withSimplifyValues(false)));

  private RelNodes() {}

  /** A builder for one plan. Like all of Calcite's planning state, it belongs to one thread. */
  public static RelBuilder newBuilder() {
    RexBuilder expressions = new RexBuilder(RelTypes.newFactory());
    RelOptPlanner planner = new HepPlanner(HepProgram.builder().build());
    return BUILDER_FACTORY.create(RelOptCluster.create(planner, expressions), null);
  }

  /** Every node of a class in a tree, parents first. */
  public static <T> List<T> find(RelNode root, Class<T> wanted) {
    List<T> found = new ArrayList<>();
    Deque<RelNode> pending = new ArrayDeque<>(List.of(root));
    while (!pending.isEmpty()) {
      RelNode node = pending.pop();
      if (wanted.isInstance(node)) {
        found.add(wanted.cast(node));
      }
      Lists.reverse(node.getInputs()).forEach(pending::push);
    }
    return found;
  }

  /** The rows of all the inputs, duplicates included. */
  public static RelNode unionAll(List<RelNode> inputs) {
    return inputs.size() == 1 ? inputs.get(0) : LogicalUnion.create(inputs, true);
  }

  /** Whether a tree may return different rows on each evaluation over the same tables. */
  public static boolean isVolatile(RelNode root) {
    return callsFunctionWith(root, Overload.Trait.VOLATILE)
        || find(root, ProcedureCall.class).stream()
            .anyMatch(call -> !call.procedure().isDeterministic());
  }

  /** Whether a tree calls a function that has a trait. */
  public static boolean callsFunctionWith(RelNode root, Overload.Trait trait) {
    List<RexNode> expressions = new ArrayList<>();
    for (RelNode node : find(root, RelNode.class)) {
      expressions.addAll(
          node instanceof Project project
              ? project.getProjects()
              : node instanceof Filter filter
                  ? List.of(filter.getCondition())
                  : node instanceof Join join
                      ? List.of(join.getCondition())
                      : node instanceof Unnest unnest
                          ? List.of(unnest.list())
                          : node instanceof ProcedureCall call ? call.arguments() : List.of());
    }
    return expressions.stream().anyMatch(expression -> RexNodes.hasTrait(expression, trait));
  }

  /** Whether a node only drops repeated rows. */
  public static boolean isDistinct(RelNode node) {
    return node instanceof Aggregate aggregate
        && aggregate.getAggCallList().isEmpty()
        && aggregate.getGroupCount() == aggregate.getInput().getRowType().getFieldCount();
  }

  /** Whether a node is one of the operators that a rule's body is lowered to. */
  public static boolean isBodyOperator(RelNode node) {
    return node instanceof Project
        || node instanceof Filter
        || node instanceof Join
        || node instanceof Unnest
        || node instanceof CorrelatedSubquery
        || node instanceof StoredScan
        || node instanceof RelationScan;
  }

  /**
   * Whether a node is the empty {@code Values} with which Calcite replaces a provably empty input.
   */
  public static boolean isEmpty(RelNode node) {
    return node instanceof org.apache.calcite.rel.core.Values none && none.getTuples().isEmpty();
  }
}
