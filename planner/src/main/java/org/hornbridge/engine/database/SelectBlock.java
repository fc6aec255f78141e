package org.hornbridge.engine.database;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedSet;
import java.util.TreeSet;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.util.ImmutableBitSet;
import org.hornbridge.algebra.RexNodes;
import org.hornbridge.backend.ScratchSpace;
import org.hornbridge.backend.ScratchTable;
import org.hornbridge.function.ConditionOperator;
import org.hornbridge.function.Overload;

/**
 * A tree of joins, filters and projections as one flat SELECT, which is what a database plans best.
 * In its expressions, an input reference is a variable: a column of one of its sources or of those
 * of an enclosing block.
 */
record SelectBlock(List<Source> sources, List<RexNode> conditions, List<Exists> subqueries) {
  /** A table, whose columns are the variables numbered from {@code firstVariable}. */
  record Source(ScratchTable table, int firstVariable, boolean isDelta) {
    ImmutableBitSet variables() {
      return ImmutableBitSet.range(firstVariable, firstVariable + table.types().size());
    }
  }

  /** A subquery under EXISTS, or under NOT EXISTS if {@code positive} is false. */
  record Exists(SelectBlock block, boolean positive) {}

  SelectBlock() {
    this(new ArrayList<>(), new ArrayList<>(), new ArrayList<>());
  }

  static boolean mayFail(RexNode expression) {
    return RexNodes.hasTrait(expression, Overload.Trait.MAY_FAIL);
  }

  /**
   * The block so far, without its subqueries and the conditions that could fail. Its rows are a
   * superset of this block's.
   */
  SelectBlock safeSuperset() {
    return new SelectBlock(
        List.copyOf(sources),
        conditions.stream().filter(condition -> !mayFail(condition)).toList(),
        List.of());
  }

  boolean mayFail() {
    return conditions.stream().anyMatch(SelectBlock::mayFail)
        || subqueries.stream().anyMatch(inner -> inner.block.mayFail());
  }

  /** The sources in join order, each with the columns that it is then searched by. */
  Map<Source, List<Integer>> accessPaths(ImmutableBitSet outer) {
    Map<Source, List<Integer>> paths = new LinkedHashMap<>();
    List<Source> remaining = new ArrayList<>(sources);
    ImmutableBitSet known = outer;
    while (!remaining.isEmpty()) {
      ImmutableBitSet before = known;
      Source next =
          Collections.max(
              remaining,
              Comparator.comparing(Source::isDelta)
                  .thenComparing(source -> keys(source, before).size()));
      // The outermost table is read once, so an index would cost more than it saves.
      paths.put(next, before.isEmpty() ? List.of() : keys(next, before));
      remaining.remove(next);
      known = known.union(next.variables());
    }
    return paths;
  }

  /** Whether a source is searched on these columns with {@code =} or with null-safe equality. */
  ScratchSpace.IndexUse indexUse(Source source, List<Integer> keys) {
    ImmutableBitSet strict =
        RelOptUtil.InputFinder.bits(
            conditions.stream()
                .filter(
                    condition -> RexNodes.logicalOperatorOf(condition) == ConditionOperator.EQUAL)
                .toList(),
            null);
    return keys.stream().anyMatch(key -> strict.get(source.firstVariable + key))
        ? ScratchSpace.IndexUse.EQUAL
        : ScratchSpace.IndexUse.NULL_SAFE_EQUAL;
  }

  private List<Integer> keys(Source source, ImmutableBitSet known) {
    SortedSet<Integer> keys = new TreeSet<>();
    for (RexNode condition : conditions) {
      ConditionOperator logic = RexNodes.logicalOperatorOf(condition);
      for (int side = 0;
          side < 2 && (logic == ConditionOperator.EQUAL || logic == ConditionOperator.SAME);
          side++) {
        List<RexNode> sides = ((RexCall) condition).getOperands();
        if (RexNodes.withoutWidening(sides.get(side)) instanceof RexInputRef column
            && source.variables().get(column.getIndex())
            && known.contains(RelOptUtil.InputFinder.bits(sides.get(1 - side)))) {
          keys.add(column.getIndex() - source.firstVariable);
        }
      }
    }
    return List.copyOf(keys);
  }
}
