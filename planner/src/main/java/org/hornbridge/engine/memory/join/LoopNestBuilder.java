package org.hornbridge.engine.memory.join;

import com.google.common.collect.Lists;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.util.ImmutableBitSet;
import org.hornbridge.algebra.RexNodes;
import org.hornbridge.engine.memory.store.ValueCodes;
import org.hornbridge.function.Overload;
import org.jspecify.annotations.Nullable;

/**
 * Builds the nest of loops for some goals: each match in its order, and all else when it can be.
 */
final class LoopNestBuilder {
  /** What all the loops of one body share while they are built. */
  static final class Context {
    final RegisterFrame frame;
    final boolean computedKeys;

    /** Every step that was built, to be opened before each round. */
    final List<JoinStep> steps = new ArrayList<>();

    /** Conditions under which the loops are still right. */
    final List<BooleanSupplier> assumptions = new ArrayList<>();

    /**
     * The order that was chosen for each set of matches, by their first variables, for other
     * threads and runs to follow.
     */
    final Map<ImmutableBitSet, List<Subgoal.Atom>> orders = new HashMap<>();

    /** Whether the loops cannot be shared among threads. */
    boolean alone;

    /** Whether they run beside others, and so must leave every failure to be looked into later. */
    boolean isLane;

    private int spare;

    /** Each variable has a register of its own, and {@code spare} is the first of the rest. */
    Context(RegisterFrame frame, int spare, boolean computedKeys) {
      this.frame = frame;
      this.spare = spare;
      this.computedKeys = computedKeys;
    }

    int spareRegister() {
      return spare++;
    }
  }

  private final Context context;
  private final int[] registers;
  private final RegisterBindings bound;
  private final List<Subgoal> pending;
  private final ImmutableBitSet outputs;
  private final boolean ignoresRepeats;
  private final List<JoinStep> chain = new ArrayList<>();

  LoopNestBuilder(
      Context context,
      RegisterBindings bound,
      List<Subgoal> goals,
      ImmutableBitSet outputs,
      boolean ignoresRepeats) {
    this.context = context;
    this.registers = context.frame.registers;
    this.bound = bound;
    this.pending = new ArrayList<>(goals);
    this.outputs = outputs;
    this.ignoresRepeats = ignoresRepeats;
  }

  /** The first step of the loops; {@code last} makes the one that they end in. */
  JoinStep build(Function<RegisterBindings, JoinStep> last) {
    ImmutableBitSet.Builder matches = ImmutableBitSet.builder();
    for (Subgoal goal : pending) {
      if (goal instanceof Subgoal.Atom match) {
        matches.set(match.first());
      }
    }
    List<Subgoal.Atom> order =
        context.orders.computeIfAbsent(
            matches.build(),
            same -> JoinOrderPlanner.of(pending, bound.variables(), context.frame.sources));
    for (int i = 0; i < order.size(); i++) {
      settle(false);
      if (i > 0 && ignoresRepeats && !outputs.isEmpty() && bound.hasAll(outputs)) {
        // The row is known, so one match of the rest is as good as many.
        add(new FallibleStep.Exists(registers, () -> true, search(pending), true));
        pending.clear();
        break;
      }
      if (ignoresRepeats && i + 1 < order.size() && intersect(order.get(i), order.get(i + 1))) {
        i++;
        continue;
      }
      pending.remove(order.get(i));
      new AccessPathChooser(context, bound, order.get(i), pending)
          .build(this::isNeeded, ignoresRepeats)
          .forEach(this::add);
    }
    settle(true);
    JoinStep first = last.apply(bound);
    for (JoinStep step : Lists.reverse(chain)) {
      step.next = first;
      first = step;
    }
    return first;
  }

