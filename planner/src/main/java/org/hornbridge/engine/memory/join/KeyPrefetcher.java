package org.hornbridge.engine.memory.join;

import java.util.List;
import org.hornbridge.diagnostic.DatalogException;

/** Fetches in batches the keys that a body will look up over the network. */
final class KeyPrefetcher {
  private KeyPrefetcher() {}

  /** Whether some subgoal searches a backend in which a batch costs little more than one key. */
  static boolean isUseful(List<Subgoal> goals, JoinContext joinContext) {
    for (Subgoal goal : goals) {
      JoinContext.Lookups lookups =
          goal instanceof Subgoal.Atom atom ? joinContext.source(atom.source()).lookups() : null;
      if ((lookups != null && lookups.prefersBatches())
          || (goal instanceof Subgoal.Exists exists && isUseful(exists.goals(), joinContext))
          || (goal instanceof Subgoal.Aggregate aggregate
              && isUseful(aggregate.goals(), joinContext))) {
        return true;
      }
    }
    return false;
  }

  /**
   * Runs loops that discard their rows, to learn their keys. Returns whether another pass may find
   * more.
   */
  static boolean fetch(LoopNest loops) {
    List<BackendLookupStep> lookups =
        loops.steps.stream()
            .filter(BackendLookupStep.class::isInstance)
            .map(BackendLookupStep.class::cast)
            .toList();
    if (lookups.isEmpty()) {
      return false;
    }
    lookups.forEach(BackendLookupStep::startPrefetch);
    try {
      loops.open();
      loops.first().run();
    } catch (DatalogException e) {
      // With rows missing, this pass may reach an error that the real run will not.
      if (!e.kind().isDataError()) {
        throw e;
      }
    }
    boolean further = false;
    for (BackendLookupStep lookup : lookups) {
      further |= lookup.fetchDeferred() && lookups.size() > 1;
    }
    return further;
  }
}
