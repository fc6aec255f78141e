package org.hornbridge.engine.memory.join;

import static java.util.Objects.requireNonNull;

import com.google.common.primitives.ImmutableIntArray;
import com.google.common.primitives.Ints;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.calcite.rex.RexDynamicParam;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.util.ImmutableBitSet;
import org.hornbridge.algebra.RexNodes;
import org.hornbridge.function.AggregateFunction;
import org.hornbridge.function.Overload;
import org.jspecify.annotations.Nullable;

/**
 * Plans the loop nest for some subgoals. Atoms become loops in join order, and every other subgoal
 * is placed as soon as its variables are bound and it is needed.
 */
final class LoopNestPlanner {
  /** What all the loops of one body share while they are planned. */
  static final class Context {
    private static final int MIN_INNER_RUNS = 256;

    final JoinContext joinContext;
    final boolean allowsComputedKeys;
    final List<Assumption> assumptions = new ArrayList<>();
    boolean needsOneThread;

    /** The rows that probes were seen to give, by {@link JoinOrderPlanner#accessPattern}. */
    private final Map<ImmutableBitSet, Double> observed;

    private final Map<ImmutableBitSet, List<Subgoal.Atom>> orders = new HashMap<>();
    private final List<JoinPlan.Constant> constants = new ArrayList<>();
    private boolean hasLoops;
    private int outermostRows;
    private int nextSpareRegister;

    /**
     * Each variable has a register of its own, and {@code nextSpareRegister} is the first of the
     * rest.
     */
    Context(
        JoinContext joinContext,
        Map<ImmutableBitSet, Double> observed,
        int nextSpareRegister,
        boolean allowsComputedKeys) {
      this.joinContext = joinContext;
      this.observed = observed;
      this.nextSpareRegister = nextSpareRegister;
      this.allowsComputedKeys = allowsComputedKeys;
    }

    /**
     * How often loops that are planned now will run. Those inside other loops are taken to run once
     * for each outermost row.
     */
    private double expectedRuns() {
      return !hasLoops ? 1 : Math.max(MIN_INNER_RUNS, outermostRows);
    }

    int spareRegister() {
      return nextSpareRegister++;
    }

    private JoinPlan finish(List<Subgoal> goals, List<StepPlan> steps) {
      return new JoinPlan(
          goals, orders, steps, constants, assumptions, nextSpareRegister, needsOneThread);
    }
  }

  private final Context context;
  private final RegisterBindings bound;
  private final List<Subgoal> pending;
  private final ImmutableBitSet outputs;
  private final boolean ignoresDuplicates;
  private final List<StepPlan> chain = new ArrayList<>();
  private boolean needsMatchMarker;

  /** What the sink keeps, with a variable in place of the column. */
  private EncodedRowSink.@Nullable Extremum extremum;

  private LoopNestPlanner(
      Context context,
      RegisterBindings bound,
      List<Subgoal> goals,
      ImmutableBitSet outputs,
      boolean ignoresDuplicates) {
    this.context = context;

    this.bound = bound;
    this.pending = new ArrayList<>(goals);
    this.outputs = outputs;
    this.ignoresDuplicates = ignoresDuplicates;
  }

  /** Plans loops that send the variables {@code outputs} to a sink, or to any like it. */
  static JoinPlan plan(Context context, List<Subgoal> goals, int[] outputs, EncodedRowSink sink) {
    RegisterBindings unbound = new RegisterBindings(context.nextSpareRegister);
    return context.finish(
        goals,
        planOutput(context, unbound, goals, outputs, sink.ignoresDuplicates(), sink.extremum()));
  }

  /** Plans a test of whether the rest of a body has a match. */
  static JoinPlan existenceTest(StepPlan.Scope scope, int usedRegisters, JoinContext joinContext) {
    Context context = new Context(joinContext, Map.of(), usedRegisters, false);
    context.hasLoops = true;
    return context.finish(scope.rest(), planExistenceTest(context, scope.bound(), scope.rest()));
  }

  private static List<StepPlan> planOutput(
      Context context,
      RegisterBindings bound,
      List<Subgoal> goals,
      int[] outputs,
      boolean ignoresDuplicates,
      EncodedRowSink.@Nullable Extremum extremum) {
    LoopNestPlanner planner =
        new LoopNestPlanner(context, bound, goals, ImmutableBitSet.of(outputs), ignoresDuplicates);
    if (extremum != null
        && Ints.indexOf(outputs, outputs[extremum.column()])
            == Ints.lastIndexOf(outputs, outputs[extremum.column()])) {
      planner.extremum =
          new EncodedRowSink.Extremum(outputs[extremum.column()], extremum.isGreatest());
    }
    planner.placeAll();
    planner.add(
        new StepPlan.Emit(ImmutableIntArray.copyOf(IntStream.of(outputs).map(bound::register))));
    return planner.chain;
  }

