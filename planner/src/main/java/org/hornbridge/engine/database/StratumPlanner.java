package org.hornbridge.engine.database;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.AggregateCall;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.util.ImmutableBitSet;
import org.hornbridge.algebra.AggregateOperator;
import org.hornbridge.algebra.MergePolicy;
import org.hornbridge.algebra.Plan;
import org.hornbridge.algebra.RecursiveUnion;
import org.hornbridge.algebra.RelNodes;
import org.hornbridge.algebra.Relation;
import org.hornbridge.algebra.RelationScan;
import org.hornbridge.backend.ScratchTable;
import org.hornbridge.budget.ResourceLimits;

/**
 * Plans the actions that compute a stratum. For a recursive stratum, they form a semi-naive loop.
 */
record StratumPlanner(StagingPlanner stages, long maxFacts) {
  ScratchAction.Stratum write(Plan.Stratum stratum) {
    if (RelNodes.isDistinct(stratum.algebra())
        && stratum.algebra().getInput(0) instanceof RelationScan same) {
      stages.alias(stratum.relations().get(0), same.relation());
      return new ScratchAction.Stratum(Map.of(), List.of(), List.of(), List.of(), Map.of());
    }
    Map<Relation, ScratchTable> totals = new LinkedHashMap<>();
    stratum.relations().forEach(relation -> totals.put(relation, stages.tableOf(relation)));
    if (!(stratum.algebra() instanceof RecursiveUnion recursion)) {
      stages.pourDistinct(
          List.of(stratum.algebra()), stages.tableOf(stratum.relations().get(0)), null, maxFacts);
      return new ScratchAction.Stratum(totals, stages.take(true), List.of(), List.of(), Map.of());
    }
    Map<ScratchTable, Long> limits = new HashMap<>();
    for (RecursiveUnion.Member member : recursion.members()) {
      if (member.merge() instanceof MergePolicy.Limit limit) {
        limits.put(stages.tableOf(member.relation()), limit.rows());
      }
    }
    List<ScratchAction> start = round(recursion, RecursiveUnion.Member::seeds);
    return new ScratchAction.Stratum(
        totals,
        start,
        stratum.relations().stream().map(stages::deltaOf).toList(),
        round(recursion, RecursiveUnion.Member::steps),
        limits);
  }

  /** Plans one round. No total or delta changes until every member has found its rows. */
  private List<ScratchAction> round(
      RecursiveUnion recursion, Function<RecursiveUnion.Member, List<RelNode>> inputs) {
    List<ScratchTable> found =
        recursion.members().stream().map(member -> find(member, inputs.apply(member))).toList();
    for (int i = 0; i < found.size(); i++) {
      RecursiveUnion.Member member = recursion.members().get(i);
      ScratchTable total = stages.tableOf(member.relation());
      ScratchTable delta = stages.deltaOf(member.relation());
      stages.add(new ScratchAction.Clear(delta));
      stages.copy(found.get(i), delta, false);
      if (member.merge() instanceof MergePolicy.Lattice lattice) {
        stages.add(new ScratchAction.Replace(total, delta, lattice.keys(total.types().size())));
      } else {
        stages.copy(delta, total, false);
      }
    }
    return stages.take(true);
  }

  /** A table of the rows that are new, or better than those known. */
  private ScratchTable find(RecursiveUnion.Member member, List<RelNode> inputs) {
    ScratchTable total = stages.tableOf(member.relation());
    ScratchTable found = stages.stage("new " + member.relation().name(), total.types());
    if (member.merge() instanceof MergePolicy.Choice) {
      throw DatabaseEngine.refusal("a " + member.merge(), null);
    }
    if (member.merge() instanceof MergePolicy.All) {
      inputs.forEach(input -> stages.pour(input, found));
      return found;
    }
    if (!(member.merge() instanceof MergePolicy.Lattice lattice)) {
      stages.pourDistinct(inputs, found, total, maxFacts);
      return found;
    }
    List<Integer> keys = lattice.keys(total.types().size());
    ScratchTable candidates = stages.stage("offers", total.types());
    inputs.forEach(input -> stages.pour(input, candidates));
    // The current row of each key that has a candidate is a candidate too.
    SelectBlockBuilder blockBuilder = stages.flattener();
    SelectBlock competing = new SelectBlock();
    List<RexNode> candidate = blockBuilder.add(candidates, true, competing);
    List<RexNode> known = blockBuilder.add(total, false, competing);
    blockBuilder.match(candidate, known, keys, competing);
    stages.insert(candidates, competing, known, true, ResourceLimits.NONE);

    List<Integer> layout =
        Stream.concat(keys.stream(), lattice.columns().keySet().stream()).toList();
    ScratchTable best = stages.stage("best", layout.stream().map(total.types()::get).toList());
    RelNode scan = stages.selects().scan(candidates);
    List<AggregateCall> calls =
        lattice.columns().entrySet().stream()
            .map(column -> AggregateOperator.call(column.getValue(), scan, column.getKey(), null))
            .toList();
    stages.group(candidates, ImmutableBitSet.of(keys), calls, true, best);

    SelectBlock changed = new SelectBlock();
    List<RexNode> grouped = blockBuilder.add(best, false, changed);
    List<RexNode> row =
        total.allColumns().stream().map(column -> grouped.get(layout.indexOf(column))).toList();
    blockBuilder.lookUp(row, total, total.allColumns(), false, changed);
    stages.insert(found, changed, row, false, ResourceLimits.NONE);
    return found;
  }
}
