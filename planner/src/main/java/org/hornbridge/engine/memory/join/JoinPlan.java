package org.hornbridge.engine.memory.join;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.calcite.util.ImmutableBitSet;

/**
 * The decisions about a body that depend on the data. Each is made when loops are first built, and
 * every later copy of the loops follows it, since only the first copy updates the indexes.
 */
final class JoinPlan {
  /** The subgoals, with selections pushed into the atoms. */
  final List<Subgoal> goals;

  /** The rows that probes were seen to give, by {@link JoinOrderPlanner#accessPattern}. */
  final Map<ImmutableBitSet, Double> observed;

  /** The join order of each set of atoms, keyed by their first variables. */
  final Map<ImmutableBitSet, List<Subgoal.Atom>> orders = new HashMap<>();

  /** The access path of each atom, by its first variable. */
  final Map<Integer, AccessPathChooser.Choice> choices = new HashMap<>();

  /** Whether an outermost atom is scanned for its constants, by its first variable. */
  final Map<Integer, Boolean> scans = new HashMap<>();

  JoinPlan(List<Subgoal> goals, Map<ImmutableBitSet, Double> observed) {
    this.goals = goals;
    this.observed = observed;
  }

  /** The key of some subgoals in {@link #orders}. */
  static ImmutableBitSet keyOf(List<Subgoal> goals) {
    ImmutableBitSet.Builder atoms = ImmutableBitSet.builder();
    for (Subgoal goal : goals) {
      if (goal instanceof Subgoal.Atom atom) {
        atoms.set(atom.firstVariable());
      }
    }
    return atoms.build();
  }
}
