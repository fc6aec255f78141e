package org.hornbridge.rewrite;

import static org.assertj.core.api.Assertions.assertThat;
import static org.hornbridge.translator.TestPrograms.assertRules;
import static org.hornbridge.translator.TestPrograms.check;
import static org.hornbridge.translator.TestPrograms.definitions;
import static org.hornbridge.translator.TestPrograms.queried;

import java.util.List;
import org.hornbridge.check.CheckedProgram;
import org.hornbridge.check.CheckedProgram.Definition;
import org.junit.jupiter.api.Test;

class InlineTableCopiesTest {
  private static List<List<Definition>> rewrite(CheckedProgram program) {
    return DefinitionGraph.strata(
        InlineTableCopies.apply(definitions(program), queried(program)), queried(program));
  }

  private static void assertUnchanged(String text) {
    CheckedProgram program = check(text);
    assertThat(rewrite(program)).isEqualTo(program.strata());
  }

  @Test
  void readsTheTableInPlaceOfACopyThatPermutesItsColumns() {
    assertRules(
        rewrite(check("back(X, Y) :- edge(Y, X). ?- back(1, Y), back(Y, Z).")),
        "<query 1>(Y, Z) :- edge(Y, 1), edge(Z, Y).");
  }

  @Test
  void inlinesUnderNegation() {
    assertRules(
        rewrite(check("bad(X) :- blocked(X). ?- edge(X, Y), not bad(Y).")),
        "<query 1>(X, Y) :- edge(X, Y), not blocked(Y).");
  }

  @Test
  void inlinesUnderAMinimumButNotUnderACount() {
    assertRules(
        rewrite(check("bad(X) :- blocked(X). n(min(X)) :- bad(X). ?- n(N).")),
        """
        n(min(X)) :- blocked(X).
        <query 1>(N) :- n(N).
        """);
    assertUnchanged("bad(X) :- blocked(X). n(count(X)) :- bad(X). ?- n(N).");
  }

  @Test
  void leavesProjectionsSelectionsAndUnionsAlone() {
    assertUnchanged("p(X, Y) :- road(X, Y, _). ?- p(X, Y).");
    assertUnchanged("p(X, X) :- edge(X, _). ?- p(X, Y).");
    assertUnchanged("p(X, Y) :- edge(X, Y), X < Y. ?- p(X, Y).");
    assertUnchanged("p(X, Y + 1) :- edge(X, Y). ?- p(X, Y).");
    assertUnchanged("p(X, Y) :- edge(X, Y). p(1, 2). ?- p(X, Y).");
  }
}
