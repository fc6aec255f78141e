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
import org.hornbridge.algebra.Scalars;
import org.hornbridge.engine.memory.store.Codes;
import org.hornbridge.function.Overload;
import org.jspecify.annotations.Nullable;

/**
 * Builds the nest of loops for some goals: each match in its order, and all else when it can be.
 */
final class Loops {
  /** What all the loops of one body share while they are built. */
  static final class Context {
    final Frame frame;
    final boolean computedKeys;

    /** Every step that was built, to be opened before each round. */
    final List<Step> steps = new ArrayList<>();

    /** Conditions under which the loops are still right. */
    final List<BooleanSupplier> assumptions = new ArrayList<>();

    /**
     * The order that was chosen for each set of matches, by their first variables, for other
     * threads and runs to follow.
     */
    final Map<ImmutableBitSet, List<Goal.Match>> orders = new HashMap<>();

    /** Whether the loops cannot be shared among threads. */
    boolean alone;

    /** Whether they run beside others, and so must leave every failure to be looked into later. */
    boolean isLane;

    private int spare;

    /** Each variable has a register of its own, and {@code spare} is the first of the rest. */
    Context(Frame frame, int spare, boolean computedKeys) {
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
  private final Bound bound;
  private final List<Goal> pending;
  private final ImmutableBitSet outputs;
  private final boolean ignoresRepeats;
  private final List<Step> chain = new ArrayList<>();

  Loops(
      Context context,
      Bound bound,
      List<Goal> goals,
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
  Step build(Function<Bound, Step> last) {
    ImmutableBitSet.Builder matches = ImmutableBitSet.builder();
    for (Goal goal : pending) {
      if (goal instanceof Goal.Match match) {
        matches.set(match.first());
      }
    }
    List<Goal.Match> order =
        context.orders.computeIfAbsent(
            matches.build(),
            same -> JoinOrder.of(pending, bound.variables(), context.frame.sources));
    for (int i = 0; i < order.size(); i++) {
      settle(false);
      if (i > 0 && ignoresRepeats && !outputs.isEmpty() && bound.hasAll(outputs)) {
        // The row is known, so one match of the rest is as good as many.
        add(new Computation.Exists(registers, () -> true, search(pending), true));
        pending.clear();
        break;
      }
      if (ignoresRepeats && i + 1 < order.size() && intersect(order.get(i), order.get(i + 1))) {
        i++;
        continue;
      }
      pending.remove(order.get(i));
      new MatchSteps(context, bound, order.get(i), pending)
          .build(this::isNeeded, ignoresRepeats)
          .forEach(this::add);
    }
    settle(true);
    Step first = last.apply(bound);
    for (Step step : Lists.reverse(chain)) {
      step.next = first;
      first = step;
    }
    return first;
  }

  /** Adds two matches as one step, if each has one known column and their others are equal. */
  private boolean intersect(Goal.Match left, Goal.Match right) {
    Intersection.Side first = new MatchSteps(context, bound, left, pending).asSide();
    Intersection.Side second =
        first == null ? null : new MatchSteps(context, bound, right, pending).asSide();
    if (first == null || second == null) {
      return false;
    }
    int variable = left.first() + 1 - first.column();
    int other = right.first() + 1 - second.column();
    if (pending.stream()
        .noneMatch(
            goal ->
                goal instanceof Goal.Equate equate
                    && equate.value() instanceof RexInputRef
                    && goal.variables().equals(ImmutableBitSet.of(variable, other)))) {
      return false;
    }
    pending.removeAll(List.of(left, right));
    add(new Intersection(context.frame, first, second, variable));
    bound.put(variable, variable);
    bound.put(other, variable);
    bound.setMayBeNull(variable, first.table().statistics(1 - first.column()).hasNull());
    return true;
  }

  private Step search(List<Goal> goals) {
    return new Loops(context, bound.copy(), goals, ImmutableBitSet.of(), true)
        .build(b -> Step.FOUND);
  }

  /** Adds the goals that need no further match, the cheapest first. */
  private void settle(boolean atEnd) {
    while (true) {
      Goal best = null;
      int bestRank = Integer.MAX_VALUE;
      for (Goal goal : pending) {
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

  private int rank(Goal goal, boolean atEnd) {
    if (goal instanceof Goal.Equate equate) {
      if (equate.value() instanceof RexInputRef other) {
        return bound.has(equate.variable()) || bound.has(other.getIndex()) ? 0 : Integer.MAX_VALUE;
      }
      // A value that only the result wants is computed last, for the matches that get there.
      // One that is new each time is computed for each of them.
      boolean wanted =
          atEnd
              || (!Scalars.has(equate.value(), Overload.Trait.VOLATILE)
                  && (bound.has(equate.variable()) || isUsedBeside(equate)));
      if (!bound.hasAll(equate.needs()) || (!wanted && !Evaluators.isFixed(equate.value()))) {
        return Integer.MAX_VALUE;
      }
      return Evaluators.isFixed(equate.value()) ? 0 : 3;
    }
    if (goal instanceof Goal.Fold fold) {
      return bound.hasAll(fold.needs()) && (atEnd || isUsedBeside(fold)) ? 5 : Integer.MAX_VALUE;
    }
    if (goal instanceof Goal.Each each) {
      return bound.hasAll(each.needs()) && (atEnd || isUsedBeside(each)) ? 5 : Integer.MAX_VALUE;
    }
    if (goal instanceof Goal.Match || !bound.hasAll(goal.variables())) {
      return Integer.MAX_VALUE;
    }
    return goal instanceof Goal.Test test
        ? (Scalars.has(test.condition(), Overload.Trait.MAY_FAIL) ? 2 : 1)
        : 4;
  }

  private boolean isUsedBeside(Goal goal) {
    int variable =
        goal instanceof Goal.Equate equate
            ? equate.variable()
            : goal instanceof Goal.Fold fold ? fold.variable() : ((Goal.Each) goal).variable();
    return isMentioned(variable, goal);
  }

  private boolean isMentioned(int variable, @Nullable Goal beside) {
    for (Goal other : pending) {
      if (other.mentions(variable) && !other.equals(beside)) {
        return true;
      }
    }
    return false;
  }

  private boolean isNeeded(int variable) {
    return outputs.get(variable) || isMentioned(variable, null);
  }

  private void place(Goal goal) {
    Evaluators evaluators = new Evaluators(context.frame.sources, registers, bound::register);
    if (goal instanceof Goal.Test test) {
      add(new Computation.Test(registers, rest(), evaluators.compile(test.condition())));
    } else if (goal instanceof Goal.Exists exists) {
      add(new Computation.Exists(registers, rest(), search(exists.goals()), exists.wanted()));
    } else if (goal instanceof Goal.Each each) {
      int register = freshRegister(each.variable());
      add(
          new Computation.Each(
              context.frame, rest(), register, evaluators.compile(each.list()), each.distinct()));
      bound.setMayBeNull(register, true);
      unify(each.variable(), register, true);
    } else if (goal instanceof Goal.Equate equate) {
      equate(equate, evaluators);
    } else if (goal instanceof Goal.Fold fold) {
      int register = freshRegister(fold.variable());
      Folding folding =
          new Folding(
              context.frame,
              rest(),
              fold.node(),
              fold.needs().asList().stream().mapToInt(bound::register).toArray(),
              register);
      folding.over(
          new Loops(
                  context,
                  bound.copy(),
                  fold.goals(),
                  ImmutableBitSet.of(fold.value()),
                  folding.ignoresRepeats())
              .build(
                  inner ->
                      new Step.Emit(registers, folding, new int[] {inner.register(fold.value())})));
      add(folding);
      bound.setMayBeNull(register, true);
      unify(fold.variable(), register, true);
    }
  }

  private void equate(Goal.Equate equate, Evaluators evaluators) {
    int variable = equate.variable();
    if (equate.value() instanceof RexInputRef other) {
      boolean forward = bound.has(other.getIndex());
      int register = bound.register(forward ? other.getIndex() : variable);
      unify(forward ? variable : other.getIndex(), register, equate.nullsMatch());
      return;
    }
    int register = freshRegister(variable);
    Evaluator value = evaluators.compile(equate.value());
    if (Evaluators.isFixed(equate.value())) {
      registers[register] = value.code();
      bound.setMayBeNull(register, registers[register] == Codes.NULL);
    } else {
      add(new Computation.Assign(registers, rest(), register, value));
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
      add(new Step.NotNull(registers, register));
      bound.setMayBeNull(register, false);
    }
    if (!bound.has(variable)) {
      bound.put(variable, register);
    } else if (bound.register(variable) != register) {
      add(new Step.Same(registers, bound.register(variable), register));
    }
  }

  /** Searches the goals still pending, leaving out those that the failed one was to feed. */
  private BooleanSupplier rest() {
    if (context.isLane) {
      return () -> true;
    }
    Bound known = bound.copy();
    List<Goal> goals = List.copyOf(pending);
    return () -> {
      // On copies, for these loops may use the registers in other ways.
      Frame frame =
          new Frame(Arrays.copyOf(registers, 2 * registers.length), context.frame.sources);
      Context aside = new Context(frame, registers.length, false);
      Step first =
          new Loops(aside, known.copy(), goals, ImmutableBitSet.of(), true).build(b -> Step.FOUND);
      aside.steps.forEach(Step::open);
      frame.sources.poll();
      return first.run();
    };
  }

  private void add(Step step) {
    chain.add(step);
    context.steps.add(step);
  }
}
