package org.hornbridge.check;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.hornbridge.translator.TestPrograms.assertRules;
import static org.hornbridge.translator.TestPrograms.check;
import static org.hornbridge.translator.TestPrograms.parse;

import java.util.List;
import java.util.stream.IntStream;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.program.Rule;
import org.junit.jupiter.api.Test;

class ExpandDisjunctionsTest {
  @Test
  void givesOneRuleForEachBranch() {
    assertRules(
        check("p(X) :- (edge(X, _) ; edge(_, X), blocked(X)). ?- p(X).").strata(),
        """
        p(X) :- edge(X, _).
        p(X) :- edge(_, X), blocked(X).
        <query 1>(X) :- p(X).
        """);
  }

  @Test
  void multipliesOutSeveralDisjunctions() {
    assertRules(
        check("p(X, Y) :- (X = 1 ; X = 2), (Y = 3 ; Y = 4). ?- p(X, Y).").strata(),
        """
        p(X, Y) :- X = 1, Y = 3.
        p(X, Y) :- X = 1, Y = 4.
        p(X, Y) :- X = 2, Y = 3.
        p(X, Y) :- X = 2, Y = 4.
        <query 1>(X, Y) :- p(X, Y).
        """);
  }

  @Test
  void turnsADisjunctionOfComparisonsIntoOneCondition() {
    assertRules(
        check("?- edge(X, Y), (X < 1 ; X > 5, Y = 2).").strata(),
        "<query 1>(X, Y) :- edge(X, Y), (X < 1 or (X > 5 and Y = 2)).");
  }

  @Test
  void countsAMatchOnceEvenIfItPassesTwoBranches() {
    assertRules(
        check("n(count(X)) :- person(X, _, _), (blocked(X) ; edge(X, _)). ?- n(N).").strata(),
        """
        <either 1>(X) :- person(X, _, _), blocked(X).
        <either 1>(X) :- person(X, _, _), edge(X, _).
        n(count(X)) :- person(X, _, _), <either 1>(~X).
        <query 1>(N) :- n(N).
        """);
  }

  @Test
  void needsNoHelperUnderAMinimum() {
    assertRules(
        check("n(min(X)) :- person(X, _, _), (blocked(X) ; edge(X, _)). ?- n(N).").strata(),
        """
        n(min(X)) :- person(X, _, _), blocked(X).
        n(min(X)) :- person(X, _, _), edge(X, _).
        <query 1>(N) :- n(N).
        """);
  }

  @Test
  void leavesARuleWithoutDisjunctionsAlone() {
    List<Rule> rules = parse("p(X) :- edge(X, Y), not blocked(Y).").rules();
    assertThat(ExpandDisjunctions.apply(rules)).isEqualTo(rules);
  }

  @Test
  void refusesARuleWithTooManyCombinations() {
    String body =
        IntStream.range(0, 13)
            .mapToObj(i -> "(X" + i + " = 0 ; X" + i + " = 1)")
            .collect(joining(", "));
    List<Rule> rules = parse("?- " + body + ".").rules();
    assertThatThrownBy(() -> ExpandDisjunctions.apply(rules))
        .isInstanceOf(DatalogException.class)
        .hasMessageContaining("more than 4096 rules");
  }
}
