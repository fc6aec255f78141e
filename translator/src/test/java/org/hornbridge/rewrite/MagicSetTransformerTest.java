package org.hornbridge.rewrite;

import static org.assertj.core.api.Assertions.assertThat;
import static org.hornbridge.translator.TestPrograms.assertRules;
import static org.hornbridge.translator.TestPrograms.check;
import static org.hornbridge.translator.TestPrograms.queried;

import java.util.List;
import org.hornbridge.check.CheckedProgram;
import org.hornbridge.check.CheckedProgram.Definition;
import org.hornbridge.translator.RulePrinter;
import org.hornbridge.value.Type;
import org.junit.jupiter.api.Test;

class MagicSetTransformerTest {
  private static final String HOP = "hop(X, Z) :- edge(X, Y), edge(Y, Z). ";

  private static final String GUARDED_HOP =
      "hop(X, Z) :- edge(X, Y), edge(Y, Z), <demand for hop>(~X).\n";

  private static List<List<Definition>> rewrite(CheckedProgram program) {
    return MagicSetTransformer.apply(
        program.strata(), queried(program), false, BindingPolicy.smallDemand());
  }

  private static void assertUnchanged(String text) {
    CheckedProgram program = check(text);
    assertThat(rewrite(program)).isEqualTo(program.strata());
  }

  @Test
  void restrictsARelationByAConstant() {
    assertRules(
        rewrite(check(HOP + "?- hop(1, Z).")),
        GUARDED_HOP
            + """
        <demand for hop>(1).
        <query 1>(Z) :- hop(1, Z).
        """);
  }

  @Test
  void restrictsARelationByAParameter() {
    assertRules(
        rewrite(check(HOP + "?- hop(?, Z).", Type.INTEGER)),
        GUARDED_HOP
            + """
        <demand for hop>(?1).
        <query 1>(Z) :- hop(?1, Z).
        """);
  }

  @Test
  void restrictsARelationByTheElementsOfAList() {
    assertRules(
        rewrite(check(HOP + "?- hop(X, Z), X in [1, 2].")),
        GUARDED_HOP
            + """
        <demand for hop>(X) :- X in [1, 2].
        <query 1>(X, Z) :- hop(X, Z), X in [1, 2].
        """);
  }

  @Test
  void passesBindingsSidewaysFromALaterAtom() {
    assertRules(
        rewrite(check(HOP + "?- hop(X, Z), person(X, \"Ann\", _).")),
        GUARDED_HOP
            + """
        <demand for hop>(X) :- person(X, "Ann", _), X is not null.
        <query 1>(X, Z) :- hop(X, Z), person(X, "Ann", _).
        """);
  }

  @Test
  void copiesOnlyConditionsThatCannotFailIntoTheMagicRule() {
    assertRules(
        rewrite(check(HOP + "?- road(1, X, K), hop(X, Z), K > 5, 100 / K > 2.")),
        GUARDED_HOP
            + """
        <demand for hop>(X) :- road(1, X, K), X is not null, K > 5.
        <query 1>(X, K, Z) :- road(1, X, K), hop(X, Z), K > 5, 100 / K > 2.
        """);
  }

  @Test
  void restrictsANegatedAtom() {
    assertRules(
        rewrite(check(HOP + "?- edge(1, X), not hop(X, _).")),
        GUARDED_HOP
            + """
        <demand for hop>(X) :- edge(1, X), X is not null.
        <query 1>(X) :- edge(1, X), not hop(X, _).
        """);
  }

  @Test
  void makesOneCopyForEachAdornment() {
    assertRules(
        rewrite(check(HOP + "?- hop(1, A), hop(B, 2).")),
        GUARDED_HOP
            + """
        <demand for hop>(1).
        hop#2(X, Z) :- edge(X, Y), edge(Y, Z), <demand for hop>#2(~Z).
        <demand for hop>#2(2).
        <query 1>(A, B) :- hop(1, A), hop#2(B, 2).
        """);
  }

  @Test
  void derivesARecursiveMagicRuleForSameGeneration() {
    CheckedProgram program =
        check(
            """
        sg(X, Y) :- edge(P, X), edge(P, Y).
        sg(X, Y) :- edge(P, X), sg(P, Q), edge(Q, Y).
        ?- sg(1, Y).
        """);
    assertRules(
        rewrite(program),
        """
        <demand for sg>(1).
        <demand for sg>(P) :- <demand for sg>(X), edge(P, ~X), P is not null.
        sg(X, Y) :- edge(P, X), edge(P, Y), <demand for sg>(~X).
        sg(X, Y) :- edge(P, X), sg(P, Q), edge(Q, Y), <demand for sg>(~X).
        <query 1>(Y) :- sg(1, Y).
        """);
  }

  @Test
  void restrictsAnAggregateByItsKeyButNotByItsResult() {
    String degree = "degree(X, count(Y)) :- edge(X, Y). ";
    assertRules(
        rewrite(check(degree + "?- degree(1, N).")),
        """
        <demand for degree>(1).
        degree(X, count(Y)) :- edge(X, Y), <demand for degree>(~X).
        <query 1>(N) :- degree(1, N).
        """);
    assertUnchanged(degree + "?- degree(X, 2).");
  }

