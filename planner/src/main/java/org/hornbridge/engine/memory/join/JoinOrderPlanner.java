package org.hornbridge.engine.memory.join;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Iterables;
import com.google.common.primitives.Ints;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.IntPredicate;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.util.ImmutableBitSet;
import org.hornbridge.algebra.RelationScan;
import org.hornbridge.diagnostic.CancellationCheck;
import org.jspecify.annotations.Nullable;

/**
 * Orders the atoms of a body greedily, from the real sizes of their tables. A delta always comes
 * first, so that a round costs in proportion to what the last one found. After that, the next atom
 * is the one expected to give the fewest rows.
 */
final class JoinOrderPlanner {
  /** How many of the smallest tables are tried as the outermost loop. */
  private static final int MAX_STARTS = 4;

  private static final double FILTER_SELECTIVITY = 0.4;

  /** A guess at the rows that a backend's index gives for a key. */
  private static final double LOOKUP_FAN_OUT = 2;

  /** Building an index costs about this many probes per row. */
  private static final double INDEX_COST_PER_ROW = 1.5;

  /** The same for an index that holds only keys. */
  private static final double KEY_SET_COST_PER_ROW = 1;

  private final JoinContext joinContext;
  private final List<Subgoal.Atom> atoms = new ArrayList<>();
  private final List<Subgoal> others = new ArrayList<>();
  private final List<Subgoal> inequalities = new ArrayList<>();
  private final Map<ImmutableBitSet, Double> observed;

  /** The variables whose values matter, or null if every match counts. */
  private final @Nullable BitSet needed;

  private record Candidate(List<Subgoal.Atom> order, double probes, double indexing) {
    double cost(double runs) {
      return runs * probes + indexing;
    }
  }

  /**
   * Creates a planner for some subgoals.
   *
   * @param distinctOutputs the variables of the result, or null if repeated results count
   * @param observed the rows that probes were seen to give, by {@link #accessPattern}
   */
  JoinOrderPlanner(
      List<Subgoal> goals,
      @Nullable ImmutableBitSet distinctOutputs,
      JoinContext joinContext,
      Map<ImmutableBitSet, Double> observed) {
    this.needed = distinctOutputs == null ? null : distinctOutputs.toBitSet();
    this.observed = observed;
    this.joinContext = joinContext;
    for (Subgoal goal : goals) {
      if (goal instanceof Subgoal.Atom atom) {
        atoms.add(atom);
      } else {
        others.add(goal);
        if (needed != null) {
          goal.variables().forEachInt(needed::set);
        }
      }
      if (goal instanceof Subgoal.Condition condition && RangeBounds.isInequality(condition)) {
        inequalities.add(goal);
      }
    }
    sortAtoms();
  }

  /** Ties are broken by size and name, never by the order of the text. */
  private void sortAtoms() {
    atoms.sort(Comparator.comparingInt(this::rows).thenComparing(Subgoal.Atom::name));
  }

  /**
   * Orders the atoms among some subgoals.
   *
   * @param runs how often the loops are expected to run, which is what their indexes are shared by
   */
  List<Subgoal.Atom> order(BitSet bound, double runs) {
    List<Subgoal.Atom> order = choose(bound, runs);
    if (!loadTableIfScanIsCheaper(order, bound)) {
      return order;
    }
    sortAtoms();
    return order(bound, runs);
  }

  /**
   * Identifies a way to search an atom: its first variable, and one more than each of its bound
   * variables.
   */
  static ImmutableBitSet accessPattern(Subgoal.Atom atom, IntPredicate isBound) {
    ImmutableBitSet.Builder pattern = ImmutableBitSet.builder().set(atom.firstVariable());
    for (int variable = atom.firstVariable(); atom.mentions(variable); variable++) {
      if (isBound.test(variable)) {
        pattern.set(variable + 1);
      }
    }
    return pattern.build();
  }

  /**
   * The expected number of probes for each row of the delta, if the delta is the outermost loop.
   */
  static double costPerDeltaRow(
      List<Subgoal> goals,
      @Nullable ImmutableBitSet distinctOutputs,
      JoinContext joinContext,
      Map<ImmutableBitSet, Double> observed) {
    JoinOrderPlanner planner = new JoinOrderPlanner(goals, distinctOutputs, joinContext, observed);
    BitSet bound = new BitSet();
    planner.propagateBindings(bound);
    Subgoal.Atom delta =
        planner.atoms.stream()
            .filter(atom -> atom.part() == RelationScan.Part.DELTA)
            .findFirst()
            .orElseThrow();
    return planner.greedyOrder(delta, bound).probes();
  }

