package org.hornbridge.driver;

import static org.assertj.core.api.Assertions.assertThat;

import java.sql.SQLException;
import org.junit.jupiter.api.Test;

/**
 * Joins whose answers are small, and which nested loops would need some ten billion steps for. The
 * answers follow from how the tables are built.
 */
class JoinScalingTest {
  private static final String SPELLS =
      "CREATE TABLE spell (f INT, t INT) AS SELECT x * 10, x * 10 + CASEWHEN(MOD(x, 5) = 4, 4, 14) FROM SYSTEM_RANGE(0, 99999)";

  @Test
  void rangesAndIntervalsUseASortedIndex() throws SQLException {
    try (TestDatabase database = TestDatabase.open("engine=memory").run(SPELLS)) {
      assertThat(
              database.rows(
                  "c(count(*)) :- spell(_, T), spell(F, _), F <= T, F > T - 10. ?- c(N)."))
          .containsExactly("100000");
      // Every fifth spell ends before the next starts.
      assertThat(
              database.rows(
                  """
          covered(F) :- spell(F, _), spell(G, U), G < F, F <= U.
          c(count(F)) :- spell(F, _), not covered(F). ?- c(N).
          """))
          .containsExactly("20000");
    }
  }

  @Test
  void theNearestValueIsFoundWithoutReadingTheRest() throws SQLException {
    try (TestDatabase database = TestDatabase.open("engine=memory").run(SPELLS)) {
      assertThat(
              database.rows(
                  """
          next(F, min(G)) :- spell(F, _), spell(G, _), G > F.
          last(F, max(G)) :- spell(F, _), spell(G, _), G < F.
          c(count(F), sum(G - E)) :- next(F, G), last(F, E). ?- c(N, S).
          """))
          .containsExactly("99998|1999960");
    }
  }

  @Test
  void repeatedRowsAreJoinedOnce() throws SQLException {
    try (TestDatabase database =
        TestDatabase.open("engine=memory")
            .run(
                "CREATE TABLE step (a INT, b INT) AS SELECT MOD(x, 10), MOD(x + 1, 10) FROM SYSTEM_RANGE(1, 10000)")) {
      assertThat(
              database.rows(
                  "p(A, E) :- step(A, B), step(B, C), step(C, D), step(D, E). ?- p(A, E)."))
          .hasSize(10)
          .contains("0|4", "9|3");
    }
  }

  @Test
  void aSkewedJoinIsPlannedAgain() throws SQLException {
    // On average a method has two types and a site three. But every site calls the method that has
    // them all.
    try (TestDatabase database =
        TestDatabase.open("engine=memory")
            .run(
                "CREATE TABLE calls (site INT, method INT) AS SELECT x, 0 FROM SYSTEM_RANGE(1, 60000)",
                "CREATE TABLE overrides (method INT, kind INT) AS SELECT CASEWHEN(x <= 100000, 0, x), x FROM SYSTEM_RANGE(1, 200000)",
                "CREATE TABLE receives (site INT, kind INT, n INT) AS SELECT 1 + MOD(x, 60000), x, 0 FROM SYSTEM_RANGE(1, 180000)")) {
      assertThat(
              database.rows(
                  "c(count(*)) :- calls(S, M), overrides(M, K), receives(S, K, _). ?- c(N)."))
          .containsExactly("100000");
    }
  }
}
