package org.hornbridge.engine.memory.join;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import org.apache.calcite.util.ImmutableBitSet;
import org.hornbridge.algebra.RelationScan;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.engine.memory.store.MemoryTable;
import org.jspecify.annotations.Nullable;

/**
 * Evaluates one body into one sink, round after round. It builds the loop nest, runs it on one
 * thread or several, and plans it again when its tables have grown.
 */
public final class JoinPipeline implements AutoCloseable {
  private static final int GROWTH_BEFORE_REPLANNING = 4;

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

  private static final int SMALL_TABLE = 255;
  private static final int MAX_CACHED_ORDERS = 32;

  private final JoinBody body;
  private final JoinContext joinContext;
  private final EncodedRowSink sink;
  private final List<MemoryTable> inputs = new ArrayList<>();
  private @Nullable MemoryTable delta;
  private boolean allowsComputedKeys = true;
  private final boolean prefetchesKeys;
  private JoinStep first = JoinStep.FOUND;
  private LoopNestBuilder.@Nullable Context parallelContext;
  private @Nullable ParallelScan parallelScan;
  private JoinStep[] steps = {};
  private BooleanSupplier[] assumptions = {() -> false};

  private final ParallelScan.SpeedupHistory history;

  public JoinPipeline(JoinBody body, JoinContext joinContext, EncodedRowSink sink) {
    this(body, joinContext, sink, new ParallelScan.SpeedupHistory());
  }

  private JoinPipeline(
      JoinBody body,
      JoinContext joinContext,
      EncodedRowSink sink,
      ParallelScan.SpeedupHistory history) {
    this.history = history;
    this.body = body;
    this.joinContext = joinContext;
    this.sink = sink;
    this.prefetchesKeys = !body.needsOneThread() && prefersBatches(body.goals());
    for (Subgoal goal : body.goals()) {
      if (goal instanceof Subgoal.Atom atom) {
        JoinContext.Source source = joinContext.source(atom.source());
        if (atom.part() == RelationScan.Part.DELTA) {
          delta = source.delta();
        } else if (source.lookups() == null) {
          inputs.add(source.total());
        }
      }
    }
  }

