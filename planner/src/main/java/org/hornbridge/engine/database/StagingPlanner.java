package org.hornbridge.engine.database;

import com.google.common.base.Suppliers;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.calcite.plan.RelOptCluster;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Aggregate;
import org.apache.calcite.rel.core.AggregateCall;
import org.apache.calcite.rel.core.Sort;
import org.apache.calcite.rel.core.Union;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.util.ImmutableBitSet;
import org.hornbridge.algebra.ConstantRows;
import org.hornbridge.algebra.DerivedRelation;
import org.hornbridge.algebra.ProcedureCall;
import org.hornbridge.algebra.RelNodes;
import org.hornbridge.algebra.RelTypes;
import org.hornbridge.algebra.RelationScan;
import org.hornbridge.algebra.RexNodes;
import org.hornbridge.backend.ScratchSpace;
import org.hornbridge.backend.ScratchTable;
import org.hornbridge.backend.SqlExpressionWriter;
import org.hornbridge.budget.ResourceLimits;
import org.hornbridge.diagnostic.Plurals;
import org.hornbridge.engine.ExecutionContext;
import org.hornbridge.engine.RexInterpreter;
import org.hornbridge.engine.SharedScanPlan;
import org.hornbridge.value.Type;
import org.jspecify.annotations.Nullable;

/**
 * Plans the actions that write the rows of algebra into scratch tables. Whatever does not fit in
 * one SELECT goes through a staging table.
 */
final class StagingPlanner {
  private final SharedScanPlan reads;
  private final SqlExpressionWriter sql;
  private final RexNodes rexNodes;
  private final SelectWriter selectWriter;
  private final ExecutionContext execution;

  private final Map<Object, ScratchTable> tables = new HashMap<>();
  private final Map<DerivedRelation, ScratchTable> deltas = new HashMap<>();
  private final Set<ScratchTable> stagingTables = new LinkedHashSet<>();
  private List<ScratchAction> actions = new ArrayList<>();
  private final List<ScratchTable> allTables = new ArrayList<>();

  StagingPlanner(SharedScanPlan reads, SqlExpressionWriter sql, ExecutionContext execution) {
    RelOptCluster cluster = RelNodes.newBuilder().getCluster();
    this.reads = reads;
    this.execution = execution;
    this.sql = sql;
    this.rexNodes = new RexNodes(cluster);
    this.selectWriter = new SelectWriter(cluster, sql, execution);
  }

  /** Every table that the actions use. */
  List<ScratchTable> tables() {
    return allTables;
  }

  SharedScanPlan reads() {
    return reads;
  }

  SelectWriter selectWriter() {
    return selectWriter;
  }

  SelectBlockBuilder newBlockBuilder() {
    return new SelectBlockBuilder(this, rexNodes);
  }

  void add(ScratchAction action) {
    actions.add(action);
  }

  /**
   * Removes and returns the actions planned since the last call. With {@code clearStaged}, they end
   * by emptying their staging tables.
   */
  List<ScratchAction> takeActions(boolean clearStaged) {
    if (clearStaged) {
      stagingTables.forEach(table -> add(new ScratchAction.Clear(table)));
    }
    stagingTables.clear();
    List<ScratchAction> taken = actions;
    actions = new ArrayList<>();
    return taken;
  }

  ScratchTable newTable(String purpose, List<Type> types) {
    types.forEach(selectWriter::checkType);
    String readable =
        purpose.toLowerCase(Locale.ROOT).replaceAll("[^a-z0-9]+", "_").replaceAll("^_|_$", "");
    ScratchTable table =
        new ScratchTable(
            sql.tableName(
                "t"
                    + (allTables.size() + 1)
                    + "_"
                    + readable.substring(0, Math.min(30, readable.length()))),
            types);
    allTables.add(table);
    return table;
  }

  ScratchTable newStagingTable(String purpose, List<Type> types) {
    ScratchTable table = newTable(purpose, types);
    stagingTables.add(table);
    return table;
  }

  ScratchTable tableOf(SharedScanPlan.Slice slice) {
    return tables.computeIfAbsent(slice, s -> newTable(slice.table().name(), slice.types()));
  }

  ScratchTable tableOf(DerivedRelation relation) {
    return tables.computeIfAbsent(relation, r -> newTable(relation.name(), relation.types()));
  }

  void alias(DerivedRelation relation, DerivedRelation same) {
    tables.put(relation, tableOf(same));
  }

  ScratchTable deltaOf(DerivedRelation relation) {
    return deltas.computeIfAbsent(relation, r -> newTable("delta " + r.name(), r.types()));
  }

  /**
   * A table that starts with the columns of a node, and holds its rows once the actions so far have
   * run.
   */
  ScratchTable tableOf(RelNode node) {
    if (node instanceof RelationScan scan) {
      return scan.part() == RelationScan.Part.DELTA
          ? deltaOf(scan.relation())
          : tableOf(scan.relation());
    }
    List<Type> types = new ArrayList<>(RelTypes.of(node));
    if (node instanceof Sort sort) {
      sort.getCollation().getKeys().forEach(key -> types.add(types.get(key)));
    }
    ScratchTable table = newStagingTable("stage", types);
    emit(node, table);
    return table;
  }

