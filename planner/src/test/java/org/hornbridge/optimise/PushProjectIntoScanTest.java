package org.hornbridge.optimise;

import static org.assertj.core.api.Assertions.assertThat;
import static org.hornbridge.PlanFixtures.T;
import static org.hornbridge.PlanFixtures.apply;
import static org.hornbridge.PlanFixtures.relation;
import static org.hornbridge.PlanFixtures.text;
import static org.hornbridge.function.ConditionOperator.EQUAL;
import static org.hornbridge.function.ConditionOperator.LESS;

import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.JoinRelType;
import org.hornbridge.PlanFixtures;
import org.hornbridge.algebra.RelationScan.Part;
import org.hornbridge.function.Overload;
import org.hornbridge.value.Type;
import org.junit.jupiter.api.Test;

class PushProjectIntoScanTest {
  private final PlanFixtures p = new PlanFixtures();

  @Test
  void readsOnlyTheProjectedColumns() {
    assertThat(after(p.project(p.scan(T, 0, 1, 2, 3), p.column(2), p.column(0), p.column(2))))
        .isEqualTo("Project[$1, $0, $1](t[0, 2])");
  }

  @Test
  void narrowsAScanThatIsAlreadyReordered() {
    assertThat(after(p.project(p.scan(T, 2, 0), p.call(Overload.Trait.MAY_FAIL, p.column(1)))))
        .isEqualTo("Project[f($0)](t[0])");
  }

  @Test
  void keepsTheColumnsOfAFilterInBetween() {
    assertThat(after(p.project(p.filter(p.scan(T, 0, 1, 2), p.compare(2, LESS, 5)), p.column(1))))
        .isEqualTo("Project[$0](Filter[<($1, 5)](t[1, 2]))");
  }

  @Test
  void dropsAColumnThatOnlyTheScansOwnFilterUses() {
    assertThat(after(p.project(p.scanWhere(p.compare(0, EQUAL, 1), 0, 1), p.column(1))))
        .isEqualTo("Project[$0](t[1] where =($0, 1))");
  }

  @Test
  void readsNoColumnForAConstant() {
    assertThat(after(p.project(p.scan(T, 0, 1), p.rex().parameter(0, Type.BIGINT))))
        .isEqualTo("Project[?0](t[])");
  }

  @Test
  void leavesAScanWhoseColumnsAreAllUsed() {
    assertUnchanged(p.project(p.scan(T, 0, 1), p.column(1), p.column(0)));
    assertUnchanged(p.project(p.filter(p.scan(T, 0, 1), p.compare(1, LESS, 5)), p.column(0)));
  }

  @Test
  void leavesOtherInputs() {
    RelNode derived = p.scan(relation("r"), Part.TOTAL);
    assertUnchanged(p.project(derived, p.column(0)));
    assertUnchanged(p.project(p.filter(derived, p.compare(0, LESS, 5)), p.column(0)));
    assertUnchanged(p.project(p.join(JoinRelType.INNER, p.scan(T, 0, 1), derived), p.column(0)));
  }

  private static void assertUnchanged(RelNode before) {
    assertThat(after(before)).isEqualTo(text(before));
  }

  private static String after(RelNode before) {
    return text(apply(new PushProjectIntoScan(), before));
  }
}
