package org.hornbridge.bridge;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Filter;
import org.apache.calcite.rel.core.Join;
import org.apache.calcite.rel.core.Project;
import org.apache.calcite.rel.core.RepeatUnion;
import org.apache.calcite.rel.core.Sort;
import org.apache.calcite.rel.core.TableScan;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexDynamicParam;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.rex.RexLiteral;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexShuttle;
import org.apache.calcite.rex.RexSubQuery;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.type.SqlTypeUtil;
import org.hornbridge.algebra.RexNodes;
import org.hornbridge.catalog.Identifier;
import org.hornbridge.program.Term;
import org.jspecify.annotations.Nullable;

/**
 * Derives from a statement's algebra the conditions that limit which rows of each rule view it can
 * use.
 */
final class ViewFilterPushdown {
  /** A column must equal one of some constants or parameters. */
  record Restriction(int column, List<Term> values) {}

  /** A whole statement that only picks columns of the rows that pass its restrictions. */
  record Lookup(int mention, List<Integer> columns) {}

  private final SqlToAlgebraConverter planner;
  private final Map<Integer, Set<List<Restriction>>> uses = new HashMap<>();
  private final Set<Integer> seen = new HashSet<>();

  /** For the name of each recursive CTE, whether any row of a CTE of that name can be used. */
  private final Map<String, Boolean> recursions = new HashMap<>();

  private final @Nullable Lookup lookup;

  ViewFilterPushdown(SqlToAlgebraConverter planner, @Nullable RelNode query) {
    this.planner = planner;
    if (query != null) {
      visit(query, true);
    }
    this.lookup = query == null ? null : lookup(query);
  }

  /** Whether a table mention occurs only where a condition such as 1 = 0 drops every row. */
  boolean isUnused(int mention) {
    return seen.contains(mention) && !uses.containsKey(mention);
  }

  /**
   * The restrictions on a table mention. There are none if it is in a CTE that is read twice with
   * different conditions.
   */
  List<Restriction> restrictions(int mention) {
    Set<List<Restriction>> all = uses.getOrDefault(mention, Set.of());
    return all.size() == 1 ? all.iterator().next() : List.of();
  }

  boolean hasConflictingUses(int mention) {
    return uses.getOrDefault(mention, Set.of()).size() > 1;
  }

  boolean isUnusedRecursion(Identifier name) {
    return Boolean.FALSE.equals(recursions.get(name.text()));
  }

  @Nullable Lookup lookup() {
    return lookup;
  }

  private void visit(RelNode node, boolean used) {
    List<RexNode> conditions =
        node instanceof Filter filter ? RelOptUtil.conjunctions(filter.getCondition()) : List.of();
    boolean live =
        used
            && conditions.stream().noneMatch(ViewFilterPushdown::isFalse)
            && !(node instanceof Sort sort
                && sort.fetch instanceof RexLiteral fetch
                && RexLiteral.intValue(fetch) == 0);
    node.accept(
        new RexShuttle() {
          @Override
          public RexNode visitSubQuery(RexSubQuery subquery) {
            visit(SqlToAlgebraConverter.pushDown(subquery.rel), used);
            return super.visitSubQuery(subquery);
          }
        });
    if ((node instanceof Filter ? node.getInput(0) : node) instanceof TableScan scan) {
      seen.add(SqlToAlgebraConverter.mentionOf(scan));
      if (live) {
        uses.computeIfAbsent(SqlToAlgebraConverter.mentionOf(scan), m -> new HashSet<>())
            .add(conditions.stream().map(this::restriction).filter(Objects::nonNull).toList());
      }
      return;
    }
    if (node instanceof RepeatUnion recursion) {
      recursions.merge(
          SqlToAlgebraConverter.name(requireNonNull(recursion.getTransientTable())),
          live,
          Boolean::logicalOr);
    }
    // Calcite pushes a constant condition to one side of a join only.
    boolean joinsNothing =
        node instanceof Join join
            && !join.getJoinType().generatesNullsOnLeft()
            && isEmpty(join.getLeft());
    node.getInputs().forEach(input -> visit(input, live && !joinsNothing));
  }

  private static boolean isEmpty(RelNode node) {
    if (node instanceof Filter filter
        && RelOptUtil.conjunctions(filter.getCondition()).stream()
            .anyMatch(ViewFilterPushdown::isFalse)) {
      return true;
    }
    // A function that Calcite does not know may be an aggregate, which gives a row for no rows.
    return (node instanceof Filter
            || (node instanceof Project project
                && project.getProjects().stream().noneMatch(RexCall.class::isInstance))
            || (node instanceof Join join && !join.getJoinType().generatesNullsOnLeft()))
        && isEmpty(node.getInput(0));
  }

  private static boolean isFalse(RexNode condition) {
    if (condition.isA(SqlKind.EQUALS)
        && condition instanceof RexCall call
        && call.getOperands().stream()
            .allMatch(
                side ->
                    side instanceof RexLiteral literal
                        && !literal.isNull()
                        && SqlTypeUtil.isIntType(side.getType()))) {
      return !Objects.equals(
          RexNodes.valueOf(call.getOperands().get(0)), RexNodes.valueOf(call.getOperands().get(1)));
    }
    return condition.isAlwaysFalse();
  }

  private @Nullable Restriction restriction(RexNode condition) {
    Set<Integer> columns = new HashSet<>();
    List<Term> values = new ArrayList<>();
    for (RexNode choice : RelOptUtil.disjunctions(condition)) {
      List<RexNode> sides =
          choice.isA(SqlKind.EQUALS) ? ((RexCall) choice).getOperands() : List.of();
      int left = !sides.isEmpty() && sides.get(0) instanceof RexInputRef ? 0 : 1;
      if (sides.isEmpty()
          || !(sides.get(left) instanceof RexInputRef column)
          || !(sides.get(1 - left) instanceof RexDynamicParam value)) {
        return null;
      }
      columns.add(column.getIndex());
      values.add(planner.value(value));
    }
    return columns.size() == 1 ? new Restriction(columns.iterator().next(), values) : null;
  }

  private @Nullable Lookup lookup(RelNode query) {
    RelNode rows = query instanceof Project ? query.getInput(0) : query;
    List<RexNode> columns =
        query instanceof Project project
            ? project.getProjects()
            : List.copyOf(query.getCluster().getRexBuilder().identityProjects(query.getRowType()));
    boolean absorbed =
        !(rows instanceof Filter filter)
            || RelOptUtil.conjunctions(filter.getCondition()).stream()
                .allMatch(c -> restriction(c) != null);
    return absorbed
            && (rows instanceof Filter ? rows.getInput(0) : rows) instanceof TableScan scan
            && columns.stream().allMatch(RexInputRef.class::isInstance)
        ? new Lookup(
            SqlToAlgebraConverter.mentionOf(scan),
            columns.stream().map(column -> ((RexInputRef) column).getIndex()).toList())
        : null;
  }
}
