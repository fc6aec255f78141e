package org.hornbridge.check;

import static org.assertj.core.api.Assertions.assertThat;
import static org.hornbridge.translator.TestPrograms.parse;

import java.util.List;
import org.hornbridge.diagnostic.Diagnostics;
import org.hornbridge.translator.TestPrograms;
import org.junit.jupiter.api.Test;

class CheckSingletonsTest {
  private static List<String> warnings(String rule) {
    Diagnostics diagnostics = new Diagnostics();
    CheckSingletons.check(parse(rule).rules().get(0), diagnostics);
    return diagnostics.warnings().stream().map(TestPrograms::describe).toList();
  }

  @Test
  void warnsOfEachVariableThatIsUsedOnce() {
    assertThat(warnings("p(X) :- edge(X, Mid), edge(Med, X)."))
        .containsExactly(
            "WARNING [Mid] the variable Mid is used only once",
            "WARNING [Med] the variable Med is used only once");
  }

  @Test
  void countsUsesInTheHeadInNegationsAndInConditions() {
    assertThat(warnings("p(X) :- road(X, Y, K), not blocked(Y), K > 1.")).isEmpty();
  }

  @Test
  void ignoresWildcardsAndHiddenVariables() {
    assertThat(warnings("p(X) :- road(X, _, _Km).")).isEmpty();
  }

  @Test
  void leavesFactsToTheSafetyCheck() {
    assertThat(warnings("p(Alice).")).isEmpty();
  }
}
