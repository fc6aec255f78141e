package org.hornbridge.lower;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.calcite.rel.RelCollations;
import org.apache.calcite.rel.RelFieldCollation;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.AggregateCall;
import org.apache.calcite.rel.logical.LogicalSort;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.tools.RelBuilder;
import org.apache.calcite.util.ImmutableBitSet;
import org.hornbridge.algebra.AggregateOperator;
import org.hornbridge.algebra.Column;
import org.hornbridge.algebra.DerivedRelation;
import org.hornbridge.algebra.Plan;
import org.hornbridge.algebra.RecursiveUnion;
import org.hornbridge.algebra.RelNodes;
import org.hornbridge.algebra.RelationScan;
import org.hornbridge.algebra.RexNodes;
import org.hornbridge.check.CheckedProgram;
import org.hornbridge.check.Predicate;
import org.hornbridge.check.TypedClause;
import org.hornbridge.check.TypedExpression;
import org.hornbridge.diagnostic.Diagnostic;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.function.AggregateFunction;
import org.hornbridge.function.ConditionOperator;
import org.hornbridge.function.StandardAggregate;
import org.hornbridge.program.RowRetention;
import org.hornbridge.value.Type;

/** Turns a checked program into a plan, stratum by stratum. */
public final class LowerProgram {
  private final RelBuilder builder = RelNodes.newBuilder();
  private final RexNodes rexNodes = new RexNodes(builder.getCluster());
  private final Map<Predicate, DerivedRelation> relations = new HashMap<>();
  private final Map<String, Integer> nameCounts = new HashMap<>();
  private final List<Plan.Stratum> strata = new ArrayList<>();
  private final List<Plan.Check> checks = new ArrayList<>();

  private final Map<RelNode, Span> ruleSpans = new HashMap<>();

  private LowerProgram() {}

  public static Plan lower(CheckedProgram program) {
    LowerProgram lowering = new LowerProgram();
    program.strata().forEach(lowering::lowerStratum);
    List<Plan.Output> outputs = program.queries().stream().map(lowering::output).toList();
    return new Plan(lowering.strata, lowering.checks, outputs, lowering.ruleSpans);
  }

  /** A relation without columns gets one that is always true, since a row type needs one. */
  public static List<Column> columns(Predicate predicate, List<Type> types) {
    return types.isEmpty()
        ? List.of(new Column("holds", Type.BOOLEAN))
        : IntStream.range(0, types.size())
            .mapToObj(i -> new Column(predicate.columns().get(i), types.get(i)))
            .toList();
  }

  private void lowerStratum(List<CheckedProgram.Definition> stratum) {
    Map<Boolean, List<CheckedProgram.Definition>> isPlain =
        stratum.stream()
            .collect(Collectors.partitioningBy(d -> d.predicate().aggregates().isEmpty()));
    List<CheckedProgram.Definition> plain = requireNonNull(isPlain.get(true));
    List<CheckedProgram.Definition> lattices = requireNonNull(isPlain.get(false));
    if (lattices.isEmpty() || !isRecursive(stratum)) {
      stratum.forEach(definition -> declareRelation(definition, "%s"));
      addStratum(stratum);
      return;
    }
    // In a stratum with a recursive lattice aggregate, a plain relation collects intermediate
    // values that are later superseded. So it is recomputed from the final values.
    plain.forEach(definition -> declareRelation(definition, "<interim %s>"));
    lattices.forEach(definition -> declareRelation(definition, "%s"));
    addStratum(stratum);
    if (!plain.isEmpty()) {
      plain.forEach(definition -> declareRelation(definition, "%s"));
      addStratum(plain);
    }
    lattices.stream()
        .filter(
            each ->
                each.predicate().aggregates().values().stream()
                    .noneMatch(AggregateFunction::dependsOnInputOrder))
        .forEach(this::addMonotonicityCheck);
  }

  private void declareRelation(CheckedProgram.Definition definition, String format) {
    Predicate predicate = definition.predicate();
    List<Column> columns = columns(predicate, definition.types());
    // Two rule sets may each have a relation of this name.
    String name = format.formatted(predicate.name());
    int uses = nameCounts.merge(name, 1, Integer::sum);
    relations.put(predicate, new DerivedRelation(uses == 1 ? name : name + " #" + uses, columns));
  }

  private void addStratum(List<CheckedProgram.Definition> stratum) {
    Set<Predicate> members = new HashSet<>();
    stratum.forEach(definition -> members.add(definition.predicate()));
    RowRetention retention = stratum.get(0).predicate().declaration().retention();
    RelNode algebra =
        isRecursive(stratum)
                || retention instanceof RowRetention.Choice
                || retention instanceof RowRetention.Lattice
                || retention instanceof RowRetention.First
                || retention instanceof RowRetention.All
            ? new RecursiveUnion(
                builder.getCluster(),
                stratum.stream().map(d -> lowering(d).lowerRecursive(members)).toList())
            : lowering(stratum.get(0)).lowerNonRecursive();
    strata.add(
        new Plan.Stratum(stratum.stream().map(d -> relation(d.predicate())).toList(), algebra));
  }

