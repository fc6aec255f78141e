package org.hornbridge.lower;

import static org.hornbridge.lower.LowerProgram.columns;

import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.AggregateCall;
import org.apache.calcite.rel.logical.LogicalAggregate;
import org.apache.calcite.rel.logical.LogicalUnion;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.tools.RelBuilder;
import org.apache.calcite.util.ImmutableBitSet;
import org.hornbridge.algebra.AggregateOperator;
import org.hornbridge.algebra.Column;
import org.hornbridge.algebra.ConstantRows;
import org.hornbridge.algebra.DerivedRelation;
import org.hornbridge.algebra.MergePolicy;
import org.hornbridge.algebra.ProcedureCall;
import org.hornbridge.algebra.RecursiveUnion;
import org.hornbridge.algebra.RelNodes;
import org.hornbridge.algebra.RelationScan;
import org.hornbridge.check.CheckedProgram;
import org.hornbridge.check.Predicate;
import org.hornbridge.check.TypedClause;
import org.hornbridge.check.TypedExpression;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.function.AggregateFunction;
import org.hornbridge.program.RowRetention;
import org.hornbridge.value.Values;
import org.jspecify.annotations.Nullable;

/** Turns the clauses of one relation into algebra. */
final class LowerRelation {
  private final RelBuilder builder;
  private final LowerClause clauseLowering;
  private final CheckedProgram.Definition definition;
  private final Function<Predicate, DerivedRelation> relations;
  private final Map<RelNode, Span> ruleSpans;

  LowerRelation(
      RelBuilder builder,
      CheckedProgram.Definition definition,
      Function<Predicate, DerivedRelation> relations,
      Map<RelNode, Span> ruleSpans) {
    this.ruleSpans = ruleSpans;
    this.builder = builder;
    this.clauseLowering = new LowerClause(builder);
    this.definition = definition;
    this.relations = relations;
  }

  /** Lowers a non-recursive relation: everything that its clauses read is complete. */
  RelNode lowerNonRecursive() {
    List<RelNode> bodies = bodies(definition.clauses());
    if (bodies.isEmpty()) {
      return new ConstantRows(
          builder.getCluster(), columns(definition.predicate(), definition.types()), List.of());
    }
    if (!definition.predicate().aggregates().isEmpty()) {
      return aggregate(RelNodes.unionAll(bodies));
    }
    if (definition.allowsDuplicates()) {
      return RelNodes.unionAll(bodies);
    }
    return bodies.size() > 1
        ? LogicalUnion.create(bodies, false)
        : groupBy(
            bodies.get(0),
            ImmutableBitSet.range(bodies.get(0).getRowType().getFieldCount()),
            List.of());
  }

  /**
   * Lowers the relation for semi-naive evaluation. A clause with n recursive atoms gives n delta
   * steps, so that each combination of rows is joined once: in the round after its newest row was
   * derived.
   */
  RecursiveUnion.Member lowerRecursive(Set<Predicate> recursive) {
    List<TypedClause> seeds = new ArrayList<>();
    List<RelNode> steps = new ArrayList<>();
    for (TypedClause clause : definition.clauses()) {
      IdentityHashMap<TypedClause.Read, Integer> positions = new IdentityHashMap<>();
      for (TypedClause.Step step : clause.steps()) {
        if (step instanceof TypedClause.Read read && recursive.contains(read.predicate())) {
          positions.put(read, positions.size());
        }
      }
      if (positions.isEmpty()) {
        seeds.add(clause);
      }
      for (int i = 0; i < positions.size(); i++) {
        int delta = i;
        steps.add(lower(clause, read -> part(positions.getOrDefault(read, delta + 1), delta)));
      }
    }
    SortedMap<Integer, AggregateFunction> aggregates = definition.predicate().aggregates();
    return new RecursiveUnion.Member(
        relations.apply(definition.predicate()),
        aggregates.isEmpty()
            ? mergePolicy(definition.predicate().declaration().retention())
            : new MergePolicy.Lattice(aggregates),
        bodies(seeds),
        steps);
  }