  /**
   * Loads the first backend table that this order would scan or search too often, and returns
   * whether there was one. Its real size is then known, so the caller plans again.
   */
  private boolean loadTableIfScanIsCheaper(List<Subgoal.Atom> order, BitSet given) {
    int last = order.size() - 1;
    while (last >= 0 && joinContext.source(order.get(last).source()).lookups() == null) {
      last--;
    }
    BitSet bound = (BitSet) given.clone();
    double cardinality = 1;
    for (Subgoal.Atom atom : order.subList(0, last + 1)) {
      propagateBindings(bound);
      JoinContext.Source source = joinContext.source(atom.source());
      JoinContext.Lookups lookups = source.lookups();
      if (lookups != null
          && (!lookups.isCheaperThanScan(cardinality)
              || lookups
                  .bestIndexKey(column -> bound.get(atom.firstVariable() + column))
                  .isEmpty())) {
        source.total();
        return true;
      }
      cardinality *=
          atom.part() == RelationScan.Part.DELTA
              ? source.delta().visible() - source.delta().deltaStart()
              : fanOut(atom, bound);
      bound.set(atom.firstVariable(), atom.firstVariable() + atom.width());
    }
    return false;
  }

  /** Whether another order now looks far cheaper than a plan's own. */
  static boolean findsBetterOrder(
      JoinPlan plan,
      Map<ImmutableBitSet, Double> observed,
      @Nullable ImmutableBitSet distinctOutputs,
      JoinContext joinContext) {
    JoinOrderPlanner planner =
        new JoinOrderPlanner(plan.goals(), distinctOutputs, joinContext, observed);
    BitSet bound = new BitSet();
    planner.propagateBindings(bound);
    return 2 * planner.probes(planner.choose(bound, 1), bound)
        < planner.probes(requireNonNull(plan.orders().get(JoinPlan.keyOf(plan.goals()))), bound);
  }

  private double probes(List<Subgoal.Atom> order, BitSet bound) {
    return estimate(
            order.get(0),
            (BitSet) bound.clone(),
            remaining -> Iterables.get(order, order.size() - remaining.size(), null))
        .probes();
  }

  private List<Subgoal.Atom> choose(BitSet given, double runs) {
    if (atoms.size() < 2) {
      return atoms;
    }
    for (int i = 0; i < 2 && atoms.size() == 2; i++) {
      if (atoms.get(i).part() == RelationScan.Part.DELTA) {
        return List.of(atoms.get(i), atoms.get(1 - i));
      }
    }
    BitSet bound = (BitSet) given.clone();
    propagateBindings(bound);
    List<Subgoal.Atom> starts =
        atoms.stream().filter(atom -> atom.part() == RelationScan.Part.DELTA).toList();
    if (starts.isEmpty()) {
      starts =
          atoms.stream()
              .sorted(Comparator.comparingDouble(atom -> fanOut(atom, bound)))
              .limit(MAX_STARTS)
              .toList();
    }
    return starts.stream()
        .map(start -> greedyOrder(start, (BitSet) bound.clone()))
        .min(Comparator.comparingDouble(candidate -> candidate.cost(runs)))
        .orElseThrow()
        .order();
  }

  private Candidate greedyOrder(Subgoal.Atom start, BitSet bound) {
    return estimate(start, bound, remaining -> cheapest(remaining, bound));
  }

  /** The cost of the order that {@code pick} gives, one atom at a time from those that remain. */
  private Candidate estimate(
      Subgoal.Atom start, BitSet bound, Function<List<Subgoal.Atom>, Subgoal.@Nullable Atom> pick) {
    List<Subgoal.Atom> order = new ArrayList<>();
    List<Subgoal.Atom> remaining = new ArrayList<>(atoms);
    double cardinality = 1;
    double probes = 0;
    double indexing = 0;
    for (Subgoal.Atom next = start; next != null; next = pick.apply(remaining)) {
      CancellationCheck.poll();
      order.add(next);
      remaining.remove(next);
      if (next.part() != RelationScan.Part.DELTA) {
        double fanOut = fanOut(next, bound);
        probes += cardinality * (1 + fanOut);
        // An index on a growing table serves all the rounds, so its cost is ignored.
        JoinContext.Source source = joinContext.source(next.source());
        indexing +=
            fanOut < rows(next) && source.lookups() == null && !source.isGrowing()
                ? (isSemiJoin(next, bound) ? KEY_SET_COST_PER_ROW : INDEX_COST_PER_ROW) * rows(next)
                : 0;
        cardinality *= fanOut;
      }
      long filtersBefore = readyFilterCount(bound);
      bound.set(next.firstVariable(), next.firstVariable() + next.width());
      propagateBindings(bound);
      cardinality *=
          Math.pow(FILTER_SELECTIVITY, (double) (readyFilterCount(bound) - filtersBefore));
    }
    return new Candidate(order, probes, indexing);
  }

