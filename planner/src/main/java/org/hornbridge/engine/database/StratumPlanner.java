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
import org.hornbridge.algebra.DerivedRelation;
import org.hornbridge.algebra.MergePolicy;
import org.hornbridge.algebra.Plan;
import org.hornbridge.algebra.RecursiveUnion;
import org.hornbridge.algebra.RelNodes;
import org.hornbridge.algebra.RelationScan;
import org.hornbridge.backend.ScratchTable;
import org.hornbridge.budget.ResourceLimits;

/**
 * Plans the actions that compute a stratum. For a recursive stratum, they form a semi-naive loop.
 */
record StratumPlanner(StagingPlanner staging, long maxFacts) {
  ScratchAction.Stratum plan(Plan.Stratum stratum) {
    if (RelNodes.isDistinct(stratum.algebra())
        && stratum.algebra().getInput(0) instanceof RelationScan same) {
      staging.alias(stratum.relations().get(0), same.relation());
      return new ScratchAction.Stratum(Map.of(), List.of(), List.of(), List.of(), Map.of());
    }
    Map<DerivedRelation, ScratchTable> totals = new LinkedHashMap<>();
    stratum.relations().forEach(relation -> totals.put(relation, staging.tableOf(relation)));
    if (!(stratum.algebra() instanceof RecursiveUnion recursion)) {
      staging.emitDistinct(
          List.of(stratum.algebra()), staging.tableOf(stratum.relations().get(0)), null, maxFacts);
      return new ScratchAction.Stratum(
          totals, staging.takeActions(true), List.of(), List.of(), Map.of());
    }
    Map<ScratchTable, Long> limits = new HashMap<>();
    for (RecursiveUnion.Member member : recursion.members()) {
      if (member.mergePolicy() instanceof MergePolicy.Limit limit) {
        limits.put(staging.tableOf(member.relation()), limit.rows());
      }
    }
    List<ScratchAction> start = planRound(recursion, RecursiveUnion.Member::seeds);
    return new ScratchAction.Stratum(
        totals,
        start,
        stratum.relations().stream().map(staging::deltaOf).toList(),
        planRound(recursion, RecursiveUnion.Member::steps),
        limits);
  }

  /** Plans one round. No total or delta changes until every member has found its rows. */
  private List<ScratchAction> planRound(
      RecursiveUnion recursion, Function<RecursiveUnion.Member, List<RelNode>> inputs) {
    List<ScratchTable> found =
        recursion.members().stream()
            .map(member -> planNewRows(member, inputs.apply(member)))
            .toList();
    for (int i = 0; i < found.size(); i++) {
      RecursiveUnion.Member member = recursion.members().get(i);
      ScratchTable total = staging.tableOf(member.relation());
      ScratchTable delta = staging.deltaOf(member.relation());
      staging.add(new ScratchAction.Clear(delta));
      staging.copy(found.get(i), delta, false);
      if (member.mergePolicy() instanceof MergePolicy.Lattice lattice) {
        staging.add(new ScratchAction.Replace(total, delta, lattice.keys(total.types().size())));
      } else {
        staging.copy(delta, total, false);
      }
    }
    return staging.takeActions(true);
  }

  /** A table of the rows that are new, or better than those known. */
  private ScratchTable planNewRows(RecursiveUnion.Member member, List<RelNode> inputs) {
    ScratchTable total = staging.tableOf(member.relation());
    ScratchTable found = staging.newStagingTable("new " + member.relation().name(), total.types());
    if (member.mergePolicy() instanceof MergePolicy.Choice) {
      throw DatabaseEngine.unsupported("a " + member.mergePolicy(), null);
    }
    if (member.mergePolicy() instanceof MergePolicy.All) {
      inputs.forEach(input -> staging.emit(input, found));
      return found;
    }
    if (!(member.mergePolicy() instanceof MergePolicy.Lattice lattice)) {
      staging.emitDistinct(inputs, found, total, maxFacts);
      return found;
    }
    List<Integer> keys = lattice.keys(total.types().size());
    ScratchTable candidates = staging.newStagingTable("candidates", total.types());
    inputs.forEach(input -> staging.emit(input, candidates));
    // The current row of each key that has a candidate is a candidate too.
    SelectBlockBuilder blockBuilder = staging.newBlockBuilder();
    SelectBlock competing = new SelectBlock();
    List<RexNode> candidate = blockBuilder.add(candidates, true, competing);
    List<RexNode> known = blockBuilder.add(total, false, competing);
    blockBuilder.addEqualities(candidate, known, keys, competing);
    staging.insert(candidates, competing, known, true, ResourceLimits.NONE);

    List<Integer> layout =
        Stream.concat(keys.stream(), lattice.columns().keySet().stream()).toList();
    ScratchTable best =
        staging.newStagingTable("best", layout.stream().map(total.types()::get).toList());
    RelNode scan = staging.selectWriter().scan(candidates);
    List<AggregateCall> calls =
        lattice.columns().entrySet().stream()
            .map(column -> AggregateOperator.call(column.getValue(), scan, column.getKey(), null))
            .toList();
    staging.group(candidates, ImmutableBitSet.of(keys), calls, true, best);

    SelectBlock changed = new SelectBlock();
    List<RexNode> grouped = blockBuilder.add(best, false, changed);
    List<RexNode> row =
        total.allColumns().stream().map(column -> grouped.get(layout.indexOf(column))).toList();
    blockBuilder.addExistsTest(row, total, total.allColumns(), false, changed);
    staging.insert(found, changed, row, false, ResourceLimits.NONE);
    return found;
  }
}
