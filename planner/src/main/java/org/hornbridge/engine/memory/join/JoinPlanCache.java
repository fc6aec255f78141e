package org.hornbridge.engine.memory.join;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * The plans of one body over small tables and lookups, as in a point query. Planning such a join
 * takes longer than running it. Threads and executions share the cache.
 */
final class JoinPlanCache {
  private static final int MAX_PLANS = 32;

  private final Map<Key, JoinPlan> plans = new ConcurrentHashMap<>();

  /** What a plan depends on, apart from its {@link Assumption}s. */
  record Key(
      List<Integer> roughSizes,
      boolean ignoresDuplicates,
      EncodedRowSink.@Nullable Extremum extremum) {}

  /** Returns null unless every table is small or is searched in the backend. */
  static @Nullable Key keyOf(List<Subgoal> goals, JoinContext context, EncodedRowSink sink) {
    List<Integer> sizes = new ArrayList<>();
    return addSizes(goals, context, sizes)
        ? new Key(sizes, sink.ignoresDuplicates(), sink.extremum())
        : null;
  }

  @Nullable JoinPlan get(Key key) {
    return plans.get(key);
  }

  void put(Key key, JoinPlan plan) {
    if (plans.size() < MAX_PLANS || plans.containsKey(key)) {
      plans.put(key, plan);
    }
  }

  private static boolean addSizes(List<Subgoal> goals, JoinContext context, List<Integer> sizes) {
    boolean small = true;
    for (Subgoal goal : goals) {
      if (goal instanceof Subgoal.Atom atom) {
        JoinContext.Source source = context.source(atom.source());
        JoinContext.Lookups lookups = source.lookups();
        small &= lookups != null || source.total().visible() <= JoinPipeline.SMALL_TABLE;
        sizes.add(
            lookups != null
                ? -Long.numberOfLeadingZeros(lookups.estimatedRows())
                : Integer.numberOfLeadingZeros(source.total().visible()) / 2);
      } else if (goal instanceof Subgoal.Exists exists) {
        small &= addSizes(exists.goals(), context, sizes);
      } else if (goal instanceof Subgoal.Aggregate aggregate) {
        small &= addSizes(aggregate.goals(), context, sizes);
      }
    }
    return small;
  }
}
