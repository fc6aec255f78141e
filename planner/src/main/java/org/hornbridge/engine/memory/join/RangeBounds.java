package org.hornbridge.engine.memory.join;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Iterables;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntPredicate;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.util.ImmutableBitSet;
import org.hornbridge.algebra.RexNodes;
import org.hornbridge.function.ConditionOperator;
import org.hornbridge.function.Overload;
import org.jspecify.annotations.Nullable;

/**
 * The inequalities of a body that a sorted index on one atom can serve. They stay in the body as
 * filters, so the index need only find a superset of the matches.
 *
 * @param sortValue what the index is sorted by
 * @param second a bound on another value, as in an interval join
 */
record RangeBounds(
    RexNode sortValue, @Nullable Bound lower, @Nullable Bound upper, @Nullable Bound second) {
  /**
   * Compares {@code value}, an expression over the atom's columns, with {@code limit}, which is
   * known before the atom is read.
   */
  record Bound(RexNode value, RexNode limit, boolean isUpper, boolean isStrict) {}

  /**
   * Returns null unless some limit depends on a bound variable.
   *
   * @param allowsComputed whether a value may be more than a plain column
   * @param preferred the variable to sort by if it has a bound, or -1
   */
  static @Nullable RangeBounds find(
      Subgoal.Atom atom,
      List<Subgoal> goals,
      IntPredicate isBound,
      boolean allowsComputed,
      int preferred) {
    List<Bound> bounds = new ArrayList<>();
    for (Subgoal goal : goals) {
      if (goal instanceof Subgoal.Condition condition
          && isInequality(condition)
          && condition.variables().intersects(atom.variables())) {
        for (int side = 0; side < 2; side++) {
          Bound bound = bound((RexCall) condition.condition(), side);
          ImmutableBitSet columns = RelOptUtil.InputFinder.bits(bound.value());
          if (atom.variables().contains(columns)
              && !Iterables.all(columns, isBound::test)
              && Iterables.all(RelOptUtil.InputFinder.bits(bound.limit()), isBound::test)
              && (allowsComputed || bound.value() instanceof RexInputRef)) {
            bounds.add(bound);
          }
        }
      }
    }
    // A limit that is the same for every probe is the least useful.
    bounds.sort(
        Comparator.comparing(bound -> RelOptUtil.InputFinder.bits(bound.limit()).isEmpty()));
    if (bounds.isEmpty() || RelOptUtil.InputFinder.bits(bounds.get(0).limit()).isEmpty()) {
      return null;
    }
    return bounds.stream()
        .map(bound -> sortedBy(bound.value(), bounds))
        .max(
            Comparator.comparing((RangeBounds range) -> range.isSortedBy(preferred))
                .thenComparing(range -> range.lower() != null && range.upper() != null))
        .orElseThrow();
  }

  static boolean isInequality(Subgoal.Condition condition) {
    ConditionOperator operator = RexNodes.logicalOperatorOf(condition.condition());
    return operator != null
        && operator.isComparison()
        && operator.holds(-1) != operator.holds(1)
        && !RexNodes.hasTrait(condition.condition(), Overload.Trait.VOLATILE);
  }

  private static Bound bound(RexCall comparison, int side) {
    ConditionOperator operator = requireNonNull(RexNodes.logicalOperatorOf(comparison));
    return new Bound(
        comparison.getOperands().get(side),
        comparison.getOperands().get(1 - side),
        operator.holds(side == 0 ? -1 : 1),
        !operator.holds(0));
  }

  private static RangeBounds sortedBy(RexNode value, List<Bound> bounds) {
    return new RangeBounds(
        value,
        Iterables.find(bounds, bound -> bound.value().equals(value) && !bound.isUpper(), null),
        Iterables.find(bounds, bound -> bound.value().equals(value) && bound.isUpper(), null),
        Iterables.find(bounds, bound -> !bound.value().equals(value), null));
  }

  boolean isSortedBy(int variable) {
    return sortValue instanceof RexInputRef column && column.getIndex() == variable;
  }

  /** Whether there are two bounds or more, which usually leave few rows. */
  boolean isNarrow() {
    return second != null || (lower != null && upper != null);
  }

  /** See {@link SortedIndex.Layout}. */
  int secondSign() {
    return second == null ? 0 : second.isUpper() ? -1 : 1;
  }
}
