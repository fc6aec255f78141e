package org.hornbridge.optimise;

import static org.assertj.core.api.Assertions.assertThat;
import static org.hornbridge.PlanFixtures.T;
import static org.hornbridge.PlanFixtures.apply;
import static org.hornbridge.PlanFixtures.text;
import static org.hornbridge.function.ConditionOperator.EQUAL;
import static org.hornbridge.function.ConditionOperator.IS_NOT_NULL;
import static org.hornbridge.function.ConditionOperator.IS_NULL;
import static org.hornbridge.function.ConditionOperator.LESS;
import static org.hornbridge.function.ConditionOperator.OR;

import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rex.RexNode;
import org.hornbridge.PlanFixtures;
import org.hornbridge.function.Overload;
import org.hornbridge.value.Type;
import org.junit.jupiter.api.Test;

class SimplifyFilterTest {
  private final PlanFixtures p = new PlanFixtures();
  private final RelNode scan = p.scan(T, 0, 1);

  @Test
  void removesAFilterThatAlwaysHolds() {
    assertThat(after(p.filter(scan, p.logic(LESS, p.number(1), p.number(2))))).isEqualTo("t[0, 1]");
    RexNode either = p.logic(OR, p.logic(IS_NULL, p.column(0)), p.logic(IS_NOT_NULL, p.column(0)));
    assertThat(after(p.filter(scan, either))).isEqualTo("t[0, 1]");
  }

  @Test
  void dropsAConditionThatAnotherImplies() {
    assertThat(after(p.filter(scan, p.compare(0, LESS, 9), p.compare(0, LESS, 5))))
        .isEqualTo("Filter[<($0, 5)](t[0, 1])");
    assertThat(after(p.filter(scan, p.logic(IS_NOT_NULL, p.column(0)), p.compare(0, EQUAL, 5))))
        .isEqualTo("Filter[=($0, 5)](t[0, 1])");
  }

  @Test
  void findsAContradiction() {
    assertThat(after(p.filter(scan, p.compare(0, EQUAL, 1), p.compare(0, EQUAL, 2))))
        .isEqualTo("Filter[false](t[0, 1])");
  }

  @Test
  void stillDropsNullWhereAColumnEqualsItself() {
    assertThat(after(p.filter(scan, p.logic(EQUAL, p.column(0), p.column(0)))))
        .isEqualTo("Filter[IS NOT NULL($0)](t[0, 1])");
  }

  @Test
  void leavesAConditionThatGetsNoSmaller() {
    assertUnchanged(p.filter(scan, p.compare(0, LESS, 5), p.compare(1, LESS, 9)));
    assertUnchanged(p.filter(scan, p.logic(OR, p.compare(0, EQUAL, 2), p.compare(0, EQUAL, 1))));
  }

  /** Calcite orders and pads text in its own way. */
  @Test
  void leavesComparisonsOfTextConstants() {
    RexNode padded = p.rex().constant("a ", Type.TEXT);
    assertUnchanged(p.filter(scan, p.logic(EQUAL, p.rex().constant("a", Type.TEXT), padded)));
  }

  @Test
  void leavesAComparisonOfTwoVolatileCalls() {
    RexNode random = p.call(Overload.Trait.VOLATILE);
    assertUnchanged(p.filter(scan, p.logic(EQUAL, random, random)));
  }

  private static void assertUnchanged(RelNode before) {
    assertThat(after(before)).isEqualTo(text(before));
  }

  private static String after(RelNode before) {
    return text(apply(new SimplifyFilter(), before));
  }
}