  private static boolean isRecursive(List<CheckedProgram.Definition> stratum) {
    Predicate first = stratum.get(0).predicate();
    return stratum.size() > 1
        || stratum.get(0).clauses().stream()
            .flatMap(clause -> clause.steps().stream())
            .anyMatch(
                step -> step instanceof TypedClause.Read read && read.predicate().equals(first));
  }

  /**
   * Adds a run-time check that a recursive aggregate is monotone: a better input must never give a
   * worse output. If that fails, some row was derived from a value that was later superseded, and
   * cannot be derived again from the final rows.
   */
  private void addMonotonicityCheck(CheckedProgram.Definition definition) {
    Predicate.Derived predicate = definition.predicate();
    List<Type> types = definition.types();
    List<RexNode> same = new ArrayList<>();
    for (int i = 0; i < types.size(); i++) {
      RexNode kept = rexNodes.column(i, types.get(i));
      same.add(
          rexNodes.logicalCall(
              ConditionOperator.SAME,
              List.of(kept, rexNodes.column(types.size() + i, types.get(i)))));
    }
    RelNode supported = lowering(definition).lowerNonRecursive();
    builder.push(scan(predicate)).push(supported).antiJoin(same);
    checks.add(
        new Plan.Check(
            builder.build(),
            new Diagnostic(
                ErrorKind.NOT_MONOTONE,
                predicate.span(),
                "the recursive aggregate in %s has no stable answer".formatted(predicate.name()),
                "Write its rules so that a better value in the body never gives a worse one in the"
                    + " head, and never fails a condition that a worse value passes.")));
  }

  private Plan.Output output(CheckedProgram.TypedQuery query) {
    DerivedRelation relation = relation(query.predicate());
    RelNode rows = scan(query.predicate());
    if (query.predicate().columns().isEmpty()) {
      AggregateCall count = AggregateOperator.call(StandardAggregate.COUNT, rows, 0, null);
      builder.push(LowerRelation.groupBy(rows, ImmutableBitSet.of(), List.of(count)));
      RexNode none = rexNodes.constant(0L, Type.BIGINT);
      rows =
          builder
              .project(
                  rexNodes.logicalCall(ConditionOperator.GREATER, List.of(builder.field(0), none)))
              .build();
    }
    return new Plan.Output(query.name(), relation.columns(), sorted(rows, query));
  }

  private RelNode sorted(RelNode rows, CheckedProgram.TypedQuery query) {
    if (query.order().isEmpty() && query.limit() == null && query.offset() == null) {
      return rows;
    }
    LowerClause lowering = new LowerClause(builder);
    int width = rows.getRowType().getFieldCount();
    List<RexNode> computed = new ArrayList<>();
    Map<Integer, RelFieldCollation> keys = new LinkedHashMap<>();
    for (CheckedProgram.SortKey key : query.order()) {
      int column =
          key.key() instanceof TypedExpression.Slot slot ? slot.index() : width + computed.size();
      if (column >= width) {
        computed.add(lowering.scalar(key.key()));
      }
      keys.putIfAbsent(column, collation(column, key.descending()));
    }
    // Ties are broken by the other columns, so that a page of a result is always the same page.
    for (int column = 0; column < width && !query.order().isEmpty(); column++) {
      keys.putIfAbsent(column, collation(column, false));
    }
    builder.push(
        LogicalSort.create(
            builder.push(rows).projectPlus(computed).build(),
            RelCollations.of(List.copyOf(keys.values())),
            query.offset() == null ? null : lowering.scalar(query.offset()),
            query.limit() == null ? null : lowering.scalar(query.limit())));
    return builder.project(builder.fields().subList(0, width)).build();
  }

  /** NULL sorts low, as it does in H2. */
  private static RelFieldCollation collation(int column, boolean descending) {
    return descending
        ? new RelFieldCollation(
            column, RelFieldCollation.Direction.DESCENDING, RelFieldCollation.NullDirection.LAST)
        : new RelFieldCollation(
            column, RelFieldCollation.Direction.ASCENDING, RelFieldCollation.NullDirection.FIRST);
  }

  private LowerRelation lowering(CheckedProgram.Definition definition) {
    return new LowerRelation(builder, definition, this::relation, ruleSpans);
  }

  private RelNode scan(Predicate predicate) {
    return new RelationScan(builder.getCluster(), relation(predicate), RelationScan.Part.TOTAL);
  }

  private DerivedRelation relation(Predicate predicate) {
    return requireNonNull(relations.get(predicate));
  }
}
