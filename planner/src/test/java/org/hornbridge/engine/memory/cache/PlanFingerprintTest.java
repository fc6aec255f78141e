package org.hornbridge.engine.memory.cache;

import static org.assertj.core.api.Assertions.assertThat;
import static org.hornbridge.PlanFixtures.T;
import static org.hornbridge.PlanFixtures.U;
import static org.hornbridge.PlanFixtures.relation;
import static org.hornbridge.function.ConditionOperator.EQUAL;
import static org.hornbridge.function.ConditionOperator.LESS;

import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.calcite.rel.RelCollations;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.JoinRelType;
import org.apache.calcite.rel.logical.LogicalAggregate;
import org.apache.calcite.rel.logical.LogicalSort;
import org.apache.calcite.rel.logical.LogicalUnion;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.util.ImmutableBitSet;
import org.hornbridge.PlanFixtures;
import org.hornbridge.algebra.AggregateOperator;
import org.hornbridge.algebra.Column;
import org.hornbridge.algebra.ConstantRows;
import org.hornbridge.algebra.DerivedRelation;
import org.hornbridge.algebra.MergePolicy;
import org.hornbridge.algebra.RecursiveUnion;
import org.hornbridge.algebra.RelNodes;
import org.hornbridge.algebra.RelationScan.Part;
import org.hornbridge.function.Overload;
import org.hornbridge.function.StandardAggregate;
import org.hornbridge.value.Type;
import org.junit.jupiter.api.Test;

class PlanFingerprintTest {
  private final PlanFixtures p = new PlanFixtures();

  @Test
  void givesTheSameDigestToTheSameTreeInAnotherPlan() {
    List<RelNode> again = differentTrees(new PlanFixtures());
    assertThat(differentTrees(p).stream().map(PlanFingerprintTest::of).toList())
        .isEqualTo(again.stream().map(PlanFingerprintTest::of).toList())
        .allMatch(PlanFingerprint::repeatable);
  }

  @Test
  void givesDifferentDigestsToTreesThatMayGiveDifferentRows() {
    assertThat(differentTrees(p).stream().map(tree -> of(tree).digest())).doesNotHaveDuplicates();
  }

  @Test
  void ignoresTheNamesOfRecursiveRelations() {
    assertThat(of(recursion(p, "path", new MergePolicy.Distinct(), Part.DELTA)))
        .isEqualTo(of(recursion(p, "reach", new MergePolicy.Distinct(), Part.DELTA)));
  }

  @Test
  void knowsAnEarlierRelationByItsDefinitionAndPosition() {
    PlanFingerprint reader = reading("r", p.scan(T, 0, 1), 0);
    assertThat(reading("s", p.scan(T, 0, 1), 0)).isEqualTo(reader);
    assertThat(reading("r", p.scan(T, 1, 0), 0).digest()).isNotEqualTo(reader.digest());
    assertThat(reading("r", p.scan(T, 0, 1), 1).digest()).isNotEqualTo(reader.digest());
  }

  @Test
  void listsEachTableOnceInTheOrderOfTheirNames() {
    RelNode union = RelNodes.unionAll(List.of(p.scan(U, 0), p.scan(T, 0), p.scan(U, 1)));
    assertThat(of(union).tables()).containsExactly(T, U);
    assertThat(reading("r", union, 0).tables()).containsExactly(T, U);
  }

  @Test
  void noticesParametersThroughEarlierRelations() {
    RelNode scan =
        p.scanWhere(p.logic(EQUAL, p.column(0), p.rex().parameter(0, Type.BIGINT)), 0, 1);
    assertThat(of(scan).usesParameters()).isTrue();
    assertThat(reading("r", scan, 0).usesParameters()).isTrue();
    assertThat(reading("r", p.scan(T, 0, 1), 0).usesParameters()).isFalse();
  }

  @Test
  void isNotRepeatableIfItDependsOnAVolatileFunction() {
    RelNode tree = p.project(p.scan(T, 0), p.column(0), p.call(Overload.Trait.VOLATILE));
    assertThat(of(tree).repeatable()).isFalse();
    assertThat(reading("r", tree, 0).repeatable()).isFalse();
  }

  @Test
  void neverMatchesAnotherPlanIfItCallsAUsersFunction() {
    RelNode tree = p.project(p.scan(T, 0), p.call(Overload.Trait.USER_DEFINED, p.column(0)));
    assertThat(of(tree).digest()).isNotEqualTo(of(tree).digest());
    assertThat(of(tree).repeatable()).isTrue();
  }

