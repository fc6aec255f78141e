package org.hornbridge.planner;

import com.google.common.math.LongMath;
import java.sql.SQLException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.hornbridge.backend.RowCursor;
import org.hornbridge.budget.ResourceLimits;
import org.hornbridge.budget.StatementBudget;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.engine.ExecutionContext;

/**
 * Runs whichever of several equivalent plans is cheap on the data at hand. They take turns with
 * growing allowances of work, until one finishes. The first plan is the favourite, and its rivals
 * get a quarter of its allowance. So with one rival a long run wastes at most 4/3 of what the
 * favourite needs, and a third on average. The winner goes first next time.
 */
final class PlanRace {
  private static final long FIRST_ALLOWANCE = 1000;
  private static final int GROWTH = 16;
  private static final int RIVAL_DIVISOR = 4;

  /** What a rival is allowed on top of its share, so that it can win a small race at once. */
  private static final long RIVAL_BONUS = 4000;

  /** One plan. */
  interface Contender {
    List<RowCursor> run(ExecutionContext execution) throws SQLException;
  }

  /** A plan's position, and the favourite's allowance in the same round. */
  private record Turn(int plan, long allowance) {}

  private final List<Contender> contenders;
  private volatile Turn winner = new Turn(0, FIRST_ALLOWANCE);

  PlanRace(List<Contender> contenders) {
    this.contenders = contenders;
  }

  /** The position of the plan that is tried first. */
  int winner() {
    return winner.plan;
  }

  List<RowCursor> run(ExecutionContext execution) throws SQLException {
    StatementBudget budget = execution.budget();
    Turn first = winner;
    Deque<Turn> turns = new ArrayDeque<>();
    for (int i = 0; i < contenders.size(); i++) {
      turns.add(new Turn((first.plan + i) % contenders.size(), first.allowance));
    }
    while (true) {
      Turn turn = turns.remove();
      long facts = turn.plan == 0 ? turn.allowance : turn.allowance / RIVAL_DIVISOR + RIVAL_BONUS;
      budget.setTrialFacts(turns.isEmpty() ? ResourceLimits.NONE : facts);
      try {
        List<RowCursor> cursors = contenders.get(turn.plan).run(execution);
        winner = turn;
        return cursors;
      } catch (StatementBudget.TrialExceeded e) {
        turns.add(new Turn(turn.plan, LongMath.saturatedMultiply(turn.allowance, GROWTH)));
      } catch (DatalogException e) {
        // Another plan may stay within the limit that this one has exceeded, and the favourite may
        // never reach the row on which a rival failed.
        boolean isLimit = e.kind().sqlState().equals(ErrorKind.LIMIT.sqlState());
        if (turns.isEmpty() || !(isLimit || (turn.plan != 0 && e.kind().isDataError()))) {
          throw e;
        }
      } finally {
        budget.setTrialFacts(ResourceLimits.NONE);
      }
      budget.memory().releaseAll();
    }
  }
}
