package org.hornbridge.check;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.hornbridge.translator.TestPrograms.assertRules;
import static org.hornbridge.translator.TestPrograms.check;
import static org.hornbridge.translator.TestPrograms.definition;
import static org.hornbridge.translator.TestPrograms.errors;

import org.hornbridge.check.CheckedProgram.Definition;
import org.hornbridge.value.Type;
import org.junit.jupiter.api.Test;

class InferTypesTest {
  /** The column types of the relation {@code p}, which has one column. */
  private static Type typeOfP(String rules) {
    return definition(check(rules + " ?- p(X)."), "p").types().get(0);
  }

  @Test
  void takesTypesFromTables() {
    assertThat(definition(check("?- person(I, N, B)."), "<query 1>").types())
        .containsExactly(Type.INTEGER, Type.TEXT, Type.DATE);
  }

  @Test
  void widensAColumnToHoldEveryRule() {
    assertThat(typeOfP("p(X) :- blocked(X). p(X) :- price(X, _).")).isEqualTo(Type.BIGINT);
    assertThat(typeOfP("p(X) :- blocked(X). p(X) :- price(_, X).")).isEqualTo(Type.decimal(12, 2));
    assertThat(typeOfP("p(null). p(\"a\").")).isEqualTo(Type.TEXT);
  }

  @Test
  void givesAJoinVariableTheSameTypeInEitherOrder() {
    assertThat(typeOfP("p(X) :- blocked(X), price(X, _).")).isEqualTo(Type.BIGINT);
    assertThat(typeOfP("p(X) :- price(X, _), blocked(X).")).isEqualTo(Type.BIGINT);
  }

  @Test
  void propagatesTypesThroughRecursion() {
    assertThat(typeOfP("p(X) :- q(X). q(X + 1) :- p(X), X < 9. q(0).")).isEqualTo(Type.BIGINT);
  }

  @Test
  void leavesTheScaleOpenIfEachRoundWouldRaiseIt() {
    assertThat(typeOfP("p(1.5). p(X * 1.5) :- p(X), X < 9.")).isEqualTo(Type.DECIMAL);
  }

  @Test
  void refusesAListThatEachRoundWouldNestDeeper() {
    assertThatThrownBy(() -> typeOfP("p([]). p([X]) :- p(X)."))
        .hasMessageContaining("nest this list one level deeper");
  }

  @Test
  void distinguishesAnAggregatesInputFromItsResult() {
    Definition counted = definition(check("p(count(N)) :- person(_, N, _). ?- p(X)."), "p");
    assertThat(counted.inputTypes()).containsExactly(Type.TEXT);
    assertThat(counted.types()).containsExactly(Type.BIGINT);
  }

  @Test
  void namesBothOriginsOfAClash() {
    assertThat(errors("?- edge(X, _), person(_, X, _)."))
        .containsExactly(
            "TYPE_CLASH [X] type clash: X is INTEGER (from edge.src), but here it is VARCHAR (from person.name)");
    assertThat(errors("p(1). p(N) :- person(_, N, _)."))
        .containsExactly(
            "TYPE_CLASH [N] type clash: column 1 of p is INTEGER (from 1), but here it is VARCHAR (from person.name)");
  }

  @Test
  void refusesAnAggregateOfTheWrongType() {
    assertThat(errors("p(sum(N)) :- person(_, N, _)."))
        .containsExactly("TYPE_CLASH [N] type clash: sum cannot take VARCHAR (from person.name)");
  }

  @Test
  void foldsConstantsUnlessThatFails() {
    assertRules(check("?- X = 2 * 3, Y = 1 / 0.").strata(), "<query 1>(X, Y) :- X = 6, Y = 1 / 0.");
  }

  @Test
  void readsTextComparedWithADateAsADate() {
    assertRules(
        check("?- person(_, _, B), B < \"2000-01-31\".").strata(),
        "<query 1>(B) :- person(_, _, B), B < date \"2000-01-31\".");
  }

  @Test
  void infersTheTypesThatParametersNeed() {
    assertThat(check("?- person(X, ?, ?).", Type.NULL, Type.NULL).parameterTypes())
        .containsExactly(Type.TEXT, Type.DATE);
  }
}
