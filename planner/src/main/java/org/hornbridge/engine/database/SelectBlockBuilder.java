package org.hornbridge.engine.database;

import static java.util.Objects.requireNonNullElse;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.calcite.plan.RelOptUtil;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.AggregateCall;
import org.apache.calcite.rel.core.Filter;
import org.apache.calcite.rel.core.Join;
import org.apache.calcite.rel.core.JoinRelType;
import org.apache.calcite.rel.core.Project;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexShuttle;
import org.apache.calcite.util.ImmutableBitSet;
import org.hornbridge.algebra.AggregateOperator;
import org.hornbridge.algebra.CorrelatedSubquery;
import org.hornbridge.algebra.RelTypes;
import org.hornbridge.algebra.RelationScan;
import org.hornbridge.algebra.RexNodes;
import org.hornbridge.algebra.StoredScan;
import org.hornbridge.algebra.Unnest;
import org.hornbridge.backend.ScratchTable;
import org.hornbridge.budget.ResourceLimits;
import org.hornbridge.engine.SharedScanPlan;
import org.hornbridge.function.ConditionOperator;
import org.hornbridge.function.StandardAggregate;
import org.hornbridge.value.Type;
import org.hornbridge.value.TypeKind;

/**
 * Flattens trees of algebra into {@link SelectBlock}s. One builder numbers the variables of one SQL
 * statement.
 */
final class SelectBlockBuilder {
  /**
   * Repeatedly substituting a variable that is used twice makes an expression grow exponentially.
   */
  private static final int MAX_EXPRESSION_SIZE = 20_000;

  private final StagingPlanner staging;
  private final RexNodes rexNodes;
  private final Deque<List<RexNode>> outerRows = new ArrayDeque<>();
  private int variableCount;

  SelectBlockBuilder(StagingPlanner staging, RexNodes rexNodes) {
    this.staging = staging;
    this.rexNodes = rexNodes;
  }

  /** Adds a node to a block, and returns the expressions for its columns. */
  List<RexNode> add(RelNode node, SelectBlock block) {
    if (node instanceof Project project) {
      List<RexNode> input = add(project.getInput(), block);
      return project.getProjects().stream().map(column -> substitute(column, input)).toList();
    }
    if (node instanceof Filter filter) {
      List<RexNode> input = add(filter.getInput(), block);
      addConditions(substitute(filter.getCondition(), input), block);
      return input;
    }
    if (node instanceof Join join) {
      return join(join, block);
    }
    if (node instanceof Unnest unnest) {
      return unnest(unnest, block);
    }
    if (node instanceof CorrelatedSubquery lateral) {
      return lateral(lateral, block);
    }
    if (node instanceof CorrelatedSubquery.OuterRow) {
      return outerRows.getFirst();
    }
    if (node instanceof StoredScan scan) {
      return storedScan(scan, block);
    }
    boolean isDelta = node instanceof RelationScan scan && scan.part() == RelationScan.Part.DELTA;
    return add(staging.tableOf(node), isDelta, block).subList(0, node.getRowType().getFieldCount());
  }

  List<RexNode> add(ScratchTable table, boolean isDelta, SelectBlock block) {
    block.sources().add(new SelectBlock.Source(table, variableCount, isDelta));
    return table.types().stream().map(type -> rexNodes.column(variableCount++, type)).toList();
  }

  /**
   * Adds an EXISTS or NOT EXISTS test for a row of a table that equals {@code row} in some columns.
   */
  void addExistsTest(
      List<RexNode> row,
      ScratchTable table,
      List<Integer> columns,
      boolean positive,
      SelectBlock block) {
    SelectBlock inner = new SelectBlock();
    addEqualities(row, add(table, false, inner), columns, inner);
    block.subqueries().add(new SelectBlock.Exists(inner, positive));
  }

  void addEqualities(
      List<RexNode> left, List<RexNode> right, List<Integer> columns, SelectBlock block) {
    columns.forEach(
        i ->
            block
                .conditions()
                .add(
                    rexNodes.logicalCall(
                        ConditionOperator.SAME, List.of(right.get(i), left.get(i)))));
  }

  private List<RexNode> join(Join join, SelectBlock block) {
    boolean inner = join.getJoinType() == JoinRelType.INNER;
    if (!inner && join.getJoinType().projectsRight()) {
      throw DatabaseEngine.unsupported("an outer join", null);
    }
    List<RexNode> left = add(join.getLeft(), block);
    SelectBlock target = inner ? block : new SelectBlock();
    List<RexNode> both =
        Stream.concat(left.stream(), add(join.getRight(), target).stream()).toList();
    addConditions(substitute(join.getCondition(), both), target);
    if (!inner) {
      block
          .subqueries()
          .add(new SelectBlock.Exists(target, join.getJoinType() == JoinRelType.SEMI));
    }
    return inner ? both : left;
  }