  /** Each tree differs from one of the others in a single detail. */
  private static List<RelNode> differentTrees(PlanFixtures p) {
    RelNode scan = p.scan(T, 0, 1);
    RelNode other = p.scan(U, 0, 1);
    RexNode on = p.logic(EQUAL, p.column(0), p.column(2));
    return List.of(
        scan,
        other,
        p.scan(T, 1, 0),
        p.scanWhere(p.compare(0, EQUAL, 1), 0, 1),
        p.filter(scan, p.compare(0, EQUAL, 1)),
        p.filter(scan, p.compare(0, EQUAL, 2)),
        p.filter(scan, p.compare(1, EQUAL, 1)),
        p.filter(scan, p.compare(0, LESS, 1)),
        p.project(scan, p.column(0)),
        p.project(scan, p.column(1)),
        p.project(scan, p.rex().parameter(0, Type.BIGINT)),
        p.project(scan, p.rex().parameter(1, Type.BIGINT)),
        p.join(JoinRelType.INNER, scan, other),
        p.join(JoinRelType.INNER, scan, other, on),
        p.join(JoinRelType.INNER, other, scan, on),
        p.join(JoinRelType.SEMI, scan, other, on),
        p.join(JoinRelType.ANTI, scan, other, on),
        LogicalUnion.create(List.of(scan, other), true),
        LogicalUnion.create(List.of(scan, other), false),
        aggregate(scan, StandardAggregate.MIN, 0),
        aggregate(scan, StandardAggregate.MIN, 1),
        aggregate(scan, StandardAggregate.MAX, 1),
        LogicalSort.create(scan, RelCollations.of(0), null, null),
        LogicalSort.create(scan, RelCollations.of(1), null, null),
        LogicalSort.create(scan, RelCollations.of(1), null, p.rex().parameter(0, Type.BIGINT)),
        LogicalSort.create(scan, RelCollations.of(1), p.rex().parameter(0, Type.BIGINT), null),
        constant(p, 1L),
        constant(p, "1"),
        constant(p, null),
        constant(p, "null"),
        constant(p, List.of("a", "b")),
        constant(p, List.of("a, b")),
        recursion(p, "r", new MergePolicy.Distinct(), Part.DELTA),
        recursion(p, "r", new MergePolicy.Distinct(), Part.TOTAL),
        recursion(p, "r", new MergePolicy.All(), Part.DELTA),
        recursion(p, "r", new MergePolicy.Limit(1, false), Part.DELTA),
        recursion(p, "r", new MergePolicy.Limit(2, false), Part.DELTA),
        recursion(p, "r", lattice(StandardAggregate.MIN), Part.DELTA),
        recursion(p, "r", lattice(StandardAggregate.MAX), Part.DELTA));
  }

  private static RelNode aggregate(RelNode input, StandardAggregate function, int column) {
    return LogicalAggregate.create(
        input,
        List.of(),
        ImmutableBitSet.of(),
        null,
        List.of(AggregateOperator.call(function, input, column, null)));
  }

  private static RelNode constant(PlanFixtures p, Object value) {
    return new ConstantRows(
        p.cluster(), List.of(new Column("v", Type.ANY)), List.of(Collections.singletonList(value)));
  }

  private static MergePolicy lattice(StandardAggregate function) {
    return new MergePolicy.Lattice(new TreeMap<>(Map.of(1, function)));
  }

  private static RelNode recursion(PlanFixtures p, String name, MergePolicy merge, Part part) {
    DerivedRelation relation = relation(name);
    RelNode step = p.project(p.scan(relation, part), p.column(1), p.column(0));
    return new RecursiveUnion(
        p.cluster(),
        List.of(
            new RecursiveUnion.Member(relation, merge, List.of(p.scan(T, 0, 1)), List.of(step))));
  }

  /** The fingerprint of a scan of a relation that an earlier stratum defines. */
  private PlanFingerprint reading(String name, RelNode definition, int position) {
    return PlanFingerprint.of(
        p.scan(relation(name), Part.TOTAL),
        Map.of(relation(name), Map.entry(of(definition), position)));
  }

  private static PlanFingerprint of(RelNode tree) {
    return PlanFingerprint.of(tree, Map.of());
  }
}