  /** Adds two matches as one step, if each has one known column and their others are equal. */
  private boolean intersect(Subgoal.Atom left, Subgoal.Atom right) {
    IntersectionStep.Side first = new AccessPathChooser(context, bound, left, pending).asSide();
    IntersectionStep.Side second =
        first == null ? null : new AccessPathChooser(context, bound, right, pending).asSide();
    if (first == null || second == null) {
      return false;
    }
    int variable = left.first() + 1 - first.column();
    int other = right.first() + 1 - second.column();
    if (pending.stream()
        .noneMatch(
            goal ->
                goal instanceof Subgoal.Equality equate
                    && equate.value() instanceof RexInputRef
                    && goal.variables().equals(ImmutableBitSet.of(variable, other)))) {
      return false;
    }
    pending.removeAll(List.of(left, right));
    add(new IntersectionStep(context.frame, first, second, variable));
    bound.put(variable, variable);
    bound.put(other, variable);
    bound.setMayBeNull(variable, first.table().statistics(1 - first.column()).hasNull());
    return true;
  }

  private JoinStep search(List<Subgoal> goals) {
    return new LoopNestBuilder(context, bound.copy(), goals, ImmutableBitSet.of(), true)
        .build(b -> JoinStep.FOUND);
  }

  /** Adds the goals that need no further match, the cheapest first. */
  private void settle(boolean atEnd) {
    while (true) {
      Subgoal best = null;
      int bestRank = Integer.MAX_VALUE;
      for (Subgoal goal : pending) {
        int rank = rank(goal, atEnd);
        if (rank < bestRank) {
          best = goal;
          bestRank = rank;
        }
      }
      if (best == null) {
        return;
      }
      pending.remove(best);
      place(best);
    }
  }

  private int rank(Subgoal goal, boolean atEnd) {
    if (goal instanceof Subgoal.Equality equate) {
      if (equate.value() instanceof RexInputRef other) {
        return bound.has(equate.variable()) || bound.has(other.getIndex()) ? 0 : Integer.MAX_VALUE;
      }
      // A value that only the result wants is computed last, for the matches that get there.
      // One that is new each time is computed for each of them.
      boolean wanted =
          atEnd
              || (!RexNodes.has(equate.value(), Overload.Trait.VOLATILE)
                  && (bound.has(equate.variable()) || isUsedBeside(equate)));
      if (!bound.hasAll(equate.needs())
          || (!wanted && !ExpressionCompiler.isFixed(equate.value()))) {
        return Integer.MAX_VALUE;
      }
      return ExpressionCompiler.isFixed(equate.value()) ? 0 : 3;
    }
    if (goal instanceof Subgoal.Aggregate fold) {
      return bound.hasAll(fold.needs()) && (atEnd || isUsedBeside(fold)) ? 5 : Integer.MAX_VALUE;
    }
    if (goal instanceof Subgoal.Unnest each) {
      return bound.hasAll(each.needs()) && (atEnd || isUsedBeside(each)) ? 5 : Integer.MAX_VALUE;
    }
    if (goal instanceof Subgoal.Atom || !bound.hasAll(goal.variables())) {
      return Integer.MAX_VALUE;
    }
    return goal instanceof Subgoal.Condition test
        ? (RexNodes.has(test.condition(), Overload.Trait.MAY_FAIL) ? 2 : 1)
        : 4;
  }

  private boolean isUsedBeside(Subgoal goal) {
    int variable =
        goal instanceof Subgoal.Equality equate
            ? equate.variable()
            : goal instanceof Subgoal.Aggregate fold
                ? fold.variable()
                : ((Subgoal.Unnest) goal).variable();
    return isMentioned(variable, goal);
  }

  private boolean isMentioned(int variable, @Nullable Subgoal beside) {
    for (Subgoal other : pending) {
      if (other.mentions(variable) && !other.equals(beside)) {
        return true;
      }
    }
    return false;
  }

  private boolean isNeeded(int variable) {
    return outputs.get(variable) || isMentioned(variable, null);
  }

