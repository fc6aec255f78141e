package org.hornbridge.engine.memory.join;

import static java.util.Objects.requireNonNull;

import com.google.common.primitives.ImmutableIntArray;
import java.util.List;
import org.apache.calcite.rex.RexNode;

/** How to make one {@link JoinStep}. It holds nothing that belongs to an execution. */
sealed interface StepPlan
    permits AccessPath,
        StepPlan.NotNull,
        StepPlan.EqualCodes,
        StepPlan.Dereference,
        StepPlan.Filter,
        StepPlan.Assign,
        StepPlan.Unnest,
        StepPlan.Exists,
        StepPlan.Aggregate,
        StepPlan.MatchMarker,
        StepPlan.Emit,
        StepPlan.Found {
  /** {@code sink} takes the rows of the loops that the step is part of. */
  JoinStep create(LoopNest nest, EncodedRowSink sink);

  /** What is known where a step that may fail stands, and the subgoals that come after it. */
  record Scope(RegisterBindings bound, List<Subgoal> rest) {}

  record NotNull(int register) implements StepPlan {
    @Override
    public JoinStep create(LoopNest nest, EncodedRowSink sink) {
      return new JoinStep.NotNull(nest.registers(), register);
    }
  }

  record EqualCodes(int left, int right) implements StepPlan {
    @Override
    public JoinStep create(LoopNest nest, EncodedRowSink sink) {
      return new JoinStep.EqualCodes(nest.registers(), left, right);
    }
  }

  record Dereference(int register, Subgoal.Atom atom, int column) implements StepPlan {
    @Override
    public JoinStep create(LoopNest nest, EncodedRowSink sink) {
      JoinContext.Source source = nest.frame.joinContext.source(atom.source());
      return new JoinStep.Dereference(
          nest.registers(), register, requireNonNull(source.indirection(column)));
    }
  }

  record Filter(Scope scope, RexNode condition) implements StepPlan {
    @Override
    public JoinStep create(LoopNest nest, EncodedRowSink sink) {
      return new FallibleStep.Filter(
          nest.registers(),
          nest.restHasMatch(scope),
          nest.compiler(scope.bound()).compile(condition));
    }
  }

  record Assign(Scope scope, int register, RexNode value) implements StepPlan {
    @Override
    public JoinStep create(LoopNest nest, EncodedRowSink sink) {
      return new FallibleStep.Assign(
          nest.registers(),
          nest.restHasMatch(scope),
          register,
          nest.compiler(scope.bound()).compile(value));
    }
  }

  record Unnest(Scope scope, int register, Subgoal.Unnest goal) implements StepPlan {
    @Override
    public JoinStep create(LoopNest nest, EncodedRowSink sink) {
      return new FallibleStep.Unnest(
          nest.frame,
          nest.restHasMatch(scope),
          register,
          nest.compiler(scope.bound()).compile(goal.list()),
          goal.distinct());
    }
  }

  record Exists(Scope scope, List<StepPlan> search, boolean positive) implements StepPlan {
    @Override
    public JoinStep create(LoopNest nest, EncodedRowSink sink) {
      return new FallibleStep.Exists(
          nest.registers(), nest.restHasMatch(scope), nest.chain(search, sink), positive);
    }
  }

  record Aggregate(Scope scope, int register, Subgoal.Aggregate goal, List<StepPlan> innerLoops)
      implements StepPlan {
    @Override
    public JoinStep create(LoopNest nest, EncodedRowSink sink) {
      int[] outer = goal.inputs().asList().stream().mapToInt(scope.bound()::register).toArray();
      AggregateStep step =
          new AggregateStep(nest.frame, nest.restHasMatch(scope), goal.node(), outer, register);
      step.setInnerLoops(nest.chain(innerLoops, step));
      return step;
    }
  }

  /** Ends the search of the range probe before it that stops at its first match. */
  record MatchMarker() implements StepPlan {
    @Override
    public JoinStep create(LoopNest nest, EncodedRowSink sink) {
      return nest.markers.removeLast();
    }
  }

  record Emit(ImmutableIntArray registers) implements StepPlan {
    @Override
    public JoinStep create(LoopNest nest, EncodedRowSink sink) {
      return new JoinStep.Emit(nest.registers(), sink, registers.toArray());
    }
  }

  /** The end of an existence test. */
  record Found() implements StepPlan {
    @Override
    public JoinStep create(LoopNest nest, EncodedRowSink sink) {
      return JoinStep.FOUND;
    }
  }
}