  /**
   * Not every database has lateral joins, so this joins a table of the lists and their elements.
   */
  private List<RexNode> unnest(Unnest unnest, SelectBlock block) {
    List<RexNode> row = new ArrayList<>(add(unnest.getInput(), block));
    RexNode list = substitute(unnest.list(), row);
    List<RexNode> pair =
        add(staging.elements(block.safeSuperset(), list, unnest.distinct()), false, block);
    addEqualities(List.of(list), pair, List.of(0), block);
    row.add(pair.get(1));
    return row;
  }

  /** Computes the inner body once for each distinct outer row, and joins a table of the results. */
  private List<RexNode> lateral(CorrelatedSubquery lateral, SelectBlock block) {
    List<RexNode> row = new ArrayList<>(add(lateral.getLeft(), block));
    List<RexNode> shared = lateral.shared().stream().map(value -> substitute(value, row)).toList();
    List<Type> types = new ArrayList<>(shared.stream().map(RelTypes::of).toList());
    ScratchTable keys = staging.newStagingTable("outer", types);
    staging.insert(keys, block.safeSuperset(), shared, true, ResourceLimits.NONE);
    Type value = RelTypes.of(lateral.getRight()).get(0);
    ScratchTable matches =
        staging.newStagingTable("inner", Stream.concat(types.stream(), Stream.of(value)).toList());
    // Aggregates skip NULL, so an extra NULL row for each key gives the empty groups their results.
    for (boolean real : List.of(true, false)) {
      SelectBlock inner = new SelectBlock();
      outerRows.push(add(keys, true, inner));
      RexNode last = real ? add(lateral.getRight(), inner).get(0) : rexNodes.constant(null, value);
      staging.insert(
          matches,
          inner,
          Stream.concat(outerRows.pop().stream(), Stream.of(last)).toList(),
          false,
          ResourceLimits.NONE);
    }
    AggregateCall call =
        AggregateOperator.call(
            requireNonNullElse(lateral.function(), StandardAggregate.COUNT),
            staging.selectWriter().scan(matches),
            shared.size(),
            lateral.span());
    types.add(RelTypes.of(call.getType()));
    ScratchTable results = staging.newStagingTable("aggregate", types);
    staging.group(matches, ImmutableBitSet.range(shared.size()), List.of(call), true, results);
    List<RexNode> found = add(results, false, block);
    addEqualities(shared, found, keys.allColumns(), block);
    if (lateral.function() == null) {
      block
          .conditions()
          .add(
              rexNodes.logicalCall(
                  ConditionOperator.EQUAL,
                  List.of(found.get(shared.size()), rexNodes.constant(0L, Type.BIGINT))));
    } else {
      row.add(found.get(shared.size()));
    }
    return row;
  }

  private List<RexNode> storedScan(StoredScan scan, SelectBlock block) {
    SharedScanPlan.Slice slice = staging.reads().sliceFor(scan);
    List<RexNode> read = add(staging.tableOf(slice), false, block);
    List<RexNode> byPosition =
        IntStream.range(0, scan.table().columns().size())
            .mapToObj(i -> read.get(Math.max(0, slice.columns().indexOf(i))))
            .toList();
    if (!slice.isFiltered()) {
      addConditions(substitute(scan.filter(), byPosition), block);
    }
    return scan.columns().stream().map(byPosition::get).toList();
  }

  private void addConditions(RexNode condition, SelectBlock block) {
    for (RexNode part : RelOptUtil.conjunctions(condition)) {
      if (RexNodes.logicalOperatorOf(part) == ConditionOperator.EQUAL
          && part instanceof RexCall call
          && RelTypes.of(call.getOperands().get(0)).kind() == TypeKind.LIST) {
        // Lists are equal even where both hold NULL, and an index can serve only this form of the
        // test.
        block.conditions().add(rexNodes.logicalCall(ConditionOperator.SAME, call.getOperands()));
        block
            .conditions()
            .add(
                rexNodes.logicalCall(
                    ConditionOperator.IS_NOT_NULL, call.getOperands().subList(0, 1)));
      } else {
        block.conditions().add(part);
      }
    }
  }

  private static RexNode substitute(RexNode expression, List<RexNode> columns) {
    RexNode result =
        expression.accept(
            new RexShuttle() {
              @Override
              public RexNode visitInputRef(RexInputRef column) {
                return columns.get(column.getIndex());
              }
            });
    if (result.nodeCount() > MAX_EXPRESSION_SIZE) {
      throw DatabaseEngine.unsupported(
          "an expression of more than " + MAX_EXPRESSION_SIZE + " parts", null);
    }
    return result;
  }
}
