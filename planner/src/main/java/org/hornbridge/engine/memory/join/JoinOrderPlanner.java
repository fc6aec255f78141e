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

  private static final double TEST_SELECTIVITY = 0.4;

  /** A guess at the rows that a backend's index gives for a key. */
  private static final double LOOKUP_FAN_OUT = 2;

  /** Building an index costs about this many probes per row. */
  private static final double INDEXING = 1.5;

  private final JoinContext sources;
  private final List<Subgoal.Atom> matches = new ArrayList<>();
  private final List<Subgoal> others = new ArrayList<>();

  private record Candidate(List<Subgoal.Atom> order, double probes, double indexing) {
    double cost() {
      return probes + indexing;
    }
  }

  private JoinOrderPlanner(List<Subgoal> goals, JoinContext joinContext) {
    this.sources = joinContext;
    for (Subgoal goal : goals) {
      if (goal instanceof Subgoal.Atom atom) {
        matches.add(atom);
      } else {
        others.add(goal);
      }
    }
    // Ties are broken by size and name, never by the order of the text.
    matches.sort(Comparator.comparingInt(this::rows).thenComparing(Subgoal.Atom::name));
  }

  static List<Subgoal.Atom> of(List<Subgoal> goals, BitSet bound, JoinContext joinContext) {
    JoinOrderPlanner planner = new JoinOrderPlanner(goals, joinContext);
    List<Subgoal.Atom> order = planner.choose(bound);
    return planner.readsWhatItCannotLookUp(order, bound) ? of(goals, bound, joinContext) : order;
  }

  /**
   * The expected number of probes for each row of the delta, if the delta is the outermost loop.
   */
  static double costPerDeltaRow(List<Subgoal> goals, JoinContext joinContext) {
    JoinOrderPlanner planner = new JoinOrderPlanner(goals, joinContext);
    BitSet bound = new BitSet();
    planner.propagate(bound);
    Subgoal.Atom delta =
        planner.matches.stream()
            .filter(atom -> atom.part() == RelationScan.Part.DELTA)
            .findFirst()
            .orElseThrow();
    return planner.attempt(delta, bound).probes();
  }

  /**
   * Loads the first backend table that this order would scan or search too often, and returns
   * whether there was one. Its real size is then known, so the caller plans again.
   */
  private boolean readsWhatItCannotLookUp(List<Subgoal.Atom> order, BitSet given) {
    int last = order.size() - 1;
    while (last >= 0 && sources.source(order.get(last).source()).lookups() == null) {
      last--;
    }
    BitSet bound = (BitSet) given.clone();
    double flow = 1;
    for (Subgoal.Atom atom : order.subList(0, last + 1)) {
      propagate(bound);
      JoinContext.Source source = sources.source(atom.source());
      JoinContext.Lookups lookups = source.lookups();
      if (lookups != null
          && (!lookups.isWorth(flow)
              || lookups.keyAmong(column -> bound.get(atom.first() + column)).isEmpty())) {
        source.total();
        return true;
      }
      flow *=
          atom.part() == RelationScan.Part.DELTA
              ? source.delta().visible() - source.delta().settled()
              : fanOut(atom, bound);
      bound.set(atom.first(), atom.first() + atom.width());
    }
    return false;
  }

  private List<Subgoal.Atom> choose(BitSet given) {
    if (matches.size() < 2) {
      return matches;
    }
    for (int i = 0; i < 2 && matches.size() == 2; i++) {
      if (matches.get(i).part() == RelationScan.Part.DELTA) {
        return List.of(matches.get(i), matches.get(1 - i));
      }
    }
    BitSet bound = (BitSet) given.clone();
    propagate(bound);
    List<Subgoal.Atom> starts =
        matches.stream().filter(atom -> atom.part() == RelationScan.Part.DELTA).toList();
    if (starts.isEmpty()) {
      starts =
          matches.stream()
              .sorted(Comparator.comparingDouble(atom -> fanOut(atom, bound)))
              .limit(MAX_STARTS)
              .toList();
    }
    return starts.stream()
        .map(start -> attempt(start, (BitSet) bound.clone()))
        .min(Comparator.comparingDouble(Candidate::cost))
        .orElseThrow()
        .order();
  }

  private Candidate attempt(Subgoal.Atom start, BitSet bound) {
    List<Subgoal.Atom> order = new ArrayList<>();
    List<Subgoal.Atom> left = new ArrayList<>(matches);
    double flow = 1;
    double probes = 0;
    double indexing = 0;
    for (Subgoal.Atom next = start; next != null; next = cheapest(left, bound)) {
      CancellationCheck.reach();
      order.add(next);
      left.remove(next);
      if (next.part() != RelationScan.Part.DELTA) {
        double fanOut = fanOut(next, bound);
        probes += flow * (1 + fanOut);
        // An index on a growing table serves all the rounds, so its cost is ignored.
        JoinContext.Source source = sources.source(next.source());
        indexing +=
            fanOut < rows(next) && source.lookups() == null && !source.isGrowing()
                ? INDEXING * rows(next)
                : 0;
        flow *= fanOut;
      }
      long testsBefore = readyTests(bound);
      bound.set(next.first(), next.first() + next.width());
      propagate(bound);
      flow *= Math.pow(TEST_SELECTIVITY, (double) (readyTests(bound) - testsBefore));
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
    boolean joins = atom.mentions(bound.nextSetBit(atom.first()));
    return joins ? fanOut(atom, bound) : 8.0 * (rows(atom) + 1);
  }

  /** The rows that one probe is expected to give, if columns are independent. */
  private double fanOut(Subgoal.Atom atom, BitSet bound) {
    JoinContext.Source source = sources.source(atom.source());
    double rows = rows(atom);
    JoinContext.Lookups lookups = source.lookups();
    if (lookups != null) {
      return lookups.keyAmong(column -> bound.get(atom.first() + column)).isEmpty()
          ? rows
          : Math.min(rows, LOOKUP_FAN_OUT);
    }
    int keys = 0;
    for (int column = 0; column < atom.width(); column++) {
      if (bound.get(atom.first() + column) && source.indirection(column) == null) {
        rows /= source.total().statistics(column).distinct();
        keys++;
      }
    }
    // Keys that come from a join tend to be ones that exist.
    return keys == atom.width() ? Math.min(rows, 0.5) : Math.max(rows, Math.min(1, rows(atom)));
  }

  private int rows(Subgoal.Atom atom) {
    JoinContext.Source source = sources.source(atom.source());
    JoinContext.Lookups lookups = source.lookups();
    return lookups != null ? Ints.saturatedCast(lookups.estimate()) : source.total().visible();
  }

  private long readyTests(BitSet bound) {
    return others.stream()
        .filter(goal -> goal instanceof Subgoal.Condition || goal instanceof Subgoal.Exists)
        .filter(goal -> RegisterBindings.all(goal.variables(), bound))
        .count();
  }

  private void propagate(BitSet bound) {
    int before = -1;
    while (before != bound.cardinality()) {
      before = bound.cardinality();
      for (Subgoal goal : others) {
        if (goal instanceof Subgoal.Equality equality) {
          if (RegisterBindings.all(equality.needs(), bound)) {
            bound.set(equality.variable());
          } else if (equality.value() instanceof RexInputRef other
              && bound.get(equality.variable())) {
            bound.set(other.getIndex());
          }
        } else if (goal instanceof Subgoal.Unnest unnest
            && RegisterBindings.all(unnest.needs(), bound)) {
          bound.set(unnest.variable());
        } else if (goal instanceof Subgoal.Aggregate aggregate
            && RegisterBindings.all(aggregate.needs(), bound)) {
          bound.set(aggregate.variable());
        }
      }
    }
  }
}
