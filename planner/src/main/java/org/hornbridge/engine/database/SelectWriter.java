package org.hornbridge.engine.database;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.ImmutableSet;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.calcite.plan.RelOptCluster;
import org.apache.calcite.rel.RelCollations;
import org.apache.calcite.rel.RelFieldCollation;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.AggregateCall;
import org.apache.calcite.rel.core.CorrelationId;
import org.apache.calcite.rel.core.JoinRelType;
import org.apache.calcite.rel.core.Sort;
import org.apache.calcite.rel.logical.LogicalAggregate;
import org.apache.calcite.rel.logical.LogicalFilter;
import org.apache.calcite.rel.logical.LogicalJoin;
import org.apache.calcite.rel.logical.LogicalProject;
import org.apache.calcite.rel.logical.LogicalSort;
import org.apache.calcite.rex.RexBuilder;
import org.apache.calcite.rex.RexCall;
import org.apache.calcite.rex.RexDynamicParam;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexSubQuery;
import org.apache.calcite.rex.RexUtil;
import org.apache.calcite.sql.SqlNodeList;
import org.apache.calcite.sql.SqlSelect;
import org.apache.calcite.sql.SqlSelectKeyword;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.sql.parser.SqlParserPos;
import org.apache.calcite.util.ImmutableBitSet;
import org.hornbridge.algebra.RexNodes;
import org.hornbridge.backend.ScratchTable;
import org.hornbridge.backend.SqlExpressionWriter;
import org.hornbridge.diagnostic.CancellationCheck;
import org.hornbridge.engine.ExecutionContext;
import org.hornbridge.function.Overload;
import org.hornbridge.value.Type;
import org.jspecify.annotations.Nullable;

/**
 * Writes queries on scratch tables. It builds Calcite's standard operators, and has Calcite print
 * them as SQL.
 */
final class SelectWriter {
  private final RelOptCluster cluster;
  private final RexBuilder builder;
  private final SqlExpressionWriter sql;
  private final SqlExpressionConverter expressions;
  private final ExecutionContext execution;

  SelectWriter(RelOptCluster cluster, SqlExpressionWriter sql, ExecutionContext execution) {
    this.cluster = cluster;
    this.builder = cluster.getRexBuilder();
    this.sql = sql;
    this.expressions = new SqlExpressionConverter(builder, sql, execution);
    this.execution = execution;
  }

  void checkType(Type type) {
    expressions.checkType(type);
  }

  String select(SelectBlock block, List<RexNode> columns, boolean distinct, boolean guarded) {
    Map<Integer, RexNode> variables = new HashMap<>();
    RelNode matches = filteredProduct(block, variables, guarded);
    SqlSelect select =
        convert(
            project(
                matches,
                columns.stream()
                    .map(column -> expressions.convert(column, variables, guarded))
                    .toList()));
    if (distinct) {
      select.setOperand(0, SqlNodeList.of(SqlSelectKeyword.DISTINCT.symbol(SqlParserPos.ZERO)));
    }
    return print(select);
  }

  String group(ScratchTable input, ImmutableBitSet keys, List<AggregateCall> calls) {
    List<AggregateCall> converted =
        calls.stream()
            .map(call -> expressions.aggregate(call, input.types().get(call.getArgList().get(0))))
            .toList();
    return print(convert(LogicalAggregate.create(scan(input), List.of(), keys, null, converted)));
  }

  /**
   * A query for the table's columns, ordered and limited as a sort says, followed by the sort keys.
   */
  String sort(ScratchTable input, Sort sort) {
    RelNode scan = scan(input);
    List<RexNode> columns = new ArrayList<>(builder.identityProjects(scan.getRowType()));
    List<RelFieldCollation> keys = new ArrayList<>();
    for (RelFieldCollation key : sort.getCollation().getFieldCollations()) {
      keys.add(key.withFieldIndex(columns.size()));
      columns.add(expressions.sortKey(columns.get(key.getFieldIndex())));
    }
    return print(
        convert(
            LogicalSort.create(
                project(scan, columns),
                RelCollations.of(keys),
                rowCountLiteral(sort.offset),
                rowCountLiteral(sort.fetch))));
  }

