package org.hornbridge.rewrite;

import static org.assertj.core.api.Assertions.assertThat;
import static org.hornbridge.translator.TestPrograms.check;
import static org.hornbridge.translator.TestPrograms.names;
import static org.hornbridge.translator.TestPrograms.parse;
import static org.hornbridge.translator.TestPrograms.queried;

import java.util.List;
import java.util.Map;
import org.hornbridge.check.CheckedProgram;
import org.hornbridge.program.Declaration;
import org.hornbridge.program.Program;
import org.hornbridge.program.RowRetention;
import org.hornbridge.value.Type;
import org.junit.jupiter.api.Test;

class PushLimitIntoRecursionTest {
  private static final String COUNTER = "n(0). n(X + 1) :- n(X). ";

  private static final RowRetention FIRST_THREE = new RowRetention.First(3);

  /** The strata after the rewrite, when the first query's relation has the given retention. */
  private static List<String> strata(String text, RowRetention retention) {
    Program parsed = parse(text);
    Declaration declaration =
        new Declaration(
            parsed.queries().get(0).relation(), List.of("X"), List.of(Type.NULL), retention);
    CheckedProgram program =
        check(new Program(List.of(declaration), parsed.rules(), parsed.queries(), Map.of(), 0));
    return names(PushLimitIntoRecursion.apply(program.strata(), queried(program)));
  }

  @Test
  void mergesTheQueryWithTheRecursionThatItReads() {
    assertThat(strata(COUNTER + "big(X) :- n(X), X > 5. ?- big(X).", FIRST_THREE))
        .containsExactly("<query 1>, big, n");
  }

  @Test
  void keepsANegatedRelationAndItsInputsInEarlierStrata() {
    assertThat(strata(COUNTER + "a(1). b(X) :- a(X). ?- n(X), a(X), not b(X).", FIRST_THREE))
        .containsExactly("a", "b", "<query 1>, n");
  }

  @Test
  void doesNotCutShortARecursionThatIsNegatedOrAggregated() {
    assertThat(strata(COUNTER + "?- blocked(X), not n(X).", FIRST_THREE))
        .containsExactly("n", "<query 1>");
    assertThat(strata(COUNTER + "top(max(X)) :- n(X). ?- top(X).", FIRST_THREE))
        .containsExactly("n", "top", "<query 1>");
  }

  @Test
  void doesNothingWithoutALimit() {
    assertThat(strata(COUNTER + "?- n(X).", RowRetention.DISTINCT))
        .containsExactly("n", "<query 1>");
  }

  @Test
  void doesNothingWithoutRecursion() {
    assertThat(strata("n(0). ?- n(X).", FIRST_THREE)).containsExactly("n", "<query 1>");
  }

  @Test
  void doesNothingIfThereIsASecondQuery() {
    assertThat(strata(COUNTER + "?- n(X). ?- n(X).", FIRST_THREE))
        .containsExactly("n", "<query 1>", "<query 2>");
  }
}
