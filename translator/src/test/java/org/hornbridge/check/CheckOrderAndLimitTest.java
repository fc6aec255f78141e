package org.hornbridge.check;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.hornbridge.translator.TestPrograms.check;
import static org.hornbridge.translator.TestPrograms.errors;

import org.hornbridge.value.Type;
import org.junit.jupiter.api.Test;

class CheckOrderAndLimitTest {
  @Test
  void resolvesSortKeysToColumns() {
    assertThat(check("?- person(I, N, _) order by N desc, I.").queries().get(0).order())
        .containsExactly(
            new CheckedProgram.SortKey(new TypedExpression.Slot(1, Type.TEXT), true),
            new CheckedProgram.SortKey(new TypedExpression.Slot(0, Type.INTEGER), false));
  }

  @Test
  void refusesASortKeyThatIsNotInTheResult() {
    assertThat(errors("?- edge(X, _Y) order by _Y."))
        .containsExactly(
            "UNBOUND_VARIABLE [_Y] cannot order by _Y, which is not a column of the result");
  }

  @Test
  void keepsTheLimitAndTheOffset() {
    CheckedProgram.TypedQuery query = check("?- blocked(X) limit 10 offset 20.").queries().get(0);
    assertThat(query.limit())
        .isInstanceOfSatisfying(
            TypedExpression.Constant.class, limit -> assertThat(limit.value()).isEqualTo(10L));
    assertThat(query.offset())
        .isInstanceOfSatisfying(
            TypedExpression.Constant.class, offset -> assertThat(offset.value()).isEqualTo(20L));
  }

  @Test
  void expectsAnIntegerParameterAsALimit() {
    assertThat(check("?- blocked(X) limit ?.", Type.NULL).parameterTypes())
        .containsExactly(Type.BIGINT);
    assertThatThrownBy(() -> check("?- blocked(X) limit ?.", Type.TEXT))
        .hasMessageContaining("a number of rows cannot be VARCHAR (from parameter 1)");
  }
}
