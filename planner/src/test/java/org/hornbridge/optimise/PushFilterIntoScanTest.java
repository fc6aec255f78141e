package org.hornbridge.optimise;

import static org.assertj.core.api.Assertions.assertThat;
import static org.hornbridge.PlanFixtures.T;
import static org.hornbridge.PlanFixtures.apply;
import static org.hornbridge.PlanFixtures.relation;
import static org.hornbridge.PlanFixtures.text;
import static org.hornbridge.function.ConditionOperator.EQUAL;
import static org.hornbridge.function.ConditionOperator.IS_NULL;
import static org.hornbridge.function.ConditionOperator.LESS;
import static org.hornbridge.function.ConditionOperator.OR;

import java.util.List;
import java.util.stream.LongStream;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rex.RexNode;
import org.hornbridge.PlanFixtures;
import org.hornbridge.algebra.RelationScan.Part;
import org.hornbridge.function.ConditionOperator;
import org.hornbridge.function.Overload;
import org.hornbridge.value.Type;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PushFilterIntoScanTest {
  private final PlanFixtures p = new PlanFixtures();

  @Test
  void renumbersAConditionByTheTablesColumns() {
    assertThat(after(p.filter(p.scan(T, 2, 0), p.compare(0, LESS, 5))))
        .isEqualTo("t[2, 0] where <($2, 5)");
  }

  @Test
  void addsToTheScansOwnFilter() {
    assertThat(after(p.filter(p.scanWhere(p.compare(1, EQUAL, 1), 2), p.compare(0, LESS, 5))))
        .isEqualTo("t[2] where AND(=($1, 1), <($2, 5))");
  }

  @Test
  void leavesAFunctionCallAboveTheScan() {
    assertThat(after(p.filter(p.scan(T, 2, 0), callsFunction(), p.compare(1, EQUAL, 7))))
        .isEqualTo("Filter[=(f($0), 1)](t[2, 0] where =($0, 7))");
  }

  @Test
  void pushesParametersAndNullTests() {
    RexNode equal = p.logic(EQUAL, p.column(0), p.rex().parameter(0, Type.BIGINT));
    assertThat(after(p.filter(p.scan(T, 1), p.logic(OR, equal, p.logic(IS_NULL, p.column(0))))))
        .isEqualTo("t[1] where OR(=($1, ?0), IS NULL($1))");
  }

  @Test
  void pushesTheEqualityOfTextButNotItsOrder() {
    assertThat(after(p.filter(p.scan(T, 3), onText(EQUAL)))).isEqualTo("t[3] where =($3, ?0)");
    assertUnchanged(p.filter(p.scan(T, 3), onText(LESS)));
  }

  @Test
  void leavesAColumnThatTheBackendComparesDifferently() {
    assertUnchanged(p.filter(p.scan(T, 4), onText(EQUAL)));
  }

  @Test
  void leavesADisjunctionUnlessAllOfItCanBePushed() {
    assertUnchanged(p.filter(p.scan(T, 0), p.logic(OR, p.compare(0, EQUAL, 7), callsFunction())));
  }

  @Test
  void leavesAFilterOnADerivedRelation() {
    assertUnchanged(p.filter(p.scan(relation("r"), Part.TOTAL), p.compare(0, EQUAL, 7)));
  }

  @ParameterizedTest
  @CsvSource({"0, false", "1, true", "1000, true", "1001, false"})
  void pushesAnInListOfModerateLength(int length, boolean pushed) {
    Type list = Type.listOf(Type.BIGINT);
    Overload in =
        Overload.of("in", List.of(Type.BIGINT, list), Type.BOOLEAN, arguments -> null)
            .with(Overload.Trait.MEMBERSHIP);
    RexNode values = p.rex().constant(LongStream.range(0, length).boxed().toList(), list);
    RelNode before = p.filter(p.scan(T, 1), p.rex().call(in, List.of(p.column(0), values), null));
    assertThat(after(before)).startsWith(pushed ? "t[1] where in($1, " : "Filter[in($0, ");
  }

  private RexNode callsFunction() {
    return p.logic(EQUAL, p.call(Overload.Trait.MAY_FAIL, p.column(0)), p.number(1));
  }

  private RexNode onText(ConditionOperator operator) {
    return p.logic(operator, p.rex().column(0, Type.TEXT), p.rex().parameter(0, Type.TEXT));
  }

  private static void assertUnchanged(RelNode before) {
    assertThat(after(before)).isEqualTo(text(before));
  }

  private static String after(RelNode before) {
    return text(apply(new PushFilterIntoScan(), before));
  }
}
