package org.hornbridge.rewrite;

import static org.assertj.core.api.Assertions.assertThat;
import static org.hornbridge.translator.TestPrograms.assertRules;
import static org.hornbridge.translator.TestPrograms.check;
import static org.hornbridge.translator.TestPrograms.definition;
import static org.hornbridge.translator.TestPrograms.queried;

import java.util.List;
import org.hornbridge.check.CheckedProgram;
import org.hornbridge.check.CheckedProgram.Definition;
import org.junit.jupiter.api.Test;

class FactorLinearRecursionTest {
  private static final String BASE = "path(X, Y) :- edge(X, Y). ";

  private static final String RIGHT_LINEAR = BASE + "path(X, Z) :- edge(X, Y), path(Y, Z). ";

  private static final String UNFACTORED =
      """
        <demand for path>(Y) :- <demand for path>(X), edge(~X, Y), Y is not null.
        path(X, Y) :- edge(X, Y), <demand for path>(~X).
        path(X, Z) :- edge(X, Y), path(Y, Z), <demand for path>(~X).
        """;

  private static List<List<Definition>> rewrite(String text, boolean keepsRules) {
    CheckedProgram program = check(text);
    return MagicSetTransformer.apply(
        program.strata(), queried(program), keepsRules, BindingPolicy.smallDemand());
  }

  private static boolean factorsOnFirstColumn(String rules) {
    Definition path = definition(check(rules + " ?- path(1, Z)."), "path");
    return new FactorLinearRecursion(AdornedPredicate.of(path, List.of(0))).factor(true) != null;
  }

  @Test
  void guardsOnlyTheBaseClauseIfTheBoundColumnPassesThrough() {
    assertRules(
        rewrite(BASE + "path(X, Z) :- path(X, Y), edge(Y, Z). ?- path(1, Z).", false),
        """
        <demand for path>(1).
        path(X, Y) :- edge(X, Y), <demand for path>(~X).
        path(X, Z) :- path(X, Y), edge(Y, Z).
        <query 1>(Z) :- path(1, Z).
        """);
  }

  @Test
  void walksFromTheBoundValueIfTheFreeColumnPassesThrough() {
    // Y = Y is what remains of the join with the recursive atom. It rejects NULL, as the join did.
    assertRules(
        rewrite(RIGHT_LINEAR + "?- path(1, Z).", false),
        """
        <demand for path>(1).
        <walk of path>(X, Y) :- edge(X, Y), Y = Y, <demand for path>(~X).
        <walk of path>(S, Y) :- edge(X, Y), Y = Y, <walk of path>(S, ~X).
        path(X, Y) :- edge(X, Y), <demand for path>(~X).
        path(S, Y) :- edge(X, Y), <walk of path>(S, ~X).
        <query 1>(Z) :- path(1, Z).
        """);
  }

  @Test
  void doesNotWalkIfThereMayBeManyBoundValues() {
    assertRules(
        rewrite(RIGHT_LINEAR + "top(Z) :- road(1, X, _), path(X, Z). ?- top(Z).", false),
        UNFACTORED
            + """
        <demand for path>(X) :- road(1, X, _), X is not null.
        top(Z) :- road(1, X, _), path(X, Z).
        <query 1>(Z) :- top(Z).
        """);
  }

  @Test
  void walksWithTheBestWeight() {
    assertRules(
        rewrite(
            "s(A, B, min(D)) :- road(A, B, D). s(A, C, min(D + E)) :- s(A, B, D), road(B, C, E). ?- s(A, 7, D).",
            false),
        """
        <demand for s>(7).
        <walk of s>(C, B, min(E)) :- road(B, C, E), B = B, <demand for s>(~C).
        <walk of s>(T, B, min(W + E)) :- road(B, C, E), B = B, <walk of s>(T, ~C, W).
        s(A, B, min(D)) :- road(A, B, D), <demand for s>(~B).
        s(A, T, min(D + W)) :- road(A, B, D), <walk of s>(T, ~B, W).
        <query 1>(A, D) :- s(A, 7, D).
        """);
  }

  @Test
  void doesNotWalkWhereOnlyTheWalkMightMeetANegativeCycle() {
    String base = "path(X, Y, min(0)) :- edge(X, Y). ";
    assertThat(factorsWeighted(base + "path(X, Z, min(D + 1)) :- road(X, Y, _), path(Y, Z, D)."))
        .isTrue();
    assertThat(factorsWeighted(base + "path(X, Z, min(D + E)) :- road(X, Y, E), path(Y, Z, D)."))
        .isFalse();
  }

  @Test
  void walksOnlyWithExactSumsThatNothingTests() {
    String base = "path(X, Y, min(D)) :- road(X, Y, D). ";
    String step = " :- road(X, Y, E), path(Y, Z, D)";
    assertThat(factorsWeighted(base + "path(X, Z, min(D + E))" + step + ".")).isTrue();
    assertThat(factorsWeighted(base + "path(X, Z, min(D + E))" + step + ", D < 9.")).isFalse();
    assertThat(factorsWeighted(base + "path(X, Z, min(D * E))" + step + ".")).isFalse();
    assertThat(factorsWeighted(base + "path(X, Z, min(D + 1e0))" + step + ".")).isFalse();
  }

  private static boolean factorsWeighted(String rules) {
    Definition path = definition(check(rules + " ?- path(1, Z, D)."), "path");
    return new FactorLinearRecursion(AdornedPredicate.of(path, List.of(0))).factor(true) != null;
  }

  @Test
  void doesNotFactorRulesThatAProofMustShow() {
    assertRules(
        rewrite(RIGHT_LINEAR + "?- path(1, Z).", true),
        UNFACTORED
            + """
        <demand for path>(1).
        <query 1>(Z) :- path(1, Z).
        """);
  }

  @Test
  void factorsOnlyIfThePassedColumnIsUsedNowhereElse() {
    assertThat(factorsOnFirstColumn(BASE + "path(X, Z) :- edge(X, Y), path(Y, Z), Y > 0."))
        .isTrue();
    assertThat(factorsOnFirstColumn(BASE + "path(X, Z) :- edge(X, Y), path(Y, Z), Z > 0."))
        .isFalse();
  }

  @Test
  void doesNotRemoveAnAtomThatMayGuardAFailingExpression() {
    assertThat(factorsOnFirstColumn(BASE + "path(X, Z) :- edge(X, Y), path(Y, Z), 9 / Y > 1."))
        .isFalse();
  }

  @Test
  void doesNotFactorNonLinearRecursionOrAMinimumWithoutASum() {
    assertThat(factorsOnFirstColumn(BASE + "path(X, Z) :- path(X, Y), path(Y, Z).")).isFalse();
    assertThat(factorsOnFirstColumn(BASE + "path(X, min(Z)) :- edge(X, Y), path(Y, Z).")).isFalse();
  }
}
