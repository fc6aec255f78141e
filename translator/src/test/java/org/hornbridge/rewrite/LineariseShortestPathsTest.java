package org.hornbridge.rewrite;

import static org.assertj.core.api.Assertions.assertThat;
import static org.hornbridge.translator.TestPrograms.check;
import static org.hornbridge.translator.TestPrograms.definition;
import static org.hornbridge.translator.TestPrograms.queried;

import java.util.List;
import org.hornbridge.check.CheckedProgram;
import org.hornbridge.translator.RulePrinter;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LineariseShortestPathsTest {
  private static final String BASE = "s(A, B, min(D)) :- road(A, B, D). ";
  private static final String BOTH = " :- s(A, B, D), s(B, C, E)";

  private static List<String> rewrite(String query) {
    CheckedProgram program = check(BASE + "s(A, C, min(D + E))" + BOTH + ". " + query);
    return RulePrinter.print(
        MagicSetTransformer.apply(
            program.strata(), queried(program), false, BindingPolicy.smallDemand()));
  }

  @Test
  void addsStepsAtTheEndThatIsNotBound() {
    assertThat(rewrite("?- s(1, 7, D)."))
        .contains(
            "<demand for s>(1).",
            "s(A, B, min(C + D)) :- road(E, B, D), s(A, E, C), <demand for s>(~A).");
    assertThat(rewrite("?- s(A, 7, D)."))
        .contains(
            "<demand for s>(7).",
            "s(A, B, min(C + D)) :- road(A, E, D), s(E, B, C), <demand for s>(~B).");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "s(A, C, min(D + E + 1))" + BOTH,
        "s(A, C, min(D + E + 0e0))" + BOTH,
        "s(A, C, min(D + D))" + BOTH,
        "s(C, A, min(D + E))" + BOTH,
        "s(A, C, min(D + E))" + BOTH + ", A != C"
      })
  void leavesAnyOtherRecursionAlone(String rule) {
    assertThat(LineariseShortestPaths.of(definition(check(BASE + rule + ". ?- s(1, B, D)."), "s")))
        .isNull();
  }
}
