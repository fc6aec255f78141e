package org.hornbridge.check;

import static org.assertj.core.api.Assertions.assertThat;
import static org.hornbridge.translator.TestPrograms.advice;
import static org.hornbridge.translator.TestPrograms.errors;

import org.junit.jupiter.api.Test;

class CheckSafetyTest {
  private static String unbound(String variable) {
    return "UNBOUND_VARIABLE [%1$s] the variable %1$s is unbound: nothing gives it a value"
        .formatted(variable);
  }

  @Test
  void acceptsVariablesBoundByAtomsEquationsAndListsInAnyOrder() {
    assertThat(errors("p(Z) :- Z > 0, Z = X + Y, Y in [1, X], blocked(X).")).isEmpty();
  }

  @Test
  void reportsAHeadVariableThatTheBodyLacks() {
    assertThat(errors("p(X, Y) :- blocked(X).")).containsExactly(unbound("Y"));
  }

  @Test
  void aComparisonBindsNothingAndEachVariableIsReportedOnce() {
    assertThat(errors("p(X) :- X > 1, X < 5.")).containsExactly(unbound("X"));
  }

  @Test
  void anExpressionInAnAtomBindsNothing() {
    assertThat(errors("p(X) :- blocked(X + 1).")).containsExactly(unbound("X"));
  }

  @Test
  void aNegatedAtomBindsNothing() {
    assertThat(errors("p(X) :- blocked(X), not edge(X, Y).")).containsExactly(unbound("Y"));
  }

  @Test
  void aHiddenVariableMayBelongToOneNegatedAtomOnly() {
    assertThat(errors("p(X) :- blocked(X), not road(X, _Y, _Y).")).isEmpty();
    assertThat(errors("p(X) :- blocked(X), not edge(X, _Y), not edge(_Y, X)."))
        .containsExactly(unbound("_Y"));
  }

  @Test
  void everyBranchOfADisjunctionMustBeSafe() {
    assertThat(errors("p(X, Y) :- (edge(X, Y) ; blocked(X)).")).containsExactly(unbound("Y"));
  }

  @Test
  void refusesAWildcardWhereAValueIsNeeded() {
    assertThat(errors("p(_) :- blocked(1)."))
        .containsExactly("UNBOUND_VARIABLE [_] _ has no value here");
  }

  @Test
  void suggestsQuotesInAFactAndASpellingInARule() {
    assertThat(advice("p(Alice).")).isEqualTo("If you meant text, write \"Alice\".");
    assertThat(advice("p(Nmae) :- person(_, Name, _).")).isEqualTo("Did you mean Name?");
  }
}
