package org.hornbridge.check;

import static org.assertj.core.api.Assertions.assertThat;
import static org.hornbridge.translator.TestPrograms.check;
import static org.hornbridge.translator.TestPrograms.errors;
import static org.hornbridge.translator.TestPrograms.names;

import org.junit.jupiter.api.Test;

class StratifyTest {
  @Test
  void groupsMutualRecursionAndPutsDependenciesFirst() {
    CheckedProgram program =
        check(
            """
        neither(X) :- person(X, _, _), not even(X), not odd(X).
        even(0).
        even(Y) :- odd(X), edge(X, Y).
        odd(Y) :- even(X), edge(X, Y).
        ?- neither(X).
        """);
    assertThat(names(program.strata())).containsExactly("even, odd", "neither", "<query 1>");
  }

  @Test
  void dropsWhatNoQueryNeeds() {
    assertThat(names(check("p(1). q(2). ?- q(X).").strata())).containsExactly("q", "<query 1>");
  }

  @Test
  void refusesRecursionThroughNegationAndShowsTheCycle() {
    assertThat(errors("p(X) :- blocked(X), not q(X). q(X) :- r(X). r(X) :- p(X)."))
        .containsExactly(
            "NOT_STRATIFIED [q(X)] p depends on itself through negation: p -> not q -> r -> p");
  }

  @Test
  void refusesRecursionThroughACount() {
    assertThat(errors("n(X, count(Y)) :- edge(X, Y), n(Y, _)."))
        .containsExactly(
            "NOT_STRATIFIED [n(Y, _)] n depends on itself through aggregation: n -> count over n");
  }

  @Test
  void allowsRecursionThroughAMinimum() {
    assertThat(errors("d(1, 0). d(Y, min(D + K)) :- d(X, D), road(X, Y, K).")).isEmpty();
  }
}
