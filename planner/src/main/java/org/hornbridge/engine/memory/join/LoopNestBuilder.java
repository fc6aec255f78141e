package org.hornbridge.engine.memory.join;

import com.google.common.collect.Lists;
import com.google.common.primitives.Ints;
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
import org.hornbridge.engine.memory.store.DistinctProjection;
import org.hornbridge.engine.memory.store.ValueCodes;
import org.hornbridge.function.Overload;
import org.jspecify.annotations.Nullable;

/**
 * Builds the loop nest for some subgoals. Atoms become loops in join order, and every other subgoal
 * is placed as soon as its variables are bound and it is needed.
 */
final class LoopNestBuilder {
  /** What all the loops of one body share while they are built. */
  static final class Context {
    private static final int MIN_INNER_RUNS = 256;

    final RegisterFrame frame;
    final JoinPlan plan;
    final boolean allowsComputedKeys;

    /** Every step that was built, to be opened before each round. */
    final List<JoinStep> steps = new ArrayList<>();

    /**
     * The conditions under which the loops remain valid. If one fails, the body is planned again.
     */
    final List<BooleanSupplier> assumptions = new ArrayList<>();

    /** The projections that the loops read, to be updated before each round. */
    final List<DistinctProjection> projections = new ArrayList<>();

    /** The step that searches each atom, by {@link JoinOrderPlanner#accessPattern}. */
    final Map<ImmutableBitSet, ProbeStep> probes = new HashMap<>();

    /** Whether the loops must run on one thread. */
    boolean singleThreaded;

    /**
     * Whether the loops are a worker's copy. A worker rethrows every failure, and the calling
     * thread runs the chunk again to see whether it is real.
     */
    boolean isWorker;

    private boolean hasLoops;
    private @Nullable ScanStep outermostScan;
    private int nextSpareRegister;

    /**
     * Each variable has a register of its own, and {@code nextSpareRegister} is the first of the
     * rest.
     */
    Context(RegisterFrame frame, JoinPlan plan, int nextSpareRegister, boolean allowsComputedKeys) {
      this.plan = plan;
      this.frame = frame;
      this.nextSpareRegister = nextSpareRegister;
      this.allowsComputedKeys = allowsComputedKeys;
    }

    /**
     * How often loops that are built now will run. Those inside other loops are taken to run once
     * for each outermost row.
     */
    private double expectedRuns() {
      return !hasLoops
          ? 1
          : Math.max(MIN_INNER_RUNS, outermostScan == null ? 0 : outermostScan.to());
    }

    int spareRegister() {
      return nextSpareRegister++;
    }
  }

  private final Context context;
  private final int[] registers;
  private final RegisterBindings bound;
  private final List<Subgoal> pending;
  private final ImmutableBitSet outputs;
  private final boolean ignoresDuplicates;
  private final List<JoinStep> chain = new ArrayList<>();
  private RangeProbeStep.@Nullable MatchMarker marker;

  /** The output of which the sink keeps only the least or greatest value, or -1. */
  private int extremeVariable = -1;

  private boolean wantsGreatest;

  private LoopNestBuilder(
      Context context,
      RegisterBindings bound,
      List<Subgoal> goals,
      ImmutableBitSet outputs,
      boolean ignoresDuplicates) {
    this.context = context;
    this.registers = context.frame.registers;
    this.bound = bound;
    this.pending = new ArrayList<>(goals);
    this.outputs = outputs;
    this.ignoresDuplicates = ignoresDuplicates;
  }

