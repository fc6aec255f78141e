package org.hornbridge.engine.memory.join;

import java.util.List;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.util.ImmutableBitSet;
import org.hornbridge.algebra.CorrelatedSubquery;
import org.hornbridge.algebra.RelationScan;

/**
 * One conjunct of a flattened body. Variables are numbers, and in an expression an input reference
 * is a variable.
 */
sealed interface Subgoal {
  /** Every variable that the subgoal mentions. */
  ImmutableBitSet variables();

  default boolean mentions(int variable) {
    return variables().get(variable);
  }

  /**
   * Matches a row of a source. Its columns are the {@code width} variables numbered from {@code
   * firstVariable}.
   */
  record Atom(Object source, RelationScan.Part part, int firstVariable, int width, String name)
      implements Subgoal {
    @Override
    public ImmutableBitSet variables() {
      return ImmutableBitSet.range(firstVariable, firstVariable + width);
    }

    @Override
    public boolean mentions(int variable) {
      return variable >= firstVariable && variable < firstVariable + width;
    }
  }

  /** Binds the variable to the value if it is unbound, and otherwise compares the two. */
  record Equality(int variable, RexNode value, boolean nullsMatch, ImmutableBitSet inputs)
      implements Subgoal {
    Equality(int variable, RexNode value, boolean nullsMatch) {
      this(variable, value, nullsMatch, RelOptUtil.InputFinder.bits(value));
    }

    @Override
    public boolean mentions(int other) {
      return other == variable || inputs.get(other);
    }

    @Override
    public ImmutableBitSet variables() {
      return inputs.set(variable);
    }
  }

  /** A condition that must be true. */
  record Condition(RexNode condition, ImmutableBitSet variables) implements Subgoal {}

  /** Binds the variable to each element of a list. */
  record Unnest(int variable, RexNode list, boolean distinct, ImmutableBitSet inputs)
      implements Subgoal {
    @Override
    public ImmutableBitSet variables() {
      return inputs.set(variable);
    }
  }

  /**
   * Inner subgoals that must have a match, or none if {@code positive} is false. {@code variables}
   * are the outer variables.
   */
  record Exists(List<Subgoal> goals, boolean positive, ImmutableBitSet variables)
      implements Subgoal {}

  /**
   * Binds the variable to the aggregate of {@code value} over the matches of inner subgoals. {@code
   * inputs} are the outer variables.
   */
  record Aggregate(
      int variable, CorrelatedSubquery node, List<Subgoal> goals, int value, ImmutableBitSet inputs)
      implements Subgoal {
    @Override
    public ImmutableBitSet variables() {
      return inputs.set(variable);
    }
  }
}