  /** Runs the body once. Returns false if it was skipped because an input is empty. */
  public boolean run() {
    if (delta != null && delta.deltaStart() == delta.visible()) {
      return false;
    }
    for (int i = 0; i < inputs.size(); i++) {
      if (inputs.get(i).visible() == 0) {
        return false;
      }
    }
    if (prefetchesKeys) {
      prefetchKeys();
    }
    if (delta != null
        && inputs.size() > 1
        && delta.visible() - delta.deltaStart() >= LARGE_DELTA
        && JoinOrderPlanner.costPerDeltaRow(body.goals(), joinContext) > COSTLY_PROBES_PER_ROW) {
      try (MaterializedDelta copy = new MaterializedDelta(delta, joinContext);
          JoinPipeline replanned =
              new JoinPipeline(body.withDeltaFrom(copy), copy, sink, history)) {
        return replanned.run();
      }
    }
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
    LoopNestBuilder.Context template = parallelContext;
    if (template != null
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
                buffer -> buildWorkerLoops(template, buffer));
      }
      parallelScan.run();
    } else {
      first.run();
    }
    return true;
  }

  private boolean prefersBatches(List<Subgoal> goals) {
    for (Subgoal goal : goals) {
      JoinContext.Lookups lookups =
          goal instanceof Subgoal.Atom atom ? joinContext.source(atom.source()).lookups() : null;
      if ((lookups != null && lookups.prefersBatches())
          || (goal instanceof Subgoal.Exists exists && prefersBatches(exists.goals()))
          || (goal instanceof Subgoal.Aggregate aggregate && prefersBatches(aggregate.goals()))) {
        return true;
      }
    }
    return false;
  }

  /**
   * Runs the loops and discards their rows, to learn which keys they will look up over the network,
   * and fetches those in batches.
   */
  private void prefetchKeys() {
    for (boolean further = true; further && prefersBatches(body.goals()); ) {
      LoopNestBuilder.Context context = newContext();
      JoinStep loops = build(context, (values, positions) -> {});
      List<BackendLookupStep> lookups =
          context.steps.stream()
              .filter(BackendLookupStep.class::isInstance)
              .map(BackendLookupStep.class::cast)
              .toList();
      if (lookups.isEmpty()) {
        return;
      }
      lookups.forEach(BackendLookupStep::startPrefetch);
      try {
        context.steps.forEach(JoinStep::open);
        loops.run();
      } catch (DatalogException e) {
        // With rows missing, this pass may reach an error that the real run will not.
        if (!e.kind().isDataError()) {
          throw e;
        }
      }
      further = false;
      for (BackendLookupStep lookup : lookups) {
        further |= lookup.fetchDeferred() && lookups.size() > 1;
      }
    }
  }

  private void open() {
    for (BooleanSupplier assumption : assumptions) {
      if (!assumption.getAsBoolean()) {
        plan();
        break;
      }
    }
    for (JoinStep step : steps) {
      step.open();
    }
  }

  private void plan() {
    close();
    LoopNestBuilder.Context context = newContext();
    List<Integer> sizes = new ArrayList<>();
    boolean small = addSizes(body.goals(), sizes);
    Map<ImmutableBitSet, List<Subgoal.Atom>> known =
        small ? body.joinOrderCache().get(sizes) : null;
    if (known != null) {
      context.orders.putAll(known);
    }
    first = build(context, sink);
    if (small && known == null && body.joinOrderCache().size() < MAX_CACHED_ORDERS) {
      body.joinOrderCache().put(sizes, Map.copyOf(context.orders));
    }
    for (int i = 0; inputs.size() > 1 && i < inputs.size(); i++) {
      MemoryTable input = inputs.get(i);
      long limit = GROWTH_BEFORE_REPLANNING * (input.visible() + 4L);
      context.assumptions.add(() -> input.visible() < limit);
    }
    context.steps.removeIf(
        step -> !(step instanceof IndexProbeStep || step instanceof IntersectionStep));
    steps = context.steps.toArray(new JoinStep[0]);
    assumptions = context.assumptions.toArray(new BooleanSupplier[0]);
    // Without a join, the only work is the sink's own, which gains nothing from threads.
    boolean worthParallelising = joinContext.execution().threads() > 1 && steps.length > 0;
    parallelContext =
        worthParallelising && !context.singleThreaded && !body.needsOneThread() ? context : null;
  }

  /**
   * Appends the rough size of each table, and returns whether every table is small or is searched
   * in the backend.
   */
  private boolean addSizes(List<Subgoal> goals, List<Integer> sizes) {
    boolean small = true;
    for (Subgoal goal : goals) {
      if (goal instanceof Subgoal.Atom atom) {
        JoinContext.Source source = joinContext.source(atom.source());
        JoinContext.Lookups lookups = source.lookups();
        small &= lookups != null || source.total().visible() <= SMALL_TABLE;
        sizes.add(
            lookups != null
                ? -Long.numberOfLeadingZeros(lookups.estimatedRows())
                : Integer.numberOfLeadingZeros(source.total().visible()) / 2);
      } else if (goal instanceof Subgoal.Exists exists) {
        small &= addSizes(exists.goals(), sizes);
      } else if (goal instanceof Subgoal.Aggregate aggregate) {
        small &= addSizes(aggregate.goals(), sizes);
      }
    }
    return small;
  }

  private ScanStep buildWorkerLoops(LoopNestBuilder.Context template, WorkerBuffer buffer) {
    LoopNestBuilder.Context context = newContext();
    context.isWorker = true;
    context.orders.putAll(template.orders);
    JoinStep loops = build(context, buffer);
    context.steps.forEach(JoinStep::open);
    return (ScanStep) loops;
  }

  private LoopNestBuilder.Context newContext() {
    int variables = body.variableCount();
    return new LoopNestBuilder.Context(
        new RegisterFrame(
            new int[2 * variables + goalCount(body.goals()) + RegisterFrame.PADDING], joinContext),
        variables,
        allowsComputedKeys);
  }

  private JoinStep build(LoopNestBuilder.Context context, EncodedRowSink end) {
    int[] outputs = body.outputs();
    return new LoopNestBuilder(
            context,
            new RegisterBindings(body.variableCount()),
            body.goals(),
            ImmutableBitSet.of(outputs),
            sink.ignoresDuplicates())
        .build(
            bound -> {
              int[] positions = new int[outputs.length];
              Arrays.setAll(positions, i -> bound.register(outputs[i]));
              return new JoinStep.Emit(context.frame.registers, end, positions);
            });
  }

  private static int goalCount(List<Subgoal> goals) {
    int count = 0;
    for (Subgoal goal : goals) {
      count +=
          1
              + (goal instanceof Subgoal.Exists exists
                  ? goalCount(exists.goals())
                  : goal instanceof Subgoal.Aggregate aggregate ? goalCount(aggregate.goals()) : 0);
    }
    return count;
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
