package org.hornbridge.bridge;

import com.google.common.collect.Lists;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Aggregate;
import org.apache.calcite.rel.core.CorrelationId;
import org.apache.calcite.rel.core.Filter;
import org.apache.calcite.rel.core.Join;
import org.apache.calcite.rel.core.Project;
import org.apache.calcite.rel.core.Sort;
import org.apache.calcite.rel.core.TableScan;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexCorrelVariable;
import org.apache.calcite.rex.RexFieldAccess;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexShuttle;
import org.apache.calcite.rex.RexSubQuery;
import org.apache.calcite.sql.SqlKind;
import org.hornbridge.bridge.KeySource.JoinKey;
import org.jspecify.annotations.Nullable;

/**
 * Finds the equalities by which a statement joins each rule view to other tables: in joins, in IN
 * and in correlated subqueries. Each gives a superset of the keys that the statement can use.
 */
final class JoinKeyFinder {
  private final Map<Integer, Set<List<JoinKey>>> uses = new HashMap<>();
  private final Map<CorrelationId, RelNode> outerRows = new HashMap<>();

  JoinKeyFinder(@Nullable RelNode query) {
    if (query != null) {
      visit(query, List.of());
    }
  }

  /**
   * The keys of a table mention. There are none if it is in a CTE that is read twice in different
   * ways.
   */
  List<JoinKey> keys(int mention) {
    Set<List<JoinKey>> all = uses.getOrDefault(mention, Set.of());
    return all.size() == 1 ? all.iterator().next() : List.of();
  }

  /** Only those rows of {@code node} that match {@code keys} can affect the result. */
  private void visit(RelNode node, List<JoinKey> keys) {
    if (node instanceof TableScan scan) {
      uses.computeIfAbsent(SqlToAlgebraConverter.mentionOf(scan), same -> new HashSet<>())
          .add(keys);
    } else if (node instanceof Filter filter) {
      visitFilter(filter, keys);
    } else if (node instanceof Join join) {
      visitSubqueries(join, Set.of());
      visit(join.getLeft(), keysOfSide(join, true, keys));
      visit(join.getRight(), keysOfSide(join, false, keys));
    } else {
      if (node instanceof Project project) {
        bindOuterRow(project, project.getInput());
      }
      visitSubqueries(node, Set.of());
      node.getInputs().forEach(input -> visit(input, toInput(node, keys)));
    }
  }

  private void visitFilter(Filter filter, List<JoinKey> outer) {
    bindOuterRow(filter, filter);
    List<JoinKey> keys = new ArrayList<>(outer);
    Set<RexSubQuery> visited = Collections.newSetFromMap(new IdentityHashMap<>());
    for (RexNode condition : RelOptUtil.conjunctions(filter.getCondition())) {
      if (condition instanceof RexSubQuery in
          && in.isA(SqlKind.IN)
          && in.operands.size() == 1
          && in.operands.get(0) instanceof RexInputRef column) {
        RelNode subquery = SqlToAlgebraConverter.pushDown(in.rel);
        visit(subquery, keyFrom(0, source(filter, column.getIndex(), outer)));
        keys.addAll(keyFrom(column.getIndex(), source(subquery, 0, List.of())));
        visited.add(in);
      }
      for (List<RexNode> sides : equalitySides(condition)) {
        if (sides.get(0) instanceof RexInputRef column
            && sides.get(1) instanceof RexFieldAccess field
            && field.getReferenceExpr() instanceof RexCorrelVariable variable) {
          RelNode row = outerRows.get(variable.id);
          if (row != null && row.getRowType().equals(variable.getType())) {
            keys.addAll(
                keyFrom(column.getIndex(), source(row, field.getField().getIndex(), List.of())));
          }
        }
      }
    }
    visitSubqueries(filter, visited);
    visit(filter.getInput(), keys);
  }

  private void bindOuterRow(RelNode node, RelNode rows) {
    node.getVariablesSet().forEach(id -> outerRows.put(id, rows));
  }

  private void visitSubqueries(RelNode node, Set<RexSubQuery> visited) {
    node.accept(
        new RexShuttle() {
          @Override
          public RexNode visitSubQuery(RexSubQuery subquery) {
            if (!visited.contains(subquery)) {
              visit(SqlToAlgebraConverter.pushDown(subquery.rel), List.of());
            }
            return super.visitSubQuery(subquery);
          }
        });
  }

