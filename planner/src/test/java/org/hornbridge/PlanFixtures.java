package org.hornbridge;

import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.calcite.plan.RelOptCluster;
import org.apache.calcite.plan.RelOptRule;
import org.apache.calcite.plan.hep.HepPlanner;
import org.apache.calcite.plan.hep.HepProgram;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Filter;
import org.apache.calcite.rel.core.Join;
import org.apache.calcite.rel.core.JoinRelType;
import org.apache.calcite.rel.core.Project;
import org.apache.calcite.rel.logical.LogicalFilter;
import org.apache.calcite.rel.logical.LogicalJoin;
import org.apache.calcite.rel.logical.LogicalProject;
import org.apache.calcite.rex.RexNode;
import org.hornbridge.algebra.Column;
import org.hornbridge.algebra.DerivedRelation;
import org.hornbridge.algebra.RelNodes;
import org.hornbridge.algebra.RelTypes;
import org.hornbridge.algebra.RelationScan;
import org.hornbridge.algebra.RexNodes;
import org.hornbridge.algebra.StoredScan;
import org.hornbridge.catalog.StoredColumn;
import org.hornbridge.catalog.StoredTable;
import org.hornbridge.function.ConditionOperator;
import org.hornbridge.function.Overload;
import org.hornbridge.value.Type;

/** Builds small trees of algebra by hand. All the trees of one instance share a cluster. */
public final class PlanFixtures {
  /**
   * A table with three integer columns, a text column that the backend compares as rules do, and
   * one that it does not.
   */
  public static final StoredTable T =
      new StoredTable(
          "t",
          "T",
          false,
          List.of(
              new StoredColumn("a", Type.BIGINT, "BIGINT", true),
              new StoredColumn("b", Type.BIGINT, "BIGINT", true),
              new StoredColumn("c", Type.BIGINT, "BIGINT", true),
              new StoredColumn("name", Type.TEXT, "VARCHAR", true),
              new StoredColumn("caseless", Type.TEXT, "VARCHAR_IGNORECASE", false)));

  /** Another table with the same columns. */
  public static final StoredTable U = new StoredTable("u", "U", false, T.columns());

  private final RelOptCluster cluster = RelNodes.newBuilder().getCluster();
  private final RexNodes rex = new RexNodes(cluster);

  public RelOptCluster cluster() {
    return cluster;
  }

  public RexNodes rex() {
    return rex;
  }

  public StoredScan scan(StoredTable table, Integer... columns) {
    return new StoredScan(cluster, table, List.of(columns), rex.conjunction(List.of()));
  }

  /** A scan of {@link #T} with a filter, which refers to the table's columns. */
  public StoredScan scanWhere(RexNode filter, Integer... columns) {
    return new StoredScan(cluster, T, List.of(columns), filter);
  }

  /** A derived relation of two integer columns. */
  public static DerivedRelation relation(String name) {
    return new DerivedRelation(
        name, List.of(new Column("x", Type.BIGINT), new Column("y", Type.BIGINT)));
  }

  public RelNode scan(DerivedRelation relation, RelationScan.Part part) {
    return new RelationScan(cluster, relation, part);
  }

  public RelNode filter(RelNode input, RexNode... conditions) {
    return LogicalFilter.create(input, rex.conjunction(List.of(conditions)));
  }

  public RelNode project(RelNode input, RexNode... columns) {
    List<String> names = IntStream.range(0, columns.length).mapToObj(i -> "v" + i).toList();
    return LogicalProject.create(input, List.of(), List.of(columns), names, Set.of());
  }

  public RelNode join(JoinRelType type, RelNode left, RelNode right, RexNode... conditions) {
    return LogicalJoin.create(
        left, right, List.of(), rex.conjunction(List.of(conditions)), Set.of(), type);
  }

  /** A reference to an integer column. */
  public RexNode column(int index) {
    return rex.column(index, Type.BIGINT);
  }

  public RexNode number(long value) {
    return rex.constant(value, Type.BIGINT);
  }

  public RexNode logic(ConditionOperator operator, RexNode... operands) {
    return rex.logicalCall(operator, List.of(operands));
  }

  /** Compares an integer column with a constant. */
  public RexNode compare(int column, ConditionOperator operator, long value) {
    return logic(operator, column(column), number(value));
  }

  /** A call of an integer function {@code f}, which is never evaluated. */
  public RexNode call(Overload.Trait trait, RexNode... operands) {
    List<Type> types = Stream.of(operands).map(RelTypes::of).toList();
    Overload function = Overload.of("f", types, Type.BIGINT, arguments -> null).with(trait);
    return rex.call(function, List.of(operands), null);
  }

  /** A tree on one line, with each node's inputs in parentheses after it. */
  public static String text(RelNode node) {
    String own = node.getRelTypeName().replace("Logical", "");
    if (node instanceof StoredScan scan) {
      String filter = scan.filter().isAlwaysTrue() ? "" : " where " + scan.filter();
      own = scan.table().name() + scan.columns() + filter;
    } else if (node instanceof RelationScan scan) {
      own = scan.relation().name();
    } else if (node instanceof Filter filter) {
      own += "[" + filter.getCondition() + "]";
    } else if (node instanceof Project project) {
      own += project.getProjects();
    } else if (node instanceof Join join) {
      own = join.getJoinType() + "[" + join.getCondition() + "]";
    }
    List<String> inputs = node.getInputs().stream().map(PlanFixtures::text).toList();
    // Calcite appends a type to some literals.
    return own.replace(":BIGINT", "")
        + (inputs.isEmpty() ? "" : "(" + String.join(", ", inputs) + ")");
  }

  /** Applies one rule until it no longer fires. */
  public static RelNode apply(RelOptRule rule, RelNode root) {
    HepPlanner planner = new HepPlanner(HepProgram.builder().addRuleInstance(rule).build());
    planner.setRoot(root);
    return planner.findBestExp();
  }
}
