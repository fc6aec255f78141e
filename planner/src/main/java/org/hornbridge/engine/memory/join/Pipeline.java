package org.hornbridge.engine.memory.join;

import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import org.apache.calcite.util.ImmutableBitSet;
import org.hornbridge.algebra.RelationScan;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.engine.memory.store.Table;
import org.jspecify.annotations.Nullable;

/**
 * Runs one body into one sink, round after round, and plans it again when its tables have grown.
 */
public final class Pipeline {
  private static final int GROWTH_BEFORE_REPLANNING = 4;

  private final Body body;
  private final Sources sources;
  private final Sink sink;
  private final List<Table> inputs = new ArrayList<>();
  private @Nullable Table delta;
  private boolean computedKeys = true;
  private Step first = Step.FOUND;
  private Step[] steps = {};
  private BooleanSupplier[] assumptions = {() -> false};

  public Pipeline(Body body, Sources sources, Sink sink) {
    this.body = body;
    this.sources = sources;
    this.sink = sink;
    for (Goal goal : body.goals()) {
      if (goal instanceof Goal.Match match) {
        Sources.Source source = sources.source(match.source());
        if (match.part() == RelationScan.Part.DELTA) {
          delta = source.delta();
        } else if (source.lookups() == null) {
          inputs.add(source.total());
        }
      }
    }
  }

  /** Tells whether there was anything to join. */
  public boolean run() {
    if (delta != null && delta.settled() == delta.visible()) {
      return false;
    }
    for (Table input : inputs) {
      if (input.visible() == 0) {
        return false;
      }
    }
    try {
      open();
    } catch (DatalogException e) {
      if (!e.fault().isAboutData()) {
        throw e;
      }
      // A computed key failed for a row that the body may never reach, so do without such keys.
      computedKeys = false;
      plan();
      open();
    }
    first.run();
    return true;
  }

  private void open() {
    for (BooleanSupplier assumption : assumptions) {
      if (!assumption.getAsBoolean()) {
        plan();
        break;
      }
    }
    for (Step step : steps) {
      step.open();
    }
  }

  private void plan() {
    int variables = body.variableCount();
    Frame frame = new Frame(new int[2 * variables + goalCount(body.goals())], sources);
    Loops.Context context = new Loops.Context(frame, variables, computedKeys);
    int[] outputs = body.outputs();
    first =
        new Loops(
                context,
                new Bound(variables),
                body.goals(),
                ImmutableBitSet.of(outputs),
                sink.ignoresRepeats())
            .build(
                bound ->
                    new Step.Emit(
                        frame.registers,
                        sink,
                        IntStream.of(outputs).map(bound::register).toArray()));
    if (inputs.size() > 1) {
      for (Table input : inputs) {
        long limit = GROWTH_BEFORE_REPLANNING * (input.visible() + 4L);
        context.assumptions.add(() -> input.visible() < limit);
      }
    }
    steps = context.steps.stream().filter(Probe.class::isInstance).toArray(Step[]::new);
    assumptions = context.assumptions.toArray(BooleanSupplier[]::new);
  }

  private static int goalCount(List<Goal> goals) {
    return goals.stream()
        .mapToInt(
            g ->
                g instanceof Goal.Exists e
                    ? goalCount(e.goals())
                    : g instanceof Goal.Fold f ? 1 + goalCount(f.goals()) : 1)
        .sum();
  }
}
