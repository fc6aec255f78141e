package org.hornbridge.engine.memory.join;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.apache.calcite.util.ImmutableBitSet;
import org.hornbridge.algebra.RelationScan;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.engine.memory.store.DistinctProjection;
import org.hornbridge.engine.memory.store.MemoryTable;
import org.hornbridge.engine.memory.store.RowSet;
import org.hornbridge.engine.memory.store.Selection;
import org.jspecify.annotations.Nullable;

/**
 * Evaluates one body into one sink, round after round. It builds the loop nest, runs it on one
 * thread or several, and plans it again when its tables have grown.
 */
public final class JoinPipeline implements AutoCloseable {
  static final int GROWTH_BEFORE_REPLANNING = 4;

  /**
   * An outermost loop shorter than this is never run in parallel, or even timed, which keeps a
   * small round cheap.
   */
  private static final int MIN_PARALLEL_ROWS = 64;

  /**
   * A delta of this many rows, each of which costs more than {@code COSTLY_PROBES_PER_ROW}, is
   * materialised and gets a plan of its own.
   */
  private static final int LARGE_DELTA = 1024;

  private static final int COSTLY_PROBES_PER_ROW = 24;

  static final int SMALL_TABLE = 255;

  private static final int MAX_ORDERS_SAMPLED = 4;

  private final JoinBody body;
  private final JoinContext joinContext;
  private final EncodedRowSink sink;
  private final List<MemoryTable> inputs = new ArrayList<>();
  private @Nullable MemoryTable delta;
  private @Nullable DeltaFilter deltaFilter;
  private boolean allowsComputedKeys = true;
  private final boolean prefetchesKeys;
  private JoinStep first = JoinStep.FOUND;
  private @Nullable JoinPlan plan;
  private boolean isNewPlan;
  private boolean isSampled;
  private boolean isParallel;
  private final @Nullable BatchingSink batches;
  private @Nullable ParallelScan parallelScan;
  private JoinStep[] steps = {};
  private Selection[] selections = {};
  private DistinctProjection[] projections = {};
  private BooleanSupplier[] assumptions = {() -> false};

  private final ParallelScan.SpeedupHistory history;
  private final JoinSampler sampler;

  public JoinPipeline(JoinBody body, JoinContext joinContext, EncodedRowSink sink) {
    this(body, joinContext, sink, new ParallelScan.SpeedupHistory(), new JoinSampler());
  }

  private JoinPipeline(
      JoinBody body,
      JoinContext joinContext,
      EncodedRowSink sink,
      ParallelScan.SpeedupHistory history,
      JoinSampler sampler) {
    this.sampler = sampler;
    this.history = history;
    this.body = body;
    this.joinContext = joinContext;
    this.sink = sink;
    RowSet set = sink.set();
    this.batches = set == null ? null : new BatchingSink(set);
    this.prefetchesKeys =
        !body.needsOneThread() && KeyPrefetcher.isUseful(body.goals(), joinContext);
    for (Subgoal goal : body.goals()) {
      if (goal instanceof Subgoal.Atom atom) {
        JoinContext.Source source = joinContext.source(atom.source());
        if (atom.part() == RelationScan.Part.DELTA) {
          delta = source.delta();
          deltaFilter =
              new DeltaFilter(delta, SelectionPushdown.pattern(atom, body.goals(), joinContext));
        } else if (source.lookups() == null) {
          inputs.add(source.total());
        }
      }
    }
  }

  /** Runs the body once. Returns false if it was skipped because an input is empty. */
  public boolean run() {
    if (deltaFilter != null && !deltaFilter.hasMatch()) {
      return false;
    }
    for (int i = 0; i < inputs.size(); i++) {
      if (inputs.get(i).visible() == 0) {
        return false;
      }
    }
    for (boolean more = prefetchesKeys;
        more && KeyPrefetcher.isUseful(body.goals(), joinContext); ) {
      more =
          KeyPrefetcher.fetch(
              LoopNest.of(newPlan(body.goals()), joinContext, new DiscardingSink(sink)));
    }
    if (delta != null
        && inputs.size() > 1
        && delta.visible() - delta.deltaStart() >= LARGE_DELTA
        && JoinOrderPlanner.costPerDeltaRow(
                body.goals(), distinctOutputs(), joinContext, sampler.observed())
            > COSTLY_PROBES_PER_ROW) {
      try (MaterializedDelta copy = new MaterializedDelta(delta, joinContext);
          JoinPipeline replanned =
              new JoinPipeline(body.withDeltaFrom(copy), copy, sink, history, sampler)) {
        return replanned.run();
      }
    }
    prepare();
    if (isSampled) {
      checkJoinOrder();
    }
    RowSet set = sink.set();
    if (set != null && delta == null && first instanceof ScanStep scan && scan.copiesSet()) {
      set.expect(scan.to());
    }
    if (isParallel
        && first instanceof ScanStep scan
        && scan.to() - scan.from() >= MIN_PARALLEL_ROWS) {
      if (parallelScan == null) {
        parallelScan =
            new ParallelScan(
                scan,
                sink,
                body.outputs().length,
                joinContext,
                history,
                this::buildWorkerLoops,
                this::flush);
      }
      parallelScan.run();
    } else {
      first.run();
    }
    flush();
    return true;
  }

