package org.hornbridge.engine.memory.join;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import org.apache.calcite.util.ImmutableBitSet;
import org.hornbridge.algebra.RelationScan;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.engine.memory.store.Table;
import org.jspecify.annotations.Nullable;

/**
 * Runs one body into one sink, round after round, and plans it again when its tables have grown.
 */
public final class Pipeline implements AutoCloseable {
  private static final int GROWTH_BEFORE_REPLANNING = 4;

  /** An outermost loop shorter than this is not even timed, which keeps a small round cheap. */
  private static final int FEWEST_SHARED = 64;

  /**
   * A delta of this many rows, each of which costs this many probes, is worth a plan of its own.
   */
  private static final int LARGE_DELTA = 1024;

  private static final int COSTLY = 24;

  private static final int SMALL_TABLE = 255;
  private static final int MOST_REMEMBERED = 32;

  private final Body body;
  private final Sources sources;
  private final Sink sink;
  private final List<Table> inputs = new ArrayList<>();
  private @Nullable Table delta;
  private boolean computedKeys = true;
  private final boolean rehearses;
  private Step first = Step.FOUND;
  private Loops.@Nullable Context shareable;
  private @Nullable Team team;
  private Step[] steps = {};
  private BooleanSupplier[] assumptions = {() -> false};

  private final Team.Experience experience;

  public Pipeline(Body body, Sources sources, Sink sink) {
    this(body, sources, sink, new Team.Experience());
  }

  private Pipeline(Body body, Sources sources, Sink sink, Team.Experience experience) {
    this.experience = experience;
    this.body = body;
    this.sources = sources;
    this.sink = sink;
    this.rehearses = !body.needsOneThread() && wantsBatches(body.goals());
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
    for (int i = 0; i < inputs.size(); i++) {
      if (inputs.get(i).visible() == 0) {
        return false;
      }
    }
    if (rehearses) {
      rehearse();
    }
    if (delta != null
        && inputs.size() > 1
        && delta.visible() - delta.settled() >= LARGE_DELTA
        && JoinOrder.costPerDeltaRow(body.goals(), sources) > COSTLY) {
      try (DeltaCopy copy = new DeltaCopy(delta, sources);
          Pipeline free = new Pipeline(body.withDeltaFrom(copy), copy, sink, experience)) {
        return free.run();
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
    Loops.Context model = shareable;
    if (model != null && first instanceof Scan scan && scan.to() - scan.from() >= FEWEST_SHARED) {
      if (team == null) {
        team =
            new Team(
                scan,
                sink,
                body.outputs().length,
                sources,
                experience,
                lane -> buildLane(model, lane));
      }
      team.run();
    } else {
      first.run();
    }
    return true;
  }

  private boolean wantsBatches(List<Goal> goals) {
    for (Goal goal : goals) {
      Sources.Lookups lookups =
          goal instanceof Goal.Match match ? sources.source(match.source()).lookups() : null;
      if ((lookups != null && lookups.prefersBatches())
          || (goal instanceof Goal.Exists exists && wantsBatches(exists.goals()))
          || (goal instanceof Goal.Fold fold && wantsBatches(fold.goals()))) {
        return true;
      }
    }
    return false;
  }

  /**
   * Runs the loops without keeping their rows, to learn which keys they will look up across a
   * network, and fetches those together.
   */
  private void rehearse() {
    for (boolean further = true; further && wantsBatches(body.goals()); ) {
      Loops.Context context = newContext();
      Step loops = build(context, (values, positions) -> {});
      List<Lookup> lookups =
          context.steps.stream().filter(Lookup.class::isInstance).map(Lookup.class::cast).toList();
      if (lookups.isEmpty()) {
        return;
      }
      lookups.forEach(Lookup::defer);
      try {
        context.steps.forEach(Step::open);
        loops.run();
      } catch (DatalogException e) {
        // With rows missing, it may have got where the real run will not.
        if (!e.fault().isAboutData()) {
          throw e;
        }
      }
      further = false;
      for (Lookup lookup : lookups) {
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
    for (Step step : steps) {
      step.open();
    }
  }

  private void plan() {
    close();
    Loops.Context context = newContext();
    List<Integer> sizes = new ArrayList<>();
    boolean small = addSizes(body.goals(), sizes);
    Map<ImmutableBitSet, List<Goal.Match>> known = small ? body.smallOrders().get(sizes) : null;
    if (known != null) {
      context.orders.putAll(known);
    }
    first = build(context, sink);
    if (small && known == null && body.smallOrders().size() < MOST_REMEMBERED) {
      body.smallOrders().put(sizes, Map.copyOf(context.orders));
    }
    for (int i = 0; inputs.size() > 1 && i < inputs.size(); i++) {
      Table input = inputs.get(i);
      long limit = GROWTH_BEFORE_REPLANNING * (input.visible() + 4L);
      context.assumptions.add(() -> input.visible() < limit);
    }
    context.steps.removeIf(step -> !(step instanceof Probe || step instanceof Intersection));
    steps = context.steps.toArray(new Step[0]);
    assumptions = context.assumptions.toArray(new BooleanSupplier[0]);
    // Without a join, there is nothing to share but the sink's own work.
    boolean worthSharing = sources.execution().threads() > 1 && steps.length > 0;
    shareable = worthSharing && !context.alone && !body.needsOneThread() ? context : null;
  }

  /** Tells whether every table is small, or else is searched in the backend. */
  private boolean addSizes(List<Goal> goals, List<Integer> sizes) {
    boolean small = true;
    for (Goal goal : goals) {
      if (goal instanceof Goal.Match match) {
        Sources.Source source = sources.source(match.source());
        Sources.Lookups lookups = source.lookups();
        small &= lookups != null || source.total().visible() <= SMALL_TABLE;
        sizes.add(
            lookups != null
                ? -Long.numberOfLeadingZeros(lookups.estimate())
                : Integer.numberOfLeadingZeros(source.total().visible()) / 2);
      } else if (goal instanceof Goal.Exists exists) {
        small &= addSizes(exists.goals(), sizes);
      } else if (goal instanceof Goal.Fold fold) {
        small &= addSizes(fold.goals(), sizes);
      }
    }
    return small;
  }

  private Scan buildLane(Loops.Context model, Lane lane) {
    Loops.Context context = newContext();
    context.isLane = true;
    context.orders.putAll(model.orders);
    Step loops = build(context, lane);
    context.steps.forEach(Step::open);
    return (Scan) loops;
  }

  private Loops.Context newContext() {
    int variables = body.variableCount();
    return new Loops.Context(
        new Frame(new int[2 * variables + goalCount(body.goals()) + Frame.PADDING], sources),
        variables,
        computedKeys);
  }

  private Step build(Loops.Context context, Sink end) {
    int[] outputs = body.outputs();
    return new Loops(
            context,
            new Bound(body.variableCount()),
            body.goals(),
            ImmutableBitSet.of(outputs),
            sink.ignoresRepeats())
        .build(
            bound -> {
              int[] positions = new int[outputs.length];
              Arrays.setAll(positions, i -> bound.register(outputs[i]));
              return new Step.Emit(context.frame.registers, end, positions);
            });
  }

  private static int goalCount(List<Goal> goals) {
    int count = 0;
    for (Goal goal : goals) {
      count +=
          1
              + (goal instanceof Goal.Exists exists
                  ? goalCount(exists.goals())
                  : goal instanceof Goal.Fold fold ? goalCount(fold.goals()) : 0);
    }
    return count;
  }

  /** Frees what its threads held. */
  @Override
  public void close() {
    if (team != null) {
      team.free();
      team = null;
    }
  }
}
