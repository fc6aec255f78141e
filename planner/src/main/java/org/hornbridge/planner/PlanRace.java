package org.hornbridge.planner;

import com.google.common.math.LongMath;
import java.sql.SQLException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.hornbridge.backend.RowCursor;
import org.hornbridge.budget.ResourceLimits;
import org.hornbridge.budget.StatementBudget;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.engine.ExecutionContext;
import org.hornbridge.engine.memory.MemoryEngine;

/**
 * Runs whichever of several equivalent plans is cheap on the data at hand. They take turns, each
 * with ten times the facts that the one before was allowed, until one finishes. So the abandoned
 * trials together derive little more than the last. The winner goes first next time.
 */
final class PlanRace {
  private static final long FIRST_ALLOWANCE = 1000;
  private static final int GROWTH = 10;

  private final List<Supplier<MemoryEngine>> engines;
  private volatile int winner;
  private volatile long winnerAllowance = FIRST_ALLOWANCE;

  PlanRace(List<Supplier<MemoryEngine>> engines) {
    this.engines = engines;
  }

  /** The position of the plan that is tried first. */
  int winner() {
    return winner;
  }

  List<RowCursor> run(ExecutionContext execution) throws SQLException {
    StatementBudget budget = execution.budget();
    Deque<Integer> turns = new ArrayDeque<>();
    IntStream.range(0, engines.size()).forEach(i -> turns.add((winner + i) % engines.size()));
    for (long allowance = winnerAllowance;
        ;
        allowance = LongMath.saturatedMultiply(allowance, GROWTH)) {
      int next = turns.remove();
      budget.setTrialFacts(turns.isEmpty() ? ResourceLimits.NONE : allowance);
      try {
        List<RowCursor> cursors = engines.get(next).get().run(execution);
        winner = next;
        winnerAllowance = allowance;
        return cursors;
      } catch (StatementBudget.TrialExceeded e) {
        turns.add(next);
      } catch (DatalogException e) {
        // Another plan may stay within the limit that this one has exceeded.
        if (turns.isEmpty() || !e.kind().sqlState().equals(ErrorKind.LIMIT.sqlState())) {
          throw e;
        }
      } finally {
        budget.setTrialFacts(ResourceLimits.NONE);
      }
      budget.memory().releaseAll();
    }
  }
}
