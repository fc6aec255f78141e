package org.hornbridge.engine.memory.join;

import java.util.HashMap;
import java.util.Map;
import org.apache.calcite.util.ImmutableBitSet;
import org.hornbridge.diagnostic.DatalogException;
import org.jspecify.annotations.Nullable;

/**
 * Checks a join order against the data. Estimates from distinct counts miss skew, and correlation
 * between tables, so it runs a copy of the loops on a sample of the outermost rows and records what
 * each probe really gives. Nothing here depends on time or threads, so a run is repeatable.
 */
final class JoinSampler {
  private static final int SAMPLE_ROWS = 48;

  /** A join of fewer rows than this in all is not sampled. */
  private static final int MIN_INPUT_ROWS = 512;

  /** A sample may read this fraction of the inputs' rows. */
  private static final int INPUT_ROWS_PER_SAMPLED_ENTRY = 16;

  /** Fewer probes and matches than this say too little. */
  private static final int MIN_EVIDENCE = 16;

  private final Map<ImmutableBitSet, Double> observed = new HashMap<>();
  private long outerRows;
  private long nextSampleAt = SAMPLE_ROWS;

  /** The mean matches of a probe, by {@link JoinOrderPlanner#accessPattern}. */
  Map<ImmutableBitSet, Double> observed() {
    return observed;
  }

  /** Counts the outermost rows of a round, and returns whether it is time for a sample. */
  boolean isDue(int roundRows, long inputRows, boolean isNewPlan) {
    outerRows += roundRows;
    if (inputRows < MIN_INPUT_ROWS || (outerRows < nextSampleAt && !isNewPlan)) {
      return false;
    }
    nextSampleAt = Math.max(nextSampleAt, 4 * outerRows);
    return true;
  }

  /**
   * Runs loops that discard their rows, and returns whether a better order was found. An order that
   * costs less than indexing its inputs again is kept.
   */
  boolean findsBetterOrder(
      JoinPlan plan, LoopNest nest, @Nullable ImmutableBitSet distinctOutputs, long inputRows) {
    JoinStep loops = nest.first();
    nest.frame.workLimit = inputRows / INPUT_ROWS_PER_SAMPLED_ENTRY;
    int rows = loops instanceof ScanStep scan ? scan.to() - scan.from() : 1;
    int count = Math.min(rows, SAMPLE_ROWS);
    int sampled = 0;
    boolean isCutShort = false;
    try {
      nest.open();
      for (; sampled < count; sampled++) {
        if (loops instanceof ScanStep scan) {
          int row = scan.from() + (int) ((long) sampled * rows / count);
          scan.run(row, row + 1);
        } else {
          loops.run();
        }
      }
    } catch (RegisterFrame.LimitReached e) {
      isCutShort = true;
    } catch (DatalogException e) {
      if (!e.kind().isDataError()) {
        throw e;
      }
      // The real run reports the error, if it matters.
      return false;
    }
    double expectedWork =
        (double) nest.frame.work() / Math.max(1, sampled) * Math.max(rows, outerRows);
    if (expectedWork < 2.0 * inputRows && !(isCutShort && sampled == 0)) {
      return false;
    }
    nest.probes.forEach(
        (pattern, step) -> {
          if (step.probes + step.matches >= MIN_EVIDENCE) {
            observed.put(pattern, (step.matches + 0.5) / step.probes);
          }
        });
    return JoinOrderPlanner.findsBetterOrder(
        plan, observed, distinctOutputs, nest.frame.joinContext);
  }
}