  @Test
  void leavesARelationUnrestrictedIfItsMagicRuleWouldBreakStratification() {
    CheckedProgram program =
        check(
            """
        bad(X) :- blocked(X).
        safe(X, Y) :- edge(X, Y), not bad(Y).
        safe(X, Z) :- safe(X, Y), edge(Y, Z), not bad(Z).
        ?- safe(1, Z).
        """);
    assertRules(
        rewrite(program),
        """
        bad(X) :- blocked(X).
        <demand for safe>(1).
        safe(X, Y) :- edge(X, Y), not bad(Y), <demand for safe>(~X).
        safe(X, Z) :- safe(X, Y), edge(Y, Z), not bad(Z).
        <query 1>(Z) :- safe(1, Z).
        """);
  }

  @Test
  void weakensADemandThatWouldBreakStratification() {
    assertRules(
        rewrite(
            check(
                """
        bad(X, Y) :- road(X, Y, _).
        safe(X, Y) :- edge(X, Y).
        safe(X, Z) :- safe(X, Y), edge(Y, Z), not bad(Z, X).
        ?- safe(1, Z).
        """)),
        """
        <demand for safe>(1).
        <demand for bad>(X) :- <demand for safe>(X), X is not null.
        bad(X, Y) :- road(X, Y, _), <demand for bad>(~Y).
        safe(X, Y) :- edge(X, Y), <demand for safe>(~X).
        safe(X, Z) :- safe(X, Y), edge(Y, Z), not bad(Z, X), <demand for safe>(~X).
        <query 1>(Z) :- safe(1, Z).
        """);
  }

  @Test
  void keepsTheAtomsThatFilterTheKeys() {
    assertRules(
        rewrite(
            check(HOP + "odd(X) :- road(X, _, _). ?- edge(1, X), hop(X, Z), odd(X), blocked(X).")),
        GUARDED_HOP
            + """
        <demand for odd>(X) :- edge(1, X), blocked(X), X is not null.
        odd(X) :- road(X, _, _), <demand for odd>(~X).
        <demand for hop>(X) :- edge(1, X), blocked(X), odd(X), X is not null.
        <query 1>(X, Z) :- edge(1, X), hop(X, Z), odd(X), blocked(X).
        """);
  }

  @Test
  void passesKeysAlongAChainOneReadAtATime() {
    assertRules(
        rewrite(check(HOP + "?- edge(1, X), road(X, Y, _), hop(Y, Z).")),
        GUARDED_HOP
            + """
        <keys for road>(X) :- edge(1, X), X is not null.
        <demand for hop>(Y) :- <keys for road>(X), road(X, Y, _), Y is not null.
        <query 1>(X, Y, Z) :- edge(1, X), road(X, Y, _), hop(Y, Z).
        """);
  }

  @Test
  void leavesKeysFromTwoReadsToAnotherPlan() {
    CheckedProgram program = check(HOP + "?- road(1, X, K), edge(K, Z), hop(X, Z).");
    BindingPolicy policy = BindingPolicy.smallDemand();
    assertThat(
            RulePrinter.print(
                MagicSetTransformer.apply(program.strata(), queried(program), false, policy)))
        .contains("<demand for hop>(A) :- road(1, A, _), A is not null.");
    assertThat(policy.alternatives()).hasSize(1);
    assertThat(
            RulePrinter.print(
                MagicSetTransformer.apply(
                    program.strata(), queried(program), false, policy.alternatives().get(0))))
        .contains(
            "<demand for hop>(A, B) :- road(1, A, C), edge(C, B), A is not null, B is not null.");
  }

  @Test
  void passesAConstantThroughADerivedRelationOnTheWayToAQuery() {
    String text = HOP + "tag(1, 2). top(Z) :- tag(1, X), hop(X, Z). ?- top(Z).";
    assertThat(RulePrinter.print(rewrite(check(text))))
        .contains(
            "<demand for hop>(A) :- tag(1, A), A is not null.",
            "hop(A, B) :- edge(A, C), edge(C, B), <demand for hop>(~A).");
  }

  @Test
  void startsNoDemandFromARuleWithoutAConstant() {
    assertUnchanged(HOP + "tag(1, 2). top(Z) :- tag(_, X), hop(X, Z). ?- top(Z).");
  }

  @Test
  void hasOnePlanIfNoQuestionHasAConstant() {
    CheckedProgram program =
        check(
            "p(X, Y) :- edge(X, Y). p(X, Z) :- p(X, Y), edge(Y, Z). top(X) :- blocked(X), p(1, 2). ?- top(X).");
    BindingPolicy policy = BindingPolicy.smallDemand();
    assertThat(MagicSetTransformer.apply(program.strata(), queried(program), false, policy))
        .isNotEqualTo(program.strata());
    assertThat(policy.alternatives()).isEmpty();
  }

  @Test
  void doesNothingWithoutAConstant() {
    assertUnchanged(HOP + "?- blocked(X), hop(X, Z).");
  }

  @Test
  void doesNothingIfAnotherReaderNeedsEveryRow() {
    assertUnchanged(HOP + "?- hop(1, Z). ?- hop(X, Z).");
  }

  @Test
  void doesNotPassComputedValues() {
    assertUnchanged(HOP + "?- edge(1, X), hop(X + 1, Z).");
  }

  @Test
  void doesNotPassAValueThatNeedsConversion() {
    assertUnchanged(HOP + "?- price(1, X), hop(X, Z).");
  }

  @Test
  void doesNotRestrictARelationOfFacts() {
    assertUnchanged("p(1, 2). p(3, 4). ?- p(1, X).");
  }
}