  private Subgoal.@Nullable Atom cheapest(List<Subgoal.Atom> candidates, BitSet bound) {
    return candidates.size() == 1
        ? candidates.get(0)
        : candidates.stream().min(Comparator.comparingDouble(m -> priority(m, bound))).orElse(null);
  }

  /**
   * A table that is small now may grow, so a cross product is put after the joins even if it looks
   * cheap.
   */
  private double priority(Subgoal.Atom atom, BitSet bound) {
    boolean joins =
        !keyColumns(atom, bound).isEmpty()
            || hasNarrowRange(atom, bound)
            || hasComputedKey(atom, bound);
    return joins ? fanOut(atom, bound) : 8.0 * (rows(atom) + 1);
  }

  private boolean hasNarrowRange(Subgoal.Atom atom, BitSet bound) {
    RangeBounds range =
        inequalities.isEmpty() ? null : RangeBounds.find(atom, inequalities, bound::get, true, -1);
    return range != null && range.isNarrow();
  }

  private boolean hasComputedKey(Subgoal.Atom atom, BitSet bound) {
    for (Subgoal goal : others) {
      if (goal instanceof Subgoal.Equality equality
          && equality.value() instanceof RexCall
          && bound.get(equality.variable())
          && !equality.inputs().isEmpty()
          && atom.variables().contains(equality.inputs())) {
        return true;
      }
    }
    return false;
  }

  /** The rows that one probe is expected to give. */
  private double fanOut(Subgoal.Atom atom, BitSet bound) {
    JoinContext.Source source = joinContext.source(atom.source());
    double rows = rows(atom);
    JoinContext.Lookups lookups = source.lookups();
    if (lookups != null) {
      return lookups.bestIndexKey(column -> bound.get(atom.firstVariable() + column)).isEmpty()
          ? rows
          : Math.min(rows, LOOKUP_FAN_OUT);
    }
    Double seen = observed.isEmpty() ? null : observed.get(accessPattern(atom, bound::get));
    if (seen != null) {
      return seen;
    }
    List<Integer> keys = keyColumns(atom, bound);
    if (keys.size() == atom.width() || rows == 0) {
      return Math.min(rows, 0.5);
    }
    if (isSemiJoin(atom, bound)) {
      return 1;
    }
    // Keys that come from a join tend to be ones that exist.
    double matches = keys.isEmpty() ? rows : source.total().rowsPerValue(keys);
    return hasComputedKey(atom, bound) || hasNarrowRange(atom, bound)
        ? Math.cbrt(matches)
        : matches;
  }

  /** Whether the atom gives no value that matters, so that its first match is enough. */
  private boolean isSemiJoin(Subgoal.Atom atom, BitSet bound) {
    for (int variable = atom.firstVariable();
        needed != null && atom.mentions(variable);
        variable++) {
      if (needed.get(variable) && !bound.get(variable)) {
        return false;
      }
    }
    return needed != null;
  }

  private List<Integer> keyColumns(Subgoal.Atom atom, BitSet bound) {
    JoinContext.Source source = joinContext.source(atom.source());
    List<Integer> keys = new ArrayList<>();
    for (int column = 0; column < atom.width(); column++) {
      if (bound.get(atom.firstVariable() + column)
          && source.indirection(column) == null
          && !source.isConstant(column)) {
        keys.add(column);
      }
    }
    return keys;
  }

  private int rows(Subgoal.Atom atom) {
    JoinContext.Source source = joinContext.source(atom.source());
    JoinContext.Lookups lookups = source.lookups();
    return lookups != null ? Ints.saturatedCast(lookups.estimatedRows()) : source.total().visible();
  }

  private long readyFilterCount(BitSet bound) {
    return others.stream()
        .filter(goal -> goal instanceof Subgoal.Condition || goal instanceof Subgoal.Exists)
        .filter(goal -> RegisterBindings.allBound(goal.variables(), bound))
        .count();
  }

  private void propagateBindings(BitSet bound) {
    int before = -1;
    while (before != bound.cardinality()) {
      before = bound.cardinality();
      for (Subgoal goal : others) {
        if (goal instanceof Subgoal.Equality equality) {
          if (RegisterBindings.allBound(equality.inputs(), bound)) {
            bound.set(equality.variable());
          } else if (equality.value() instanceof RexInputRef other
              && bound.get(equality.variable())) {
            bound.set(other.getIndex());
          }
        } else if (goal instanceof Subgoal.Unnest unnest
            && RegisterBindings.allBound(unnest.inputs(), bound)) {
          bound.set(unnest.variable());
        } else if (goal instanceof Subgoal.Aggregate aggregate
            && RegisterBindings.allBound(aggregate.inputs(), bound)) {
          bound.set(aggregate.variable());
        }
      }
    }
  }
}