  private static List<StepPlan> planExistenceTest(
      Context context, RegisterBindings bound, List<Subgoal> goals) {
    LoopNestPlanner planner =
        new LoopNestPlanner(context, bound.copy(), goals, ImmutableBitSet.of(), true);
    planner.placeAll();
    planner.add(new StepPlan.Found());
    return planner.chain;
  }

  private void placeAll() {
    List<Subgoal.Atom> order =
        new JoinOrderPlanner(
                pending, ignoresDuplicates ? outputs : null, context.joinContext, context.observed)
            .order(bound.variables(), context.expectedRuns());
    context.orders.putIfAbsent(JoinPlan.keyOf(pending), order);
    for (int i = 0; i < order.size(); i++) {
      placeReadySubgoals(false);
      if (i > 0 && ignoresDuplicates && !outputs.isEmpty() && bound.hasAll(outputs)) {
        // All the outputs are bound, so the remaining subgoals are only an existence test.
        List<StepPlan> search = planExistenceTest(context, bound, pending);
        pending.clear();
        add(new StepPlan.Exists(scope(), search, true));
        break;
      }
      if (ignoresDuplicates && i + 1 < order.size() && intersect(order.get(i), order.get(i + 1))) {
        i++;
        continue;
      }
      read(order.get(i));
    }
    placeReadySubgoals(true);
    if (needsMatchMarker) {
      add(new StepPlan.MatchMarker());
    }
  }

  /**
   * Adds two atoms as one intersection step, if each has one bound column and their other columns
   * are equated.
   */
  private boolean intersect(Subgoal.Atom left, Subgoal.Atom right) {
    AccessPath.Intersection.Side first =
        new AccessPathChooser(context, bound, left, pending).asIntersectionSide();
    AccessPath.Intersection.Side second =
        first == null
            ? null
            : new AccessPathChooser(context, bound, right, pending).asIntersectionSide();
    if (first == null || second == null) {
      return false;
    }
    int variable = left.firstVariable() + 1 - first.column();
    int other = right.firstVariable() + 1 - second.column();
    if (pending.stream()
        .noneMatch(
            goal ->
                goal instanceof Subgoal.Equality equality
                    && equality.value() instanceof RexInputRef
                    && goal.variables().equals(ImmutableBitSet.of(variable, other)))) {
      return false;
    }
    pending.removeAll(List.of(left, right));
    context.hasLoops = true;
    add(new AccessPath.Intersection(first, second, variable));
    bound.put(variable, variable);
    bound.put(other, variable);
    bound.setMayBeNull(
        variable,
        new AccessPathChooser(context, bound, left, pending).mayHoldNull(1 - first.column()));
    return true;
  }

  private void read(Subgoal.Atom atom) {
    pending.remove(atom);
    boolean isOutermost = !context.hasLoops;
    context.hasLoops = true;
    // Where all other outputs are fixed, the first match in sorted order is the extreme one.
    EncodedRowSink.Extremum wanted =
        extremum != null
                && !bound.has(extremum.column())
                && bound.hasAll(outputs.clear(extremum.column()))
            ? extremum
            : null;
    RangeBounds range =
        isOutermost
            ? null
            : RangeBounds.find(
                atom,
                pending,
                bound::has,
                context.allowsComputedKeys,
                wanted == null ? -1 : wanted.column());
    List<StepPlan> steps =
        new AccessPathChooser(context, bound, atom, pending)
            .choose(this::isNeeded, ignoresDuplicates, range, wanted, isOutermost);
    chain.addAll(steps);
    if (isOutermost && steps.get(0) instanceof AccessPath.Scan scan) {
      context.outermostRows = scan.rowCount(context.joinContext);
    }
    needsMatchMarker |=
        steps.get(0) instanceof AccessPath.RangeProbe probe && probe.extremum() != null;
  }