  /** Returns the first step of loops that send the variables {@code outputs} to a sink. */
  static JoinStep into(
      EncodedRowSink sink,
      Context context,
      RegisterBindings bound,
      List<Subgoal> goals,
      int[] outputs) {
    LoopNestBuilder builder =
        new LoopNestBuilder(
            context, bound, goals, ImmutableBitSet.of(outputs), sink.ignoresDuplicates());
    EncodedRowSink.Extremum extremum = sink.extremum();
    if (extremum != null
        && Ints.indexOf(outputs, outputs[extremum.column()])
            == Ints.lastIndexOf(outputs, outputs[extremum.column()])) {
      builder.extremeVariable = outputs[extremum.column()];
      builder.wantsGreatest = extremum.isGreatest();
    }
    return builder.build(
        registers -> {
          int[] positions = new int[outputs.length];
          Arrays.setAll(positions, i -> registers.register(outputs[i]));
          return new JoinStep.Emit(context.frame.registers, sink, positions);
        });
  }

  /** Returns the first step of the loops. {@code last} creates the innermost step. */
  private JoinStep build(Function<RegisterBindings, JoinStep> last) {
    List<Subgoal.Atom> order =
        context.plan.orders.computeIfAbsent(
            JoinPlan.keyOf(pending),
            same ->
                new JoinOrderPlanner(
                        pending,
                        ignoresDuplicates ? outputs : null,
                        context.frame.joinContext,
                        context.plan.observed)
                    .order(bound.variables(), context.expectedRuns()));
    for (int i = 0; i < order.size(); i++) {
      placeReadySubgoals(false);
      if (i > 0 && ignoresDuplicates && !outputs.isEmpty() && bound.hasAll(outputs)) {
        // All the outputs are bound, so the remaining subgoals are only an existence test.
        add(new FallibleStep.Exists(registers, () -> true, buildExistenceTest(pending), true));
        pending.clear();
        break;
      }
      if (ignoresDuplicates && i + 1 < order.size() && intersect(order.get(i), order.get(i + 1))) {
        i++;
        continue;
      }
      read(order.get(i));
    }
    placeReadySubgoals(true);
    if (marker != null) {
      add(marker);
    }
    JoinStep first = last.apply(bound);
    for (JoinStep step : Lists.reverse(chain)) {
      step.next = first;
      first = step;
    }
    return first;
  }

  /**
   * Adds two atoms as one intersection step, if each has one bound column and their other columns
   * are equated.
   */
  private boolean intersect(Subgoal.Atom left, Subgoal.Atom right) {
    IntersectionStep.Side first =
        new AccessPathChooser(context, bound, left, pending).asIntersectionSide();
    IntersectionStep.Side second =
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
    add(new IntersectionStep(context.frame, first, second, variable));
    bound.put(variable, variable);
    bound.put(other, variable);
    bound.setMayBeNull(variable, first.table().statistics(1 - first.column()).hasNull());
    return true;
  }

  private void read(Subgoal.Atom atom) {
    pending.remove(atom);
    boolean isOutermost = !context.hasLoops;
    context.hasLoops = true;
    // Where all other outputs are fixed, the first match in sorted order is the extreme one.
    int preferred =
        extremeVariable >= 0
                && !bound.has(extremeVariable)
                && bound.hasAll(outputs.clear(extremeVariable))
            ? extremeVariable
            : -1;
    RangeBounds range =
        isOutermost
            ? null
            : RangeBounds.find(atom, pending, bound::has, context.allowsComputedKeys, preferred);
    ImmutableBitSet access = JoinOrderPlanner.accessPattern(atom, bound::has);

    List<JoinStep> steps =
        new AccessPathChooser(context, bound, atom, pending)
            .build(this::isNeeded, ignoresDuplicates, range, isOutermost);
    steps.forEach(this::add);
    if (steps.get(0) instanceof ProbeStep probe) {
      context.probes.put(access, probe);
      if (context.outermostScan != null) {
        context.outermostScan.offerPrefetch(probe);
      }
    } else if (isOutermost && steps.get(0) instanceof ScanStep scan) {
      context.outermostScan = scan;
    }
    if (steps.get(0) instanceof RangeProbeStep probe
        && range != null
        && range.isSortedBy(preferred)) {
      marker = new RangeProbeStep.MatchMarker(registers, wantsGreatest);
      probe.stopAt(marker);
    }
  }

