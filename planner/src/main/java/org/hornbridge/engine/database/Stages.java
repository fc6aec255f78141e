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
import org.hornbridge.algebra.Algebra;
import org.hornbridge.algebra.ConstantRows;
import org.hornbridge.algebra.ProcedureCall;
import org.hornbridge.algebra.RelTypes;
import org.hornbridge.algebra.Relation;
import org.hornbridge.algebra.RelationScan;
import org.hornbridge.algebra.Scalars;
import org.hornbridge.backend.ScratchSql;
import org.hornbridge.backend.ScratchTable;
import org.hornbridge.backend.Workspace;
import org.hornbridge.budget.Limits;
import org.hornbridge.diagnostic.Plurals;
import org.hornbridge.engine.Execution;
import org.hornbridge.engine.Reads;
import org.hornbridge.engine.RexInterpreter;
import org.hornbridge.value.Type;
import org.jspecify.annotations.Nullable;

/**
 * Writes the actions that put the rows of algebra into tables, staging what one SELECT cannot hold.
 */
final class Stages {
  private final Reads reads;
  private final ScratchSql sql;
  private final Scalars scalars;
  private final Selects selects;
  private final Execution execution;

  private final Map<Object, ScratchTable> tables = new HashMap<>();
  private final Map<Relation, ScratchTable> deltas = new HashMap<>();
  private final Set<ScratchTable> staged = new LinkedHashSet<>();
  private List<Action> actions = new ArrayList<>();
  private final List<ScratchTable> all = new ArrayList<>();

  Stages(Reads reads, ScratchSql sql, Execution execution) {
    RelOptCluster cluster = Algebra.newBuilder().getCluster();
    this.reads = reads;
    this.execution = execution;
    this.sql = sql;
    this.scalars = new Scalars(cluster);
    this.selects = new Selects(cluster, sql, execution);
  }

  /** Every table that the actions use. */
  List<ScratchTable> tables() {
    return all;
  }

  Reads reads() {
    return reads;
  }

  Selects selects() {
    return selects;
  }

  Flattener flattener() {
    return new Flattener(this, scalars);
  }

  void add(Action action) {
    actions.add(action);
  }

  /**
   * The actions written since the last call. With {@code tidy}, they end by emptying their stages.
   */
  List<Action> take(boolean tidy) {
    if (tidy) {
      staged.forEach(table -> add(new Action.Clear(table)));
    }
    staged.clear();
    List<Action> taken = actions;
    actions = new ArrayList<>();
    return taken;
  }

  ScratchTable newTable(String purpose, List<Type> types) {
    types.forEach(selects::check);
    String readable =
        purpose.toLowerCase(Locale.ROOT).replaceAll("[^a-z0-9]+", "_").replaceAll("^_|_$", "");
    ScratchTable table =
        new ScratchTable(
            sql.tableName(
                "t"
                    + (all.size() + 1)
                    + "_"
                    + readable.substring(0, Math.min(30, readable.length()))),
            types);
    all.add(table);
    return table;
  }

  ScratchTable stage(String purpose, List<Type> types) {
    ScratchTable table = newTable(purpose, types);
    staged.add(table);
    return table;
  }

  ScratchTable tableOf(Reads.Slice slice) {
    return tables.computeIfAbsent(slice, s -> newTable(slice.table().name(), slice.types()));
  }

  ScratchTable tableOf(Relation relation) {
    return tables.computeIfAbsent(relation, r -> newTable(relation.name(), relation.types()));
  }

  void alias(Relation relation, Relation same) {
    tables.put(relation, tableOf(same));
  }

  ScratchTable deltaOf(Relation relation) {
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
    ScratchTable table = stage("stage", types);
    pour(node, table);
    return table;
  }