  /** Adds the subgoals that need no further atom, the cheapest first. */
  private void placeReadySubgoals(boolean atEnd) {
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
    if (goal instanceof Subgoal.Equality equality) {
      if (equality.value() instanceof RexInputRef other) {
        return bound.has(equality.variable()) || bound.has(other.getIndex())
            ? 0
            : Integer.MAX_VALUE;
      }
      // A value that only the result needs is computed last, for the matches that get that far. So
      // is a volatile value, which must be computed anew for each match.
      boolean wanted =
          atEnd
              || (!RexNodes.hasTrait(equality.value(), Overload.Trait.VOLATILE)
                  && (bound.has(equality.variable()) || isUsedElsewhere(equality)));
      if (!bound.hasAll(equality.inputs())
          || (!wanted && !ExpressionCompiler.isConstantOrParameter(equality.value()))) {
        return Integer.MAX_VALUE;
      }
      return ExpressionCompiler.isConstantOrParameter(equality.value()) ? 0 : 3;
    }
    if (goal instanceof Subgoal.Aggregate aggregate) {
      return bound.hasAll(aggregate.inputs()) && (atEnd || isUsedElsewhere(aggregate))
          ? 5
          : Integer.MAX_VALUE;
    }
    if (goal instanceof Subgoal.Unnest unnest) {
      return bound.hasAll(unnest.inputs()) && (atEnd || isUsedElsewhere(unnest))
          ? 5
          : Integer.MAX_VALUE;
    }
    if (goal instanceof Subgoal.Atom || !bound.hasAll(goal.variables())) {
      return Integer.MAX_VALUE;
    }
    return goal instanceof Subgoal.Condition condition
        ? (RexNodes.hasTrait(condition.condition(), Overload.Trait.MAY_FAIL) ? 2 : 1)
        : 4;
  }

  private boolean isUsedElsewhere(Subgoal goal) {
    int variable =
        goal instanceof Subgoal.Equality equality
            ? equality.variable()
            : goal instanceof Subgoal.Aggregate aggregate
                ? aggregate.variable()
                : ((Subgoal.Unnest) goal).variable();
    return isMentioned(variable, goal);
  }

  private boolean isMentioned(int variable, @Nullable Subgoal except) {
    for (Subgoal other : pending) {
      if (other.mentions(variable) && !other.equals(except)) {
        return true;
      }
    }
    return false;
  }

  private boolean isNeeded(int variable) {
    return outputs.get(variable) || isMentioned(variable, null);
  }

  private void place(Subgoal goal) {
    if (goal instanceof Subgoal.Condition condition) {
      add(new StepPlan.Filter(scope(), condition.condition()));
    } else if (goal instanceof Subgoal.Exists exists) {
      add(
          new StepPlan.Exists(
              scope(), planExistenceTest(context, bound, exists.goals()), exists.positive()));
    } else if (goal instanceof Subgoal.Unnest unnest) {
      int register = freshRegister(unnest.variable());
      context.hasLoops = true;
      add(new StepPlan.Unnest(scope(), register, unnest));
      bound.setMayBeNull(register, true);
      unify(unnest.variable(), register, true);
    } else if (goal instanceof Subgoal.Equality equality) {
      equate(equality);
    } else if (goal instanceof Subgoal.Aggregate aggregate) {
      int register = freshRegister(aggregate.variable());
      AggregateFunction function = requireNonNull(aggregate.node().function());
      List<StepPlan> inner =
          planOutput(
              context,
              bound.copy(),
              aggregate.goals(),
              new int[] {aggregate.value()},
              function.isLattice(),
              EncodedRowSink.Extremum.of(function, 0));
      add(new StepPlan.Aggregate(scope(), register, aggregate, inner));
      bound.setMayBeNull(register, true);
      unify(aggregate.variable(), register, true);
    }
  }

  private void equate(Subgoal.Equality equality) {
    int variable = equality.variable();
    if (equality.value() instanceof RexInputRef other) {
      boolean forward = bound.has(other.getIndex());
      int register = bound.register(forward ? other.getIndex() : variable);
      unify(forward ? variable : other.getIndex(), register, equality.nullsMatch());
      return;
    }
    int register = freshRegister(variable);
    if (ExpressionCompiler.isConstantOrParameter(equality.value())) {
      boolean isNull = context.joinContext.execution().valueOf(equality.value()) == null;
      context.constants.add(new JoinPlan.Constant(register, equality.value()));
      bound.setMayBeNull(register, isNull);
      if (!isNull && equality.value() instanceof RexDynamicParam) {
        context.assumptions.add(new Assumption.NotNull(equality.value()));
      }
    } else {
      add(new StepPlan.Assign(scope(), register, equality.value()));
      bound.setMayBeNull(register, true);
    }
    unify(variable, register, equality.nullsMatch());
  }

  private int freshRegister(int variable) {
    return bound.has(variable) ? context.spareRegister() : variable;
  }

  /**
   * Equates a variable with a register. An unbound variable shares the register, and a bound one is
   * compared with it.
   */
  private void unify(int variable, int register, boolean nullsMatch) {
    if (!nullsMatch && bound.mayBeNull(register)) {
      add(new StepPlan.NotNull(register));
      bound.setMayBeNull(register, false);
    }
    if (!bound.has(variable)) {
      bound.put(variable, register);
    } else if (bound.register(variable) != register) {
      add(new StepPlan.EqualCodes(bound.register(variable), register));
    }
  }

  private StepPlan.Scope scope() {
    return new StepPlan.Scope(bound.copy(), List.copyOf(pending));
  }

  private void add(StepPlan step) {
    chain.add(step);
  }
}