  /**
   * The keys for one input of a join: those from above, and those from the other input unless all
   * its rows are kept.
   */
  private static List<JoinKey> keysOfSide(Join join, boolean isLeft, List<JoinKey> outer) {
    List<JoinKey> keys = new ArrayList<>(shift(join, isLeft, outer));
    if (isLeft
        ? join.getJoinType().generatesNullsOnRight()
        : join.getJoinType().generatesNullsOnLeft()) {
      return keys;
    }
    int width = join.getLeft().getRowType().getFieldCount();
    for (RexNode condition : RelOptUtil.conjunctions(join.getCondition())) {
      for (List<RexNode> sides : equalitySides(condition)) {
        if (sides.get(0) instanceof RexInputRef own
            && sides.get(1) instanceof RexInputRef other
            && (own.getIndex() < width) == isLeft
            && (other.getIndex() < width) != isLeft) {
          keys.addAll(
              keyFrom(
                  own.getIndex() - (isLeft ? 0 : width),
                  source(
                      isLeft ? join.getRight() : join.getLeft(),
                      other.getIndex() - (isLeft ? width : 0),
                      shift(join, !isLeft, outer))));
        }
      }
    }
    return keys;
  }

  /** Those of a join's keys that are on one input, in that input's numbering. */
  private static List<JoinKey> shift(Join join, boolean isLeft, List<JoinKey> keys) {
    int width = join.getLeft().getRowType().getFieldCount();
    return keys.stream()
        .filter(key -> (key.column() < width) == isLeft)
        .map(key -> new JoinKey(key.column() - (isLeft ? 0 : width), key.source()))
        .toList();
  }

  /** The table column that supplies every value of a column, or null if there is none. */
  private static @Nullable KeySource source(RelNode node, int column, List<JoinKey> keys) {
    if ((node instanceof Filter ? node.getInput(0) : node) instanceof TableScan scan) {
      int mention = SqlToAlgebraConverter.mentionOf(scan);
      return mention < 0
          ? null
          : new KeySource(
              mention,
              column,
              node instanceof Filter filter
                  ? RelOptUtil.conjunctions(filter.getCondition())
                  : List.of(),
              keys);
    }
    if (node instanceof Join join) {
      int width = join.getLeft().getRowType().getFieldCount();
      boolean isLeft = column < width;
      return source(
          isLeft ? join.getLeft() : join.getRight(),
          isLeft ? column : column - width,
          keysOfSide(join, isLeft, keys));
    }
    int input = inputColumn(node, column);
    return input < 0 ? null : source(node.getInput(0), input, toInput(node, keys));
  }

  /**
   * The keys that still hold for a node's input. A limit or a window depends on the rows that they
   * would drop.
   */
  private static List<JoinKey> toInput(RelNode node, List<JoinKey> keys) {
    if ((node instanceof Sort sort && (sort.fetch != null || sort.offset != null))
        || (node instanceof Project project && project.containsOver())) {
      return List.of();
    }
    return keys.stream()
        .filter(key -> inputColumn(node, key.column()) >= 0)
        .map(key -> new JoinKey(inputColumn(node, key.column()), key.source()))
        .toList();
  }

  /** The column of a node's only input that one of its own columns repeats, or -1. */
  private static int inputColumn(RelNode node, int column) {
    if (node instanceof Project project) {
      return project.getProjects().get(column) instanceof RexInputRef input ? input.getIndex() : -1;
    }
    if (node instanceof Aggregate aggregate) {
      return Aggregate.isSimple(aggregate) && column < aggregate.getGroupCount()
          ? aggregate.getGroupSet().nth(column)
          : -1;
    }
    return node instanceof Filter || node instanceof Sort ? column : -1;
  }

  private static List<JoinKey> keyFrom(int column, @Nullable KeySource source) {
    return source == null ? List.of() : List.of(new JoinKey(column, source));
  }

  /**
   * The operands of an equality in both orders, without the casts that Calcite adds between
   * integers or texts.
   */
  private static List<List<RexNode>> equalitySides(RexNode condition) {
    if (!condition.isA(SqlKind.EQUALS)) {
      return List.of();
    }
    List<RexNode> sides =
        ((RexCall) condition)
            .getOperands().stream().map(SqlToAlgebraConverter::withoutCoercion).toList();
    return List.of(sides, Lists.reverse(sides));
  }
}
