package org.hornbridge.planner;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.sql.SQLException;
import java.util.List;
import java.util.stream.IntStream;
import org.hornbridge.budget.ResourceLimits;
import org.hornbridge.budget.StatementBudget;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.engine.ExecutionContext;
import org.junit.jupiter.api.Test;

class PlanRaceTest {
  private final StatementBudget budget =
      new StatementBudget(
          new ResourceLimits(
              ResourceLimits.NONE, ResourceLimits.NONE, ResourceLimits.NONE, ResourceLimits.NONE));
  private final ExecutionContext execution =
      new ExecutionContext(null, List.of(), budget, 1, false, null);
  private long work;

  private PlanRace.Contender deriving(long facts) {
    return run -> {
      for (long derived = 100; derived <= facts; derived += 100) {
        work += 100;
        budget.checkFacts(derived, "r");
      }
      return List.of();
    };
  }

  private static PlanRace.Contender failing(ErrorKind kind) {
    return run -> {
      throw new DatalogException(kind, "failed");
    };
  }

  @Test
  void wastesLittleOnALongRun() throws SQLException {
    for (long facts = 100_000; facts < 100_000_000; facts += facts / 4) {
      work = 0;
      new PlanRace(List.of(deriving(facts), deriving(2 * facts))).run(execution);
      assertThat(work).isLessThan(facts * 5 / 2);
    }
  }

  @Test
  void aCheapRivalWinsAndGoesFirstNextTime() throws SQLException {
    PlanRace race = new PlanRace(List.of(deriving(1_000_000_000), deriving(200)));
    race.run(execution);
    work = 0;
    race.run(execution);
    assertThat(race.winner()).isEqualTo(1);
    assertThat(work).isEqualTo(200);
  }

  @Test
  void workCountsEvenIfItDerivesNothing() throws SQLException {
    PlanRace.Contender spinning =
        run -> {
          IntStream.range(0, 1_000_000).forEach(i -> budget.countPoll());
          return List.of();
        };
    PlanRace race = new PlanRace(List.of(spinning, deriving(200)));
    race.run(execution);
    assertThat(race.winner()).isEqualTo(1);
  }

  @Test
  void onlyTheFavouriteDecidesThatTheDataIsWrong() throws SQLException {
    assertThat(new PlanRace(List.of(deriving(50_000), failing(ErrorKind.OVERFLOW))).run(execution))
        .isEmpty();
    assertThat(new PlanRace(List.of(failing(ErrorKind.LIMIT), deriving(50_000))).run(execution))
        .isEmpty();
    assertThatThrownBy(
            () -> new PlanRace(List.of(failing(ErrorKind.OVERFLOW), deriving(200))).run(execution))
        .isInstanceOf(DatalogException.class);
  }
}
