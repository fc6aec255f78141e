package org.hornbridge.engine.memory.join;

import com.google.common.primitives.Ints;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import org.apache.calcite.rex.RexInputRef;
import org.hornbridge.algebra.RelationScan;
import org.hornbridge.diagnostic.Checkpoint;
import org.jspecify.annotations.Nullable;

/**
 * Orders the matches of a body from the real sizes of their tables. A delta always comes first, so
 * that a round costs in proportion to what the last one found. After that the next match is the one
 * expected to give the fewest rows.
 */
final class JoinOrder {
  /** How many of the smallest tables are tried as the outermost loop. */
  private static final int MOST_STARTS = 4;

  private static final double TEST_SELECTIVITY = 0.4;

  /** A guess at the rows that a backend's index gives for a key. */
  private static final double LOOKUP_FAN_OUT = 2;

  /** Building an index costs about this many probes a row. */
  private static final double INDEXING = 1.5;

  private final Sources sources;
  private final List<Goal.Match> matches = new ArrayList<>();
  private final List<Goal> others = new ArrayList<>();

  private record Attempt(List<Goal.Match> order, double probes, double indexing) {
    double cost() {
      return probes + indexing;
    }
  }

  private JoinOrder(List<Goal> goals, Sources sources) {
    this.sources = sources;
    for (Goal goal : goals) {
      if (goal instanceof Goal.Match match) {
        matches.add(match);
      } else {
        others.add(goal);
      }
    }
    // Ties go by size and name, never by the order of the text.
    matches.sort(Comparator.comparingInt(this::rows).thenComparing(Goal.Match::name));
  }

  static List<Goal.Match> of(List<Goal> goals, BitSet bound, Sources sources) {
    JoinOrder planner = new JoinOrder(goals, sources);
    List<Goal.Match> order = planner.choose(bound);
    return planner.readsWhatItCannotLookUp(order, bound) ? of(goals, bound, sources) : order;
  }

  /** The probes that each row of a delta is expected to cause, if that comes first. */
  static double costPerDeltaRow(List<Goal> goals, Sources sources) {
    JoinOrder planner = new JoinOrder(goals, sources);
    BitSet bound = new BitSet();
    planner.propagate(bound);
    Goal.Match delta =
        planner.matches.stream()
            .filter(match -> match.part() == RelationScan.Part.DELTA)
            .findFirst()
            .orElseThrow();
    return planner.attempt(delta, bound).probes();
  }

  /**
   * Has the first table read that an order would scan or search too often, for then its sizes are
   * known.
   */
  private boolean readsWhatItCannotLookUp(List<Goal.Match> order, BitSet given) {
    int last = order.size() - 1;
    while (last >= 0 && sources.source(order.get(last).source()).lookups() == null) {
      last--;
    }
    BitSet bound = (BitSet) given.clone();
    double flow = 1;
    for (Goal.Match match : order.subList(0, last + 1)) {
      propagate(bound);
      Sources.Source source = sources.source(match.source());
      Sources.Lookups lookups = source.lookups();
      if (lookups != null
          && (!lookups.isWorth(flow)
              || lookups.keyAmong(column -> bound.get(match.first() + column)).isEmpty())) {
        source.total();
        return true;
      }
      flow *=
          match.part() == RelationScan.Part.DELTA
              ? source.delta().visible() - source.delta().settled()
              : fanOut(match, bound);
      bound.set(match.first(), match.first() + match.width());
    }
    return false;
  }

  private List<Goal.Match> choose(BitSet given) {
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
    List<Goal.Match> starts =
        matches.stream().filter(match -> match.part() == RelationScan.Part.DELTA).toList();
    if (starts.isEmpty()) {
      starts =
          matches.stream()
              .sorted(Comparator.comparingDouble(match -> fanOut(match, bound)))
              .limit(MOST_STARTS)
              .toList();
    }
    return starts.stream()
        .map(start -> attempt(start, (BitSet) bound.clone()))
        .min(Comparator.comparingDouble(Attempt::cost))
        .orElseThrow()
        .order();
  }

  private Attempt attempt(Goal.Match start, BitSet bound) {
    List<Goal.Match> order = new ArrayList<>();
    List<Goal.Match> left = new ArrayList<>(matches);
    double flow = 1;
    double probes = 0;
    double indexing = 0;
    for (Goal.Match next = start; next != null; next = cheapest(left, bound)) {
      Checkpoint.reach();
      order.add(next);
      left.remove(next);
      if (next.part() != RelationScan.Part.DELTA) {
        double fanOut = fanOut(next, bound);
        probes += flow * (1 + fanOut);
        // An index on a growing table serves all the rounds.
        Sources.Source source = sources.source(next.source());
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
    return new Attempt(order, probes, indexing);
  }

  private Goal.@Nullable Match cheapest(List<Goal.Match> candidates, BitSet bound) {
    return candidates.size() == 1
        ? candidates.get(0)
        : candidates.stream().min(Comparator.comparingDouble(m -> priority(m, bound))).orElse(null);
  }

  /** A table that is small now may grow, so even then a cross product waits for the joins. */
  private double priority(Goal.Match match, BitSet bound) {
    boolean joins = match.mentions(bound.nextSetBit(match.first()));
    return joins ? fanOut(match, bound) : 8.0 * (rows(match) + 1);
  }

  /** The rows that one probe is expected to give, if columns are independent. */
  private double fanOut(Goal.Match match, BitSet bound) {
    Sources.Source source = sources.source(match.source());
    double rows = rows(match);
    Sources.Lookups lookups = source.lookups();
    if (lookups != null) {
      return lookups.keyAmong(column -> bound.get(match.first() + column)).isEmpty()
          ? rows
          : Math.min(rows, LOOKUP_FAN_OUT);
    }
    int keys = 0;
    for (int column = 0; column < match.width(); column++) {
      if (bound.get(match.first() + column) && source.indirection(column) == null) {
        rows /= source.total().statistics(column).distinct();
        keys++;
      }
    }
    // Keys that come from a join tend to be ones that exist.
    return keys == match.width() ? Math.min(rows, 0.5) : Math.max(rows, Math.min(1, rows(match)));
  }

  private int rows(Goal.Match match) {
    Sources.Source source = sources.source(match.source());
    Sources.Lookups lookups = source.lookups();
    return lookups != null ? Ints.saturatedCast(lookups.estimate()) : source.total().visible();
  }

  private long readyTests(BitSet bound) {
    return others.stream()
        .filter(goal -> goal instanceof Goal.Test || goal instanceof Goal.Exists)
        .filter(goal -> Bound.all(goal.variables(), bound))
        .count();
  }

  private void propagate(BitSet bound) {
    int before = -1;
    while (before != bound.cardinality()) {
      before = bound.cardinality();
      for (Goal goal : others) {
        if (goal instanceof Goal.Equate equate) {
          if (Bound.all(equate.needs(), bound)) {
            bound.set(equate.variable());
          } else if (equate.value() instanceof RexInputRef other && bound.get(equate.variable())) {
            bound.set(other.getIndex());
          }
        } else if (goal instanceof Goal.Each each && Bound.all(each.needs(), bound)) {
          bound.set(each.variable());
        } else if (goal instanceof Goal.Fold fold && Bound.all(fold.needs(), bound)) {
          bound.set(fold.variable());
        }
      }
    }
  }
}
