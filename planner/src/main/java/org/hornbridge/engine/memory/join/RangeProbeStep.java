package org.hornbridge.engine.memory.join;

import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.engine.memory.store.KeyMap;
import org.hornbridge.engine.memory.store.SortedIndex;
import org.hornbridge.engine.memory.store.ValueCodes;
import org.jspecify.annotations.Nullable;

/** Loops over the entries of a sorted index that have some key and lie within some limits. */
final class RangeProbeStep extends ProbeStep {
  /** Stands for a limit that is missing or cannot be computed. No value has this code. */
  private static final int UNLIMITED = Integer.MIN_VALUE;

  /** A compiled {@link RangeBounds.Bound}, whose value is null if there is none. */
  record Limit(@Nullable CompiledExpression value, boolean isStrict) {
    int code() {
      try {
        return value == null ? UNLIMITED : value.code();
      } catch (DatalogException e) {
        if (!e.kind().isDataError()) {
          throw e;
        }
        // The comparison's own filter decides whether the failure matters.
        return UNLIMITED;
      }
    }
  }

  record Limits(Limit lower, Limit upper, Limit second) {}

  /** Comes before the sink, and notes that a row has reached it. */
  static final class MatchMarker extends JoinStep {
    private final boolean wantsGreatest;
    private boolean matched;

    MatchMarker(int[] registers, boolean wantsGreatest) {
      super(registers);
      this.wantsGreatest = wantsGreatest;
    }

    @Override
    boolean run() {
      matched = true;
      return next.run();
    }
  }

  private final RegisterFrame frame;
  private final SortedIndex index;
  private final Runnable updateIndex;

  private final Limits limits;
  private final int[] targets;
  private @Nullable MatchMarker marker;

  RangeProbeStep(
      RegisterFrame frame,
      SortedIndex index,
      Runnable updateIndex,
      int[] key,
      Limits limits,
      int[] targets) {
    super(frame.registers, key);
    this.frame = frame;
    this.index = index;
    this.updateIndex = updateIndex;

    this.limits = limits;
    this.targets = targets;
  }

  /**
   * Makes each search go from the best sort value to the worst, and end when a row passes the
   * marker.
   */
  void stopAt(MatchMarker reached) {
    marker = reached;
  }

  @Override
  void open() {
    updateIndex.run();
  }

  @Override
  boolean run() {
    probes++;
    int group = index.find(registers, key);
    if (group == KeyMap.ABSENT) {
      return false;
    }
    int lower = limits.lower().code();
    int upper = limits.upper().code();
    int second = limits.second().code();
    if (lower == ValueCodes.NULL || upper == ValueCodes.NULL || second == ValueCodes.NULL) {
      return false;
    }
    for (SortedIndex.Run run : index.runs()) {
      int from = run.start(group);
      int to = run.start(group + 1);
      from = lower == UNLIMITED ? from : run.search(from, to, lower, limits.lower().isStrict());
      to = upper == UNLIMITED ? to : run.search(from, to, upper, !limits.upper().isStrict());
      if (scan(run, from, to, second)) {
        return true;
      }
    }
    return false;
  }

  private boolean scan(SortedIndex.Run run, int start, int end, int second) {
    MatchMarker reached = marker;
    boolean backwards = reached != null && reached.wantsGreatest;
    if (reached != null) {
      reached.matched = false;
    }
    int from = start;
    int to = end;
    while (from < to && (reached == null || !reached.matched)) {
      int entry =
          second != UNLIMITED
              ? run.nextReaching(from, to, second, limits.second().isStrict(), backwards)
              : backwards ? to - 1 : from;
      if (entry < 0) {
        break;
      }
      matches++;
      frame.countWork(1);
      run.copyPayload(entry, registers, targets);
      if (next.run()) {
        return true;
      }
      from = backwards ? from : entry + 1;
      to = backwards ? entry : to;
    }
    return false;
  }
}
