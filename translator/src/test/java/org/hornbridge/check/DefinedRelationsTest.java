package org.hornbridge.check;

import static org.assertj.core.api.Assertions.assertThat;
import static org.hornbridge.translator.TestPrograms.errors;
import static org.hornbridge.translator.TestPrograms.parse;

import java.util.List;
import org.hornbridge.diagnostic.Diagnostics;
import org.hornbridge.program.Program;
import org.junit.jupiter.api.Test;

class DefinedRelationsTest {
  private static List<Predicate.Derived> relations(String text) {
    Program program = parse(text);
    return List.copyOf(
        new DefinedRelations(program.declarations(), program.rules(), new Diagnostics()).all());
  }

  @Test
  void groupsRulesByNameIgnoringCase() {
    assertThat(relations("myRel(1). other(2). myrel(3)."))
        .map(Predicate::name)
        .containsExactly("myrel", "other");
  }

  @Test
  void namesAColumnByItsLabelThenItsFirstVariableThenItsPosition() {
    assertThat(
            relations("p(X, 1, 2) :- blocked(X). p(origin: 1, Y, 3) :- blocked(Y).")
                .get(0)
                .columns())
        .containsExactly("origin", "Y", "column3");
  }

  @Test
  void makesColumnNamesDistinct() {
    assertThat(relations("p(X, X, X) :- blocked(X).").get(0).columns())
        .containsExactly("X", "X_2", "X_3");
  }

  @Test
  void refusesHeadsOfDifferentArity() {
    assertThat(errors("p(1).\np(1, 2)."))
        .containsExactly("ARITY [p] p has 2 columns here, but 1 at line 1, column 1");
  }

  @Test
  void refusesLabelsThatConflict() {
    assertThat(errors("p(a: 1). p(b: 2)."))
        .containsExactly("AMBIGUOUS_NAME [b: 2] an earlier rule labels column 1 a, not b");
    assertThat(errors("p(a: 1, a: 2)."))
        .containsExactly("AMBIGUOUS_NAME [a: 2] another column is already labelled a");
  }

  @Test
  void allowsAPlainValueBesideAMinimumButNotBesideACount() {
    assertThat(errors("p(min(X)) :- blocked(X). p(7).")).isEmpty();
    assertThat(errors("p(count(X)) :- blocked(X). p(7)."))
        .containsExactly("BAD_AGGREGATE [7] another rule for p has count(...) in this column");
  }

  @Test
  void refusesDifferentAggregatesInOneColumn() {
    assertThat(errors("p(min(X)) :- blocked(X). p(max(X)) :- blocked(X)."))
        .containsExactly("BAD_AGGREGATE [max(X)] another rule for p has min(...) in this column");
  }
}