  private void place(Subgoal goal) {
    ExpressionCompiler evaluators =
        new ExpressionCompiler(context.frame.sources, registers, bound::register);
    if (goal instanceof Subgoal.Condition test) {
      add(new FallibleStep.Filter(registers, rest(), evaluators.compile(test.condition())));
    } else if (goal instanceof Subgoal.Exists exists) {
      add(new FallibleStep.Exists(registers, rest(), search(exists.goals()), exists.wanted()));
    } else if (goal instanceof Subgoal.Unnest each) {
      int register = freshRegister(each.variable());
      add(
          new FallibleStep.Unnest(
              context.frame, rest(), register, evaluators.compile(each.list()), each.distinct()));
      bound.setMayBeNull(register, true);
      unify(each.variable(), register, true);
    } else if (goal instanceof Subgoal.Equality equate) {
      equate(equate, evaluators);
    } else if (goal instanceof Subgoal.Aggregate fold) {
      int register = freshRegister(fold.variable());
      AggregateStep folding =
          new AggregateStep(
              context.frame,
              rest(),
              fold.node(),
              fold.needs().asList().stream().mapToInt(bound::register).toArray(),
              register);
      folding.over(
          new LoopNestBuilder(
                  context,
                  bound.copy(),
                  fold.goals(),
                  ImmutableBitSet.of(fold.value()),
                  folding.ignoresRepeats())
              .build(
                  inner ->
                      new JoinStep.Emit(
                          registers, folding, new int[] {inner.register(fold.value())})));
      add(folding);
      bound.setMayBeNull(register, true);
      unify(fold.variable(), register, true);
    }
  }

  private void equate(Subgoal.Equality equate, ExpressionCompiler evaluators) {
    int variable = equate.variable();
    if (equate.value() instanceof RexInputRef other) {
      boolean forward = bound.has(other.getIndex());
      int register = bound.register(forward ? other.getIndex() : variable);
      unify(forward ? variable : other.getIndex(), register, equate.nullsMatch());
      return;
    }
    int register = freshRegister(variable);
    CompiledExpression value = evaluators.compile(equate.value());
    if (ExpressionCompiler.isFixed(equate.value())) {
      registers[register] = value.code();
      bound.setMayBeNull(register, registers[register] == ValueCodes.NULL);
    } else {
      add(new FallibleStep.Assign(registers, rest(), register, value));
      bound.setMayBeNull(register, true);
    }
    unify(variable, register, equate.nullsMatch());
  }

  private int freshRegister(int variable) {
    return bound.has(variable) ? context.spareRegister() : variable;
  }

  /** Makes a variable equal to what a register holds: by sharing it, or else by a test. */
  private void unify(int variable, int register, boolean nullsMatch) {
    if (!nullsMatch && bound.mayBeNull(register)) {
      add(new JoinStep.NotNull(registers, register));
      bound.setMayBeNull(register, false);
    }
    if (!bound.has(variable)) {
      bound.put(variable, register);
    } else if (bound.register(variable) != register) {
      add(new JoinStep.EqualCodes(registers, bound.register(variable), register));
    }
  }

  /** Searches the goals still pending, leaving out those that the failed one was to feed. */
  private BooleanSupplier rest() {
    if (context.isLane) {
      return () -> true;
    }
    RegisterBindings known = bound.copy();
    List<Subgoal> goals = List.copyOf(pending);
    return () -> {
      // On copies, for these loops may use the registers in other ways.
      RegisterFrame frame =
          new RegisterFrame(Arrays.copyOf(registers, 2 * registers.length), context.frame.sources);
      Context aside = new Context(frame, registers.length, false);
      JoinStep first =
          new LoopNestBuilder(aside, known.copy(), goals, ImmutableBitSet.of(), true)
              .build(b -> JoinStep.FOUND);
      aside.steps.forEach(JoinStep::open);
      frame.sources.poll();
      return first.run();
    };
  }

  private void add(JoinStep step) {
    chain.add(step);
    context.steps.add(step);
  }
}
