package org.hornbridge.optimise;

import java.util.ArrayList;
import java.util.List;
import org.apache.calcite.plan.RelOptRuleCall;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Filter;
import org.apache.calcite.rel.logical.LogicalFilter;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexShuttle;
import org.apache.calcite.rex.RexUtil;
import org.hornbridge.algebra.StoredScan;
import org.hornbridge.sql.ScanQuery;

/**
 * Moves into a stored scan the conditions that the backend is sure to evaluate exactly as the
 * engines would.
 */
final class PushFilterIntoScan extends SimpleRelRule {
  PushFilterIntoScan() {
    super(Filter.class, StoredScan.class);
  }

  @Override
  public void onMatch(RelOptRuleCall call) {
    Filter filter = call.rel(0);
    StoredScan scan = call.rel(1);
    RexShuttle toTableColumns =
        new RexShuttle() {
          @Override
          public RexNode visitInputRef(RexInputRef column) {
            return new RexInputRef(scan.columns().get(column.getIndex()), column.getType());
          }
        };
    List<RexNode> pushed = new ArrayList<>(List.of(scan.filter()));
    List<RexNode> kept = new ArrayList<>();
    for (RexNode condition : RelOptUtil.conjunctions(filter.getCondition())) {
      RexNode onTable = condition.accept(toTableColumns);
      if (ScanQuery.canPushDown(onTable, scan.table())) {
        pushed.add(onTable);
      } else {
        kept.add(condition);
      }
    }
    if (pushed.size() > 1) {
      RexNode all = RexUtil.composeConjunction(scan.getCluster().getRexBuilder(), pushed);
      RelNode filtered = new StoredScan(scan.getCluster(), scan.table(), scan.columns(), all);
      call.transformTo(
          kept.isEmpty()
              ? filtered
              : LogicalFilter.create(
                  filtered, RexUtil.composeConjunction(scan.getCluster().getRexBuilder(), kept)));
    }
  }
}
