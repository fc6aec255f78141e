package org.hornbridge.engine.memory.join;

import java.util.List;
import java.util.Map;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.util.ImmutableBitSet;

/**
 * Every decision about how to run some subgoals. It refers to tables by name alone, so worker
 * threads and later executions make their own {@link LoopNest} from it without planning again.
 *
 * @param goals the subgoals, with selections pushed into the atoms
 * @param orders the join order of each set of atoms, by {@link #keyOf}
 * @param steps the loops, the outermost first
 * @param constants the constants and parameters that registers hold from the start
 * @param assumptions what must hold for the plan to stay valid
 */
record JoinPlan(
    List<Subgoal> goals,
    Map<ImmutableBitSet, List<Subgoal.Atom>> orders,
    List<StepPlan> steps,
    List<Constant> constants,
    List<Assumption> assumptions,
    int registerCount,
    boolean needsOneThread) {

  record Constant(int register, RexNode value) {}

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