  private static MergePolicy mergePolicy(RowRetention retention) {
    if (retention instanceof RowRetention.Choice choice) {
      return new MergePolicy.Choice(choice.keys());
    }
    if (retention instanceof RowRetention.Lattice lattice) {
      return new MergePolicy.Lattice(lattice.columns());
    }
    if (retention instanceof RowRetention.SizeLimit limit) {
      return new MergePolicy.Limit(limit.rows(), false);
    }
    if (retention instanceof RowRetention.First first) {
      return new MergePolicy.Limit(first.rows(), true);
    }
    return retention instanceof RowRetention.All
        ? new MergePolicy.All()
        : new MergePolicy.Distinct();
  }

  private static RelationScan.Part part(int position, int delta) {
    if (position == delta) {
      return RelationScan.Part.DELTA;
    }
    return position < delta ? RelationScan.Part.OLD : RelationScan.Part.TOTAL;
  }

  /** One node for each clause and procedure call, except that all the facts share one node. */
  private List<RelNode> bodies(List<TypedClause> typed) {
    List<RelNode> bodies = new ArrayList<>();
    List<List<@Nullable Object>> facts = new ArrayList<>();
    for (TypedClause clause : typed) {
      if (clause.steps().isEmpty() && clause.head().stream().allMatch(LowerRelation::isConstant)) {
        facts.add(clause.head().isEmpty() ? Values.list(List.of(true)) : values(clause.head()));
      } else {
        bodies.add(lower(clause, read -> RelationScan.Part.TOTAL));
      }
    }
    for (CheckedProgram.TypedInvocation call : definition.calls()) {
      bodies.add(
          new ProcedureCall(
              builder.getCluster(),
              columns(definition.predicate(), definition.inputTypes()),
              call.procedure(),
              call.inputs().stream().map(relations).toList(),
              call.arguments().stream().map(clauseLowering::scalar).toList(),
              call.span()));
    }
    if (!facts.isEmpty()) {
      List<Column> columns = columns(definition.predicate(), definition.inputTypes());
      bodies.add(0, new ConstantRows(builder.getCluster(), columns, facts));
    }
    return bodies;
  }

  private RelNode lower(TypedClause clause, Function<TypedClause.Read, RelationScan.Part> parts) {
    RelNode body =
        clauseLowering.lower(
            clause,
            definition.predicate().columns(),
            read ->
                new RelationScan(
                    builder.getCluster(), relations.apply(read.predicate()), parts.apply(read)));
    if (clause.ruleSpan() != null) {
      ruleSpans.put(body, clause.ruleSpan());
    }
    return body;
  }

  private RelNode aggregate(RelNode matches) {
    Predicate.Derived predicate = definition.predicate();
    List<AggregateCall> calls = new ArrayList<>();
    predicate
        .aggregates()
        .forEach((i, f) -> calls.add(AggregateOperator.call(f, matches, i, predicate.span())));
    int arity = predicate.columns().size();
    // As in SQL, a constant beside an aggregate does not group: an empty body still gives a row.
    List<Integer> keys =
        IntStream.range(0, arity)
            .filter(i -> !predicate.aggregates().containsKey(i) && !isSameInEveryClause(i))
            .boxed()
            .toList();
    builder.push(groupBy(matches, ImmutableBitSet.of(keys), calls));
    List<RexNode> columns = new ArrayList<>();
    int nextCall = keys.size();
    for (int i = 0; i < arity; i++) {
      if (predicate.aggregates().containsKey(i)) {
        columns.add(builder.field(nextCall++));
      } else if (keys.contains(i)) {
        columns.add(builder.field(keys.indexOf(i)));
      } else {
        columns.add(clauseLowering.scalar(definition.clauses().get(0).head().get(i)));
      }
    }
    return builder.project(columns, predicate.columns()).build();
  }

  private boolean isSameInEveryClause(int column) {
    TypedExpression first = definition.clauses().get(0).head().get(column);
    return isConstant(first)
        && definition.clauses().stream().allMatch(c -> c.head().get(column).equals(first));
  }

  static RelNode groupBy(RelNode input, ImmutableBitSet keys, List<AggregateCall> calls) {
    return LogicalAggregate.create(input, List.of(), keys, null, calls);
  }

  private static boolean isConstant(TypedExpression expression) {
    return expression instanceof TypedExpression.Constant;
  }

  private static List<@Nullable Object> values(List<TypedExpression> constants) {
    return Values.list(
        constants.stream().map(c -> ((TypedExpression.Constant) c).value()).toList());
  }
}
