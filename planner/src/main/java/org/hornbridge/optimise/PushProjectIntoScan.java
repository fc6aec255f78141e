package org.hornbridge.optimise;

import java.util.List;
import org.apache.calcite.plan.RelOptRuleCall;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Filter;
import org.apache.calcite.rel.core.Project;
import org.apache.calcite.rel.logical.LogicalFilter;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexShuttle;
import org.hornbridge.algebra.StoredScan;

/** Narrows a stored scan to the columns that a projection, and any filter under it, use. */
final class PushProjectIntoScan extends SimpleRelRule {
  PushProjectIntoScan() {
    super(Project.class);
  }

  @Override
  public void onMatch(RelOptRuleCall call) {
    Project project = call.rel(0);
    RelNode input = project.getInput().stripped();
    RexNode condition = input instanceof Filter filter ? filter.getCondition() : null;
    if (!((condition == null ? input : input.getInput(0).stripped()) instanceof StoredScan scan)) {
      return;
    }
    List<Integer> used = RelOptUtil.InputFinder.bits(project.getProjects(), condition).asList();
    if (used.size() == scan.columns().size()) {
      return;
    }
    RexShuttle renumber =
        new RexShuttle() {
          @Override
          public RexNode visitInputRef(RexInputRef column) {
            return new RexInputRef(used.indexOf(column.getIndex()), column.getType());
          }
        };
    List<Integer> columns = used.stream().map(scan.columns()::get).toList();
    RelNode narrow = new StoredScan(scan.getCluster(), scan.table(), columns, scan.filter());
    call.transformTo(
        project.copy(
            project.getTraitSet(),
            condition == null ? narrow : LogicalFilter.create(narrow, condition.accept(renumber)),
            renumber.apply(project.getProjects()),
            project.getRowType()));
  }
}
