package org.hornbridge.rewrite;

import static org.assertj.core.api.Assertions.assertThat;
import static org.hornbridge.translator.TestPrograms.assertRules;
import static org.hornbridge.translator.TestPrograms.check;

import java.util.List;
import org.hornbridge.check.CheckedProgram;
import org.hornbridge.check.CheckedProgram.Definition;
import org.junit.jupiter.api.Test;

class LineariseClosureTest {
  private static final String CLOSURE = " path(X, Z) :- path(X, Y), path(Y, Z). ?- path(X, Y).";

  private static List<List<Definition>> rewrite(CheckedProgram program) {
    return program.strata().stream().map(LineariseClosure::apply).toList();
  }

  private static void assertUnchanged(String text) {
    CheckedProgram program = check(text);
    assertThat(rewrite(program)).isEqualTo(program.strata());
  }

  @Test
  void appendsOneBaseStepAtATimeWhicheverAtomComesFirst() {
    for (String body : List.of("path(X, Y), path(Y, Z)", "path(Y, Z), path(X, Y)")) {
      assertRules(
          rewrite(check("path(X, Y) :- edge(X, Y). path(X, Z) :- " + body + ". ?- path(X, Y).")),
          """
        path(X, Y) :- edge(X, Y).
        path(X, Z) :- edge(Y, Z), path(X, Y).
        <query 1>(X, Y) :- path(X, Y).
        """);
    }
  }

  @Test
  void givesEachBaseClauseItsOwnStep() {
    assertRules(
        rewrite(check("path(X, Y) :- edge(Y, X). path(X, Y) :- road(X, Y, K), K < 5." + CLOSURE)),
        """
        path(X, Y) :- edge(Y, X).
        path(X, Y) :- road(X, Y, K), K < 5.
        path(X, Z) :- edge(Z, Y), path(X, Y).
        path(X, Z) :- road(Y, Z, K), K < 5, path(X, Y).
        <query 1>(X, Y) :- path(X, Y).
        """);
  }

  @Test
  void materialisesFactsAndJoinsFirst() {
    assertRules(
        rewrite(check("path(1, 2). path(X, Y) :- edge(X, Y), blocked(Y)." + CLOSURE)),
        """
        <steps of path>(1, 2).
        <steps of path>(X, Y) :- edge(X, Y), blocked(Y).
        path(X, Y) :- <steps of path>(X, Y).
        path(X, Z) :- <steps of path>(Y, Z), path(X, Y).
        <query 1>(X, Y) :- path(X, Y).
        """);
  }

  @Test
  void leavesAnyOtherRecursiveClauseAlone() {
    for (String body :
        List.of(
            "path(X, Y), edge(Y, Z)",
            "path(X, Y), path(Z, Y)",
            "path(Z, Y), path(Y, X)",
            "path(X, Y), path(Y, Z), X != Z",
            "path(X, Y), path(Y, Z), not blocked(Y)")) {
      assertUnchanged("path(X, Y) :- edge(X, Y). path(X, Z) :- " + body + ". ?- path(X, Y).");
    }
  }

  @Test
  void leavesAClosureWithMoreRecursionAlone() {
    assertUnchanged("path(X, Y) :- edge(X, Y). path(X, Y) :- path(Y, X)." + CLOSURE);
    assertUnchanged(
        "path(X, Y) :- edge(X, Y). path(X, Y) :- back(X, Y). back(X, Y) :- path(Y, X)." + CLOSURE);
  }

  @Test
  void leavesAnAggregateAlone() {
    assertUnchanged("path(X, min(Y)) :- edge(X, Y)." + CLOSURE);
  }
}