  /** Adds every row of a node to a table. */
  void pour(RelNode node, ScratchTable target) {
    if (Algebra.isDistinct(node) || (node instanceof Union union && !union.all)) {
      pourDistinct(List.of(node), target, null, Limits.NONE);
    } else if (node instanceof Union) {
      node.getInputs().forEach(input -> pour(input, target));
    } else if (node instanceof Aggregate aggregate) {
      group(
          tableOf(aggregate.getInput()),
          aggregate.getGroupSet(),
          aggregate.getAggCallList(),
          false,
          target);
    } else if (node instanceof Sort sort) {
      add(new Action.Insert(target, selects.sort(tableOf(sort.getInput()), sort), null, List.of()));
    } else if (node instanceof ConstantRows constants) {
      add(
          new Action.Load(
              target,
              Plurals.count(constants.rows().size(), "row"),
              sink -> constants.rows().forEach(sink::add)));
      constants.rows().forEach(row -> row.forEach(value -> SqlScalars.checkHeld(value, sql)));
    } else if (node instanceof ProcedureCall call) {
      if (!call.relations().isEmpty()) {
        throw DatabaseEngine.refusal("the algorithm " + call.procedure().name(), call.span());
      }
      add(
          new Action.Load(
              target,
              call.procedure().name(),
              sink -> call.run(List.of(), new RexInterpreter(execution).arguments(call), sink)));
    } else if (Algebra.isBody(node)) {
      Block block = new Block();
      insert(target, block, flattener().add(node, block), false, Limits.NONE);
    } else if (!Algebra.isEmpty(node)) {
      throw DatabaseEngine.refusal(node.getRelTypeName(), null);
    }
  }

  /**
   * Fills an empty table with the distinct rows of some nodes, less those that {@code known} has.
   * It may stop once it has more than {@code enough}.
   */
  void pourDistinct(
      List<RelNode> nodes, ScratchTable target, @Nullable ScratchTable known, long enough) {
    List<RelNode> branches = nodes.stream().flatMap(Stages::branches).toList();
    ScratchTable union = branches.size() > 1 ? stage("union", target.types()) : target;
    for (RelNode branch : branches) {
      Flattener flattener = flattener();
      Block block = new Block();
      List<RexNode> row = flattener.add(branch, block);
      if (known != null) {
        flattener.lookUp(row, known, known.allColumns(), false, block);
      }
      insert(union, block, row, true, enough);
    }
    if (branches.size() > 1) {
      copy(union, target, true);
    }
  }

  private static Stream<RelNode> branches(RelNode node) {
    return node instanceof Union || Algebra.isDistinct(node)
        ? node.getInputs().stream().flatMap(Stages::branches)
        : Stream.of(node);
  }

  void copy(ScratchTable source, ScratchTable target, boolean distinct) {
    if (!distinct) {
      add(new Action.Append(target, source));
      return;
    }
    Block block = new Block();
    insert(target, block, flattener().add(source, false, block), distinct, Limits.NONE);
  }

  /** With {@code needsRows}, an empty input gives no row even if there are no keys. */
  void group(
      ScratchTable input,
      ImmutableBitSet keys,
      List<AggregateCall> calls,
      boolean needsRows,
      ScratchTable target) {
    if (!keys.isEmpty()) {
      // Groups that arrive in order need not be held in memory.
      add(new Action.Index(input, keys.asList(), Workspace.Use.GROUP));
    }
    add(
        new Action.Insert(
            target,
            selects.group(input, keys, calls),
            null,
            keys.isEmpty() && !needsRows ? List.of() : List.of(input)));
  }

  /** A table of each value that {@code list} takes in a block, beside each of its elements. */
  ScratchTable elements(Block block, RexNode list, boolean distinct) {
    Type type = RelTypes.of(list);
    ScratchTable lists = stage("lists", List.of(type));
    ScratchTable pairs = stage("elements", List.of(type, type.element()));
    if (type.isNull()) {
      return pairs;
    }
    insert(lists, block, List.of(list), true, Limits.NONE);
    String query = sql.elements(lists);
    add(
        new Action.Insert(
            pairs,
            distinct ? query.replaceFirst("SELECT", "SELECT DISTINCT") : query,
            null,
            List.of(lists)));
    return pairs;
  }

  void insert(
      ScratchTable target, Block block, List<RexNode> columns, boolean distinct, long enough) {
    index(block, ImmutableBitSet.of());
    String limit = enough == Limits.NONE ? "" : "\nLIMIT " + (enough + 1);
    boolean mayFail = block.mayFail() || columns.stream().anyMatch(Block::mayFail);
    add(
        new Action.Insert(
            target,
            selects.select(block, columns, distinct, false) + limit,
            mayFail
                ? Suppliers.memoize(() -> selects.select(block, columns, distinct, true) + limit)
                : null,
            block.sources().stream().map(Block.Source::table).toList()));
  }

  private void index(Block block, ImmutableBitSet outer) {
    block
        .accessPaths(outer)
        .forEach(
            (source, keys) -> {
              if (!keys.isEmpty()) {
                add(new Action.Index(source.table(), keys, block.use(source, keys)));
              }
            });
    ImmutableBitSet known =
        block.sources().stream().map(Block.Source::variables).reduce(outer, ImmutableBitSet::union);
    block.subqueries().forEach(inner -> index(inner.block(), known));
  }
}