  /** Plans the actions that add every row of a node to a table. */
  void emit(RelNode node, ScratchTable target) {
    if (RelNodes.isDistinct(node) || (node instanceof Union union && !union.all)) {
      emitDistinct(List.of(node), target, null, ResourceLimits.NONE);
    } else if (node instanceof Union) {
      node.getInputs().forEach(input -> emit(input, target));
    } else if (node instanceof Aggregate aggregate) {
      group(
          tableOf(aggregate.getInput()),
          aggregate.getGroupSet(),
          aggregate.getAggCallList(),
          false,
          target);
    } else if (node instanceof Sort sort) {
      add(
          new ScratchAction.Insert(
              target, selectWriter.sort(tableOf(sort.getInput()), sort), null, List.of()));
    } else if (node instanceof ConstantRows constants) {
      add(
          new ScratchAction.Load(
              target,
              Plurals.count(constants.rows().size(), "row"),
              sink -> constants.rows().forEach(sink::add)));
      constants
          .rows()
          .forEach(
              row -> row.forEach(value -> SqlExpressionConverter.checkRepresentable(value, sql)));
    } else if (node instanceof ProcedureCall call) {
      add(
          new ScratchAction.Call(
              target,
              call,
              call.relations().stream().map(this::tableOf).toList(),
              new RexInterpreter(execution).arguments(call)));
    } else if (RelNodes.isBodyOperator(node)) {
      SelectBlock block = new SelectBlock();
      insert(target, block, newBlockBuilder().add(node, block), false, ResourceLimits.NONE);
    } else if (!RelNodes.isEmpty(node)) {
      throw DatabaseEngine.unsupported(node.getRelTypeName(), null);
    }
  }

  /**
   * Fills an empty table with the distinct rows of some nodes, except those that {@code known} has.
   * It may stop once it has more than {@code maxRows}.
   */
  void emitDistinct(
      List<RelNode> nodes, ScratchTable target, @Nullable ScratchTable known, long maxRows) {
    List<RelNode> branches = nodes.stream().flatMap(StagingPlanner::branches).toList();
    ScratchTable union = branches.size() > 1 ? newStagingTable("union", target.types()) : target;
    for (RelNode branch : branches) {
      SelectBlockBuilder blockBuilder = newBlockBuilder();
      SelectBlock block = new SelectBlock();
      List<RexNode> row = blockBuilder.add(branch, block);
      if (known != null) {
        blockBuilder.addExistsTest(row, known, known.allColumns(), false, block);
      }
      insert(union, block, row, true, maxRows);
    }
    if (branches.size() > 1) {
      copy(union, target, true);
    }
  }

  private static Stream<RelNode> branches(RelNode node) {
    return node instanceof Union || RelNodes.isDistinct(node)
        ? node.getInputs().stream().flatMap(StagingPlanner::branches)
        : Stream.of(node);
  }

  void copy(ScratchTable source, ScratchTable target, boolean distinct) {
    if (!distinct) {
      add(new ScratchAction.Append(target, source));
      return;
    }
    SelectBlock block = new SelectBlock();
    insert(
        target, block, newBlockBuilder().add(source, false, block), distinct, ResourceLimits.NONE);
  }

  /**
   * Aggregates one table into another. With {@code needsRows}, an empty input gives no row even if
   * there are no keys.
   */
  void group(
      ScratchTable input,
      ImmutableBitSet keys,
      List<AggregateCall> calls,
      boolean needsRows,
      ScratchTable target) {
    if (!keys.isEmpty()) {
      // Groups that arrive in order need not be held in memory.
      add(new ScratchAction.Index(input, keys.asList(), ScratchSpace.IndexUse.GROUP));
    }
    add(
        new ScratchAction.Insert(
            target,
            selectWriter.group(input, keys, calls),
            null,
            keys.isEmpty() && !needsRows ? List.of() : List.of(input)));
  }

  /** A table that pairs each value that {@code list} takes in a block with each of its elements. */
  ScratchTable elements(SelectBlock block, RexNode list, boolean distinct) {
    Type type = RelTypes.of(list);
    ScratchTable lists = newStagingTable("lists", List.of(type));
    ScratchTable pairs = newStagingTable("elements", List.of(type, type.element()));
    if (type.isNull()) {
      return pairs;
    }
    insert(lists, block, List.of(list), true, ResourceLimits.NONE);
    String query = sql.unnestQuery(lists);
    add(
        new ScratchAction.Insert(
            pairs,
            distinct ? query.replaceFirst("SELECT", "SELECT DISTINCT") : query,
            null,
            List.of(lists)));
    return pairs;
  }

  void insert(
      ScratchTable target,
      SelectBlock block,
      List<RexNode> columns,
      boolean distinct,
      long maxRows) {
    addIndexes(block, ImmutableBitSet.of());
    String limit = maxRows == ResourceLimits.NONE ? "" : "\nLIMIT " + (maxRows + 1);
    boolean mayFail = block.mayFail() || columns.stream().anyMatch(SelectBlock::mayFail);
    add(
        new ScratchAction.Insert(
            target,
            selectWriter.select(block, columns, distinct, false) + limit,
            mayFail
                ? Suppliers.memoize(
                    () -> selectWriter.select(block, columns, distinct, true) + limit)
                : null,
            block.sources().stream().map(SelectBlock.Source::table).toList()));
  }

  private void addIndexes(SelectBlock block, ImmutableBitSet outer) {
    block
        .accessPaths(outer)
        .forEach(
            (source, keys) -> {
              if (!keys.isEmpty()) {
                add(new ScratchAction.Index(source.table(), keys, block.indexUse(source, keys)));
              }
            });
    ImmutableBitSet known =
        block.sources().stream()
            .map(SelectBlock.Source::variables)
            .reduce(outer, ImmutableBitSet::union);
    block.subqueries().forEach(inner -> addIndexes(inner.block(), known));
  }
}
