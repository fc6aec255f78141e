package org.hornbridge.engine.memory.join;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import org.apache.calcite.util.ImmutableBitSet;
import org.hornbridge.engine.memory.store.DistinctProjection;
import org.jspecify.annotations.Nullable;

/**
 * One copy of the loops of a {@link JoinPlan}, over the tables of one execution, for one thread.
 */
final class LoopNest {
  final RegisterFrame frame;

  /** Every step, the inner loops' included. */
  final List<JoinStep> steps = new ArrayList<>();

  /** The projections that the loops read, to be updated before each round. */
  final List<DistinctProjection> projections = new ArrayList<>();

  /** The step that searches each atom, by {@link JoinOrderPlanner#accessPattern}. */
  final Map<ImmutableBitSet, ProbeStep> probes = new HashMap<>();

  /** The markers of range probes whose loops are still being made, the innermost last. */
  final Deque<RangeProbeStep.MatchMarker> markers = new ArrayDeque<>(0);

  @Nullable ScanStep outermostScan;

  private final boolean rethrows;
  private final JoinStep first;

  private LoopNest(
      JoinPlan plan, int[] known, JoinContext context, EncodedRowSink sink, boolean rethrows) {
    this.frame =
        new RegisterFrame(
            Arrays.copyOf(known, plan.registerCount() + RegisterFrame.PADDING), context);
    this.rethrows = rethrows;
    for (JoinPlan.Constant constant : plan.constants()) {
      frame.registers[constant.register()] =
          context.dictionary().encode(context.execution().valueOf(constant.value()));
    }
    this.first = chain(plan.steps(), sink);
  }

  static LoopNest of(JoinPlan plan, JoinContext context, EncodedRowSink sink) {
    return new LoopNest(plan, new int[0], context, sink, false);
  }

  /**
   * A copy for a worker or a sample, which throws at every failure. The main copy runs those rows
   * again, and finds out whether the failure matters.
   */
  static LoopNest copy(JoinPlan plan, JoinContext context, EncodedRowSink sink) {
    return new LoopNest(plan, new int[0], context, sink, true);
  }

  JoinStep first() {
    return first;
  }

  int[] registers() {
    return frame.registers;
  }

  /** Prepares every step for a round. */
  void open() {
    steps.forEach(JoinStep::open);
  }

  /** Makes some steps, each of which runs the next, and returns the first. */
  JoinStep chain(List<StepPlan> planned, EncodedRowSink sink) {
    JoinStep head = planned.get(0).create(this, sink);
    JoinStep last = head;
    for (int i = 1; i < planned.size(); i++) {
      steps.add(last);
      last.next = planned.get(i).create(this, sink);
      last = last.next;
    }
    return head;
  }

  ProbeStep probe(ImmutableBitSet pattern, ProbeStep step) {
    probes.put(pattern, step);
    if (outermostScan != null) {
      outermostScan.offerPrefetch(step);
    }
    return step;
  }

  ExpressionCompiler compiler(RegisterBindings bound) {
    return new ExpressionCompiler(frame.joinContext, frame.registers, bound::register);
  }

  /**
   * A test of whether the subgoals after a step have a match, to be run if the step fails. It
   * leaves out those that depend on the failed step's result.
   */
  BooleanSupplier restHasMatch(StepPlan.Scope scope) {
    return () -> rethrows || scope.rest().isEmpty() || hasMatch(scope);
  }

  private boolean hasMatch(StepPlan.Scope scope) {
    JoinContext context = frame.joinContext;
    JoinPlan plan = LoopNestPlanner.existenceTest(scope, frame.registers.length, context);
    // These loops may assign the registers differently, so they get a copy.
    LoopNest test = new LoopNest(plan, frame.registers, context, (values, positions) -> {}, false);
    test.open();
    context.poll();
    return test.first.run();
  }
}
