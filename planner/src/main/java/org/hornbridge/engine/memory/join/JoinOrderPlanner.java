package org.hornbridge.engine.memory.join;

import com.google.common.primitives.Ints;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import org.apache.calcite.rex.RexInputRef;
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

  private final JoinContext joinContext;
  private final List<Subgoal.Atom> atoms = new ArrayList<>();
  private final List<Subgoal> others = new ArrayList<>();

  private record Candidate(List<Subgoal.Atom> order, double probes, double indexing) {
    double cost() {
      return probes + indexing;
    }
  }

  private JoinOrderPlanner(List<Subgoal> goals, JoinContext joinContext) {
    this.joinContext = joinContext;
    for (Subgoal goal : goals) {
      if (goal instanceof Subgoal.Atom atom) {
        atoms.add(atom);
      } else {
        others.add(goal);
      }
    }
    // Ties are broken by size and name, never by the order of the text.
    atoms.sort(Comparator.comparingInt(this::rows).thenComparing(Subgoal.Atom::name));
  }

  static List<Subgoal.Atom> of(List<Subgoal> goals, BitSet bound, JoinContext joinContext) {
    JoinOrderPlanner planner = new JoinOrderPlanner(goals, joinContext);
    List<Subgoal.Atom> order = planner.choose(bound);
    return planner.loadTableIfScanIsCheaper(order, bound) ? of(goals, bound, joinContext) : order;
  }

  /**
   * The expected number of probes for each row of the delta, if the delta is the outermost loop.
   */
  static double costPerDeltaRow(List<Subgoal> goals, JoinContext joinContext) {
    JoinOrderPlanner planner = new JoinOrderPlanner(goals, joinContext);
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

  private List<Subgoal.Atom> choose(BitSet given) {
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
        .min(Comparator.comparingDouble(Candidate::cost))
        .orElseThrow()
        .order();
  }

  private Candidate greedyOrder(Subgoal.Atom start, BitSet bound) {
    List<Subgoal.Atom> order = new ArrayList<>();
    List<Subgoal.Atom> remaining = new ArrayList<>(atoms);
    double cardinality = 1;
    double probes = 0;
    double indexing = 0;
    for (Subgoal.Atom next = start; next != null; next = cheapest(remaining, bound)) {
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
                ? INDEX_COST_PER_ROW * rows(next)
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
    boolean joins = atom.mentions(bound.nextSetBit(atom.firstVariable()));
    return joins ? fanOut(atom, bound) : 8.0 * (rows(atom) + 1);
  }

  /** The rows that one probe is expected to give, if columns are independent. */
  private double fanOut(Subgoal.Atom atom, BitSet bound) {
    JoinContext.Source source = joinContext.source(atom.source());
    double rows = rows(atom);
    JoinContext.Lookups lookups = source.lookups();
    if (lookups != null) {
      return lookups.bestIndexKey(column -> bound.get(atom.firstVariable() + column)).isEmpty()
          ? rows
          : Math.min(rows, LOOKUP_FAN_OUT);
    }
    int keys = 0;
    for (int column = 0; column < atom.width(); column++) {
      if (bound.get(atom.firstVariable() + column) && source.indirection(column) == null) {
        rows /= source.total().statistics(column).distinctCount();
        keys++;
      }
    }
    // Keys that come from a join tend to be ones that exist.
    return keys == atom.width() ? Math.min(rows, 0.5) : Math.max(rows, Math.min(1, rows(atom)));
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
