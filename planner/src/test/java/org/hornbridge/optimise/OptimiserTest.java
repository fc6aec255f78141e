package org.hornbridge.optimise;

import static org.assertj.core.api.Assertions.assertThat;
import static org.hornbridge.PlanFixtures.T;
import static org.hornbridge.PlanFixtures.U;
import static org.hornbridge.PlanFixtures.relation;
import static org.hornbridge.PlanFixtures.text;
import static org.hornbridge.function.ConditionOperator.EQUAL;
import static org.hornbridge.function.ConditionOperator.LESS;

import java.util.List;
import java.util.Map;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.JoinRelType;
import org.apache.calcite.rel.logical.LogicalAggregate;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.util.ImmutableBitSet;
import org.hornbridge.PlanFixtures;
import org.hornbridge.algebra.DerivedRelation;
import org.hornbridge.algebra.MergePolicy;
import org.hornbridge.algebra.Plan;
import org.hornbridge.algebra.RecursiveUnion;
import org.hornbridge.algebra.RelNodes;
import org.hornbridge.algebra.RelTypes;
import org.hornbridge.algebra.RelationScan.Part;
import org.hornbridge.diagnostic.Diagnostic;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.diagnostic.SourceText;
import org.hornbridge.function.Overload;
import org.junit.jupiter.api.Test;

class OptimiserTest {
  private final PlanFixtures p = new PlanFixtures();

  @Test
  void simplifiesAndThenPushesEverythingIntoTheScan() {
    RelNode filter = p.filter(p.scan(T, 0, 1, 2), p.compare(2, LESS, 9), p.compare(2, LESS, 5));
    assertThat(after(p.project(filter, p.column(1)))).isEqualTo("t[1] where <($2, 5)");
  }

  @Test
  void pushesAFilterThroughAProjection() {
    RelNode swapped = p.project(p.scan(T, 0, 1, 2), p.column(2), p.column(0));
    assertThat(after(p.filter(swapped, p.compare(0, EQUAL, 7))))
        .isEqualTo("Project[$1, $0](t[0, 2] where =($2, 7))");
  }

  @Test
  void splitsAFilterBetweenAJoinAndItsInputs() {
    RelNode product = p.join(JoinRelType.INNER, p.scan(T, 0, 1), p.scan(U, 0, 1));
    RexNode on = p.logic(EQUAL, p.column(1), p.column(2));
    assertThat(after(p.filter(product, on, p.compare(0, EQUAL, 7), p.compare(3, LESS, 5))))
        .isEqualTo("INNER[=($1, $2)](t[0, 1] where =($0, 7), u[0, 1] where <($1, 5))");
  }

  /** A left row that fails the condition has no match, so the anti-join must keep it. */
  @Test
  void keepsAConditionOfAnAntiJoinOffItsLeftInput() {
    RexNode on = p.logic(EQUAL, p.column(1), p.column(2));
    assertUnchanged(
        p.join(JoinRelType.ANTI, p.scan(T, 0, 1), p.scan(U, 0), on, p.compare(0, EQUAL, 7)));
  }

  @Test
  void mergesProjections() {
    assertThat(after(usesACallTwice(Overload.Trait.MAY_FAIL)))
        .isEqualTo("Project[f($0), f($0)](t[1])");
  }

  @Test
  void onlyNarrowsTheScansOfAVolatileTree() {
    assertThat(after(usesACallTwice(Overload.Trait.VOLATILE)))
        .isEqualTo("Project[$0, $0](Project[f($0)](t[1]))");
  }

  @Test
  void optimisesEachBranchUnderAnAggregate() {
    RelNode union = RelNodes.unionAll(List.of(selection(1), selection(2)));
    assertThat(
            after(
                LogicalAggregate.create(union, List.of(), ImmutableBitSet.of(0), null, List.of())))
        .isEqualTo("Aggregate(Union(t[0, 1] where =($0, 1), t[0, 1] where =($0, 2)))");
  }

  @Test
  void optimisesStrataChecksAndOutputsAndKeepsTheSpansOfRules() {
    DerivedRelation r = relation("r");
    RelNode seed = selection(1);
    RelNode step = p.join(JoinRelType.SEMI, selection(2), p.scan(r, Part.DELTA));
    RecursiveUnion recursion =
        new RecursiveUnion(
            p.cluster(),
            List.of(
                new RecursiveUnion.Member(
                    r, new MergePolicy.Distinct(), List.of(seed), List.of(step))));
    SourceText source = SourceText.of("seed. step.");
    Diagnostic failure = new Diagnostic(ErrorKind.ASSERTION, null, "it failed", null);

    Plan plan =
        Optimiser.optimise(
            new Plan(
                List.of(new Plan.Stratum(List.of(r), recursion)),
                List.of(new Plan.Check(selection(3), failure)),
                List.of(new Plan.Output("", r.columns(), selection(4))),
                Map.of(seed, source.span(0, 5), step, source.span(6, 11))));

    assertThat(plan.roots().map(PlanFixtures::text))
        .containsExactly(
            "RecursiveUnion(t[0, 1] where =($0, 1), SEMI[true](t[0, 1] where =($0, 2), r))",
            "t[0, 1] where =($0, 3)",
            "t[0, 1] where =($0, 4)");
    assertThat(plan.strata().get(0).algebra().getInputs())
        .map(rule -> plan.ruleSpans().get(rule).text())
        .containsExactly("seed.", "step.");
  }

  @Test
  void leavesALeafAndAFilterOnADerivedRelation() {
    assertUnchanged(p.scan(T, 0, 1));
    assertUnchanged(p.filter(p.scan(relation("r"), Part.TOTAL), p.compare(0, EQUAL, 7)));
  }

  private RelNode selection(long value) {
    return p.filter(p.scan(T, 0, 1), p.compare(0, EQUAL, value));
  }

  private RelNode usesACallTwice(Overload.Trait trait) {
    return p.project(
        p.project(p.scan(T, 0, 1), p.call(trait, p.column(1))), p.column(0), p.column(0));
  }

  private static void assertUnchanged(RelNode before) {
    assertThat(after(before)).isEqualTo(text(before));
  }

  private static String after(RelNode before) {
    Plan plan =
        new Plan(List.of(), List.of(), List.of(new Plan.Output("", List.of(), before)), Map.of());
    RelNode after = Optimiser.optimise(plan).outputs().get(0).algebra();
    assertThat(RelTypes.of(after)).isEqualTo(RelTypes.of(before));
    return text(after);
  }
}