  private JoinStep buildExistenceTest(List<Subgoal> goals) {
    return new LoopNestBuilder(context, bound.copy(), goals, ImmutableBitSet.of(), true)
        .build(b -> JoinStep.FOUND);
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
    ExpressionCompiler compiler =
        new ExpressionCompiler(context.frame.joinContext, registers, bound::register);
    if (goal instanceof Subgoal.Condition condition) {
      add(
          new FallibleStep.Filter(
              registers, restHasMatch(), compiler.compile(condition.condition())));
    } else if (goal instanceof Subgoal.Exists exists) {
      add(
          new FallibleStep.Exists(
              registers, restHasMatch(), buildExistenceTest(exists.goals()), exists.positive()));
    } else if (goal instanceof Subgoal.Unnest unnest) {
      int register = freshRegister(unnest.variable());
      context.hasLoops = true;
      add(
          new FallibleStep.Unnest(
              context.frame,
              restHasMatch(),
              register,
              compiler.compile(unnest.list()),
              unnest.distinct()));
      bound.setMayBeNull(register, true);
      unify(unnest.variable(), register, true);
    } else if (goal instanceof Subgoal.Equality equality) {
      equate(equality, compiler);
    } else if (goal instanceof Subgoal.Aggregate aggregate) {
      int register = freshRegister(aggregate.variable());
      AggregateStep aggregateStep =
          new AggregateStep(
              context.frame,
              restHasMatch(),
              aggregate.node(),
              aggregate.inputs().asList().stream().mapToInt(bound::register).toArray(),
              register);
      aggregateStep.setInnerLoops(
          into(
              aggregateStep,
              context,
              bound.copy(),
              aggregate.goals(),
              new int[] {aggregate.value()}));
      add(aggregateStep);
      bound.setMayBeNull(register, true);
      unify(aggregate.variable(), register, true);
    }
  }

  private void equate(Subgoal.Equality equality, ExpressionCompiler compiler) {
    int variable = equality.variable();
    if (equality.value() instanceof RexInputRef other) {
      boolean forward = bound.has(other.getIndex());
      int register = bound.register(forward ? other.getIndex() : variable);
      unify(forward ? variable : other.getIndex(), register, equality.nullsMatch());
      return;
    }
    int register = freshRegister(variable);
    CompiledExpression value = compiler.compile(equality.value());
    if (ExpressionCompiler.isConstantOrParameter(equality.value())) {
      registers[register] = value.code();
      bound.setMayBeNull(register, registers[register] == ValueCodes.NULL);
    } else {
      add(new FallibleStep.Assign(registers, restHasMatch(), register, value));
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
      add(new JoinStep.NotNull(registers, register));
      bound.setMayBeNull(register, false);
    }
    if (!bound.has(variable)) {
      bound.put(variable, register);
    } else if (bound.register(variable) != register) {
      add(new JoinStep.EqualCodes(registers, bound.register(variable), register));
    }
  }

  /**
   * A test of whether the pending subgoals have a match, to be run if a step fails. It leaves out
   * those that depend on the failed step's result.
   */
  private BooleanSupplier restHasMatch() {
    if (context.isWorker) {
      return () -> true;
    }
    RegisterBindings known = bound.copy();
    List<Subgoal> goals = List.copyOf(pending);
    return () -> {
      // Work on a copy of the registers, since these loops may assign them differently.
      RegisterFrame frame =
          new RegisterFrame(
              Arrays.copyOf(registers, 2 * registers.length), context.frame.joinContext);
      Context separate = new Context(frame, new JoinPlan(goals, Map.of()), registers.length, false);
      separate.hasLoops = true;
      JoinStep first =
          new LoopNestBuilder(separate, known.copy(), goals, ImmutableBitSet.of(), true)
              .build(b -> JoinStep.FOUND);
      separate.steps.forEach(JoinStep::open);
      frame.joinContext.poll();
      return first.run();
    };
  }

  private void add(JoinStep step) {
    chain.add(step);
    context.steps.add(step);
  }
}