  RelNode scan(ScratchTable table) {
    return new ScratchRelToSqlConverter.Scan(cluster, table);
  }

  private @Nullable RexNode rowCountLiteral(@Nullable RexNode count) {
    boolean unbound =
        count instanceof RexDynamicParam parameter
            && parameter.getIndex() >= execution.parameters().size();
    return count == null || unbound
        ? count
        : builder.makeExactLiteral(BigDecimal.valueOf(execution.rowCount(count, 0)));
  }

  /** The filtered product of a block's sources. It adds their columns to {@code variables}. */
  private RelNode filteredProduct(
      SelectBlock block, Map<Integer, RexNode> variables, boolean guarded) {
    Map<Integer, RexNode> outer = new HashMap<>(variables);
    CorrelationId correlation = cluster.createCorrel();
    RelNode product = null;
    List<Integer> order = new ArrayList<>();
    for (SelectBlock.Source source :
        block.accessPaths(ImmutableBitSet.of(outer.keySet())).keySet()) {
      RelNode scan = scan(source.table());
      product =
          product == null
              ? scan
              : LogicalJoin.create(
                  product, scan, List.of(), builder.makeLiteral(true), Set.of(), JoinRelType.INNER);
      order.addAll(source.variables().asList());
    }
    RexNode row = builder.makeCorrel(requireNonNull(product).getRowType(), correlation);
    for (int i = 0; i < order.size(); i++) {
      variables.put(order.get(i), builder.makeInputRef(product, i));
      outer.put(order.get(i), builder.makeFieldAccess(row, i));
    }
    List<RexNode> safe = new ArrayList<>();
    List<RexNode> fallible = new ArrayList<>();
    // Divisions come last, since they need a guard more often than they act as one.
    block.conditions().stream()
        .sorted(Comparator.comparing(SelectWriter::divides))
        .forEach(
            condition ->
                (guarded && SelectBlock.mayFail(condition) ? fallible : safe)
                    .add(expressions.convert(condition, variables, guarded)));
    for (SelectBlock.Exists inner : block.subqueries()) {
      RexNode exists =
          RexSubQuery.exists(
              project(
                  filteredProduct(inner.block(), new HashMap<>(outer), guarded),
                  List.of(builder.makeLiteral(true))));
      (guarded && inner.block().mayFail() ? fallible : safe)
          .add(inner.positive() ? exists : builder.makeCall(SqlStdOperatorTable.NOT, exists));
    }
    if (!fallible.isEmpty()) {
      safe.add(fallible.stream().reduce(conjunction(safe), expressions::guarded));
    }
    return safe.isEmpty()
        ? product
        : LogicalFilter.create(product, conjunction(safe), ImmutableSet.of(correlation));
  }

  private static boolean divides(RexNode node) {
    Overload function = RexNodes.overloadOf(node);
    return (function != null
            && function.hasTrait(Overload.Trait.MAY_FAIL)
            && !function.name().matches("[-+*]"))
        || (node instanceof RexCall call
            && call.getOperands().stream().anyMatch(SelectWriter::divides));
  }

  private RexNode conjunction(List<RexNode> conditions) {
    return RexUtil.composeConjunction(builder, conditions);
  }

  private static RelNode project(RelNode input, List<RexNode> columns) {
    return LogicalProject.create(
        input,
        List.of(),
        columns,
        IntStream.range(0, columns.size()).mapToObj(i -> "v" + i).toList(),
        Set.of());
  }

  private SqlSelect convert(RelNode query) {
    CancellationCheck.poll();
    return new ScratchRelToSqlConverter(sql.dialect()).visitRoot(query).asSelect();
  }

  private String print(SqlSelect select) {
    return select.toSqlString(sql.dialect()).getSql();
  }
}