  private @Nullable ImmutableBitSet distinctOutputs() {
    return sink.ignoresDuplicates() ? ImmutableBitSet.of(body.outputs()) : null;
  }

  private void flush() {
    if (batches != null) {
      batches.flush();
    }
  }

  /** Plans the body again for as long as a sample shows a far better order. */
  private void checkJoinOrder() {
    long inputRows = 0;
    for (MemoryTable input : inputs) {
      inputRows += input.visible();
    }
    boolean isDue =
        sampler.isDue(
            first instanceof ScanStep scan ? scan.to() - scan.from() : 1, inputRows, isNewPlan);
    for (int i = 0; isDue && i < MAX_ORDERS_SAMPLED; i++) {
      LoopNest sample = LoopNest.copy(requireNonNull(plan), joinContext, new DiscardingSink(sink));
      isDue = sampler.findsBetterOrder(plan, sample, distinctOutputs(), inputRows);
      if (isDue) {
        plan();
        prepare();
      }
    }
    isNewPlan = false;
  }

  private void prepare() {
    try {
      open();
    } catch (DatalogException e) {
      if (!e.kind().isDataError()) {
        throw e;
      }
      // A computed key failed for a row that the body may never reach, so plan again without
      // computed keys.
      allowsComputedKeys = false;
      plan();
      open();
    }
  }

  private void open() {
    for (Selection selection : selections) {
      selection.update();
    }
    if (!assumptionsHold()) {
      plan();
    }
    for (DistinctProjection projection : projections) {
      projection.update();
    }
    for (JoinStep step : steps) {
      step.open();
    }
  }

  private boolean assumptionsHold() {
    for (BooleanSupplier assumption : assumptions) {
      if (!assumption.getAsBoolean()) {
        return false;
      }
    }
    return true;
  }

  private void plan() {
    close();
    JoinPlanCache.Key key =
        allowsComputedKeys && sampler.observed().isEmpty()
            ? JoinPlanCache.keyOf(body.goals(), joinContext, sink)
            : null;
    JoinPlan cached = key == null ? null : body.plans().get(key);
    if (cached != null) {
      assume(cached);
    }
    if (cached != null && assumptionsHold()) {
      selections = new Selection[0];
      build(cached);
      return;
    }
    SelectionPushdown pushdown = new SelectionPushdown(joinContext);
    JoinPlan planned = newPlan(pushdown.apply(body.goals()));
    selections = pushdown.selections().toArray(new Selection[0]);
    // A plan that has read a whole table must not take the place of one that looks keys up.
    if (key != null && key.equals(JoinPlanCache.keyOf(body.goals(), joinContext, sink))) {
      body.plans().put(key, planned);
    }
    assume(planned);
    build(planned);
  }

  private JoinPlan newPlan(List<Subgoal> goals) {
    return LoopNestPlanner.plan(
        new LoopNestPlanner.Context(
            joinContext, sampler.observed(), body.variableCount(), allowsComputedKeys),
        goals,
        body.outputs(),
        sink);
  }

  private void assume(JoinPlan chosen) {
    assumptions = new BooleanSupplier[inputs.size() + chosen.assumptions().size()];
    for (int i = 0; i < inputs.size(); i++) {
      MemoryTable input = inputs.get(i);
      // With one input there is no order to choose, and little else until it is large.
      long limit =
          GROWTH_BEFORE_REPLANNING
              * (Math.max(input.visible(), inputs.size() > 1 ? 0 : SMALL_TABLE) + 4L);
      assumptions[i] = () -> input.visible() < limit;
    }
    for (int i = 0; i < chosen.assumptions().size(); i++) {
      assumptions[inputs.size() + i] = chosen.assumptions().get(i).bind(joinContext);
    }
  }

  private void build(JoinPlan chosen) {
    LoopNest loops = LoopNest.of(chosen, joinContext, batches == null ? sink : batches);
    plan = chosen;
    first = loops.first();
    isNewPlan = true;
    isSampled =
        inputs.size() + (delta == null ? 0 : 1) > 2
            && !body.needsOneThread()
            && loops.steps.stream().noneMatch(BackendLookupStep.class::isInstance);
    loops.steps.removeIf(
        step ->
            !(step instanceof IndexProbeStep
                || step instanceof RangeProbeStep
                || step instanceof IntersectionStep));
    steps = loops.steps.toArray(new JoinStep[0]);
    projections = loops.projections.toArray(new DistinctProjection[0]);
    // Without a join, the only work is the sink's own, which gains nothing from threads.
    boolean worthParallelising = joinContext.execution().threads() > 1 && steps.length > 0;
    isParallel = worthParallelising && !chosen.needsOneThread() && !body.needsOneThread();
  }

  private ScanStep buildWorkerLoops(WorkerBuffer buffer) {
    LoopNest loops = LoopNest.copy(requireNonNull(plan), joinContext, buffer);
    loops.open();
    return (ScanStep) loops.first();
  }

  /** Frees the memory that parallel runs held. */
  @Override
  public void close() {
    if (parallelScan != null) {
      parallelScan.free();
      parallelScan = null;
    }
  }
}
