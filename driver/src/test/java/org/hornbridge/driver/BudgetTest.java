package org.hornbridge.driver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.sql.SQLException;
import java.sql.SQLTimeoutException;
import java.sql.Statement;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(60)
class BudgetTest {
  /** Never ends, and holds little memory while it runs. */
  private static final String ENDLESS = "n(max(0)). n(max(N + 1)) :- n(N). ?- n(N).";

  private static final String GROWING =
      "n(0, a). n(N + 1, repeat(x, 200) || N) :- n(N, _). ?- n(N, T).";

  private static void stops(String settings, String program, String state, String said)
      throws SQLException {
    try (TestDatabase database = TestDatabase.open(settings)) {
      database.refuses(program, state, said);
      assertThat(database.rows("?- X = 1.")).containsExactly("1");
    }
  }

  @Test
  void factsAreBounded() throws SQLException {
    stops("maxFacts=1000", GROWING, "54", "maxFacts=1000");
  }

  @Test
  void roundsAreBounded() throws SQLException {
    stops("maxIterations=50", ENDLESS, "54", "maxIterations=50");
  }

  @Test
  void memoryIsBounded() throws SQLException {
    stops("engine=memory;maxMemory=2m", GROWING, "54", "maxMemory");
  }

  @Test
  void theHeapIsBoundedWithoutAnySetting() throws SQLException {
    stops("engine=memory", GROWING, "54", "heap");
  }

  @Test
  void aBudgetThatIsJustMetIsNoError() throws SQLException {
    try (TestDatabase database = TestDatabase.open("maxFacts=5;maxIterations=4")) {
      assertThat(database.rows("n(1). n(N + 1) :- n(N), N < 5. ?- n(N).")).hasSize(5);
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        ENDLESS,
        "?- sql($$SELECT SUM(x * x) FROM SYSTEM_RANGE(1, 1e12)$$, X).",
        "d(N) :- sql($$SELECT x FROM SYSTEM_RANGE(1, 9999)$$, N). ?- d(A), d(B), d(C), A + B + C < 0.",
        "?- regexp_like(repeat(a, 60) || \"!\", \"^(.*a){30}$\")."
      })
  void timeIsBounded(String program) throws SQLException {
    try (TestDatabase database = TestDatabase.open("");
        Statement statement = database.connection().createStatement()) {
      statement.setQueryTimeout(1);
      assertThatThrownBy(() -> statement.execute(program))
          .isInstanceOf(SQLTimeoutException.class)
          .hasMessageContaining("timed out");
      statement.setQueryTimeout(0);
      assertThat(
              TestDatabase.rows(
                  statement.executeQuery(
                      "?- sql($$SELECT COUNT(*) FROM SYSTEM_RANGE(1, 999) WHERE x > 9$$, X).")))
          .containsExactly("990");
    }
  }

  @Test
  void anotherThreadCanCancel() throws Exception {
    try (TestDatabase database = TestDatabase.open("");
        Statement statement = database.connection().createStatement()) {
      FutureTask<Boolean> run = new FutureTask<>(() -> statement.execute(ENDLESS));
      new Thread(run).start();
      while (!run.isDone()) {
        Thread.sleep(50);
        statement.cancel();
      }
      assertThatThrownBy(run::get).cause().hasFieldOrPropertyWithValue("SQLState", "57014");
      assertThat(TestDatabase.rows(statement.executeQuery("?- X = 1."))).containsExactly("1");
    }
  }
}
