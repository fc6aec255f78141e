package org.hornbridge.lower;

import java.util.List;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.JoinRelType;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.tools.RelBuilder;
import org.hornbridge.algebra.ConstantRows;
import org.hornbridge.algebra.CorrelatedSubquery;
import org.hornbridge.algebra.RexNodes;
import org.hornbridge.algebra.StoredScan;
import org.hornbridge.algebra.Unnest;
import org.hornbridge.check.Predicate;
import org.hornbridge.check.TypedClause;
import org.hornbridge.check.TypedExpression;
import org.hornbridge.diagnostic.CancellationCheck;
import org.hornbridge.value.Type;

/** Turns one clause into joins, filters and a projection. */
final class LowerClause {
  private final RelBuilder builder;
  private final RexNodes rexNodes;

  LowerClause(RelBuilder builder) {
    this.builder = builder;
    this.rexNodes = new RexNodes(builder.getCluster());
  }

  /** Gives the node that a read of a derived relation stands for. */
  interface Scans {
    RelNode of(TypedClause.Read read);
  }

  /** One row for each match of the body, duplicates included. */
  RelNode lower(TypedClause clause, List<String> names, Scans scans) {
    CancellationCheck.poll();
    List<TypedClause.Step> steps = clause.steps();
    if (steps.isEmpty() || !(steps.get(0) instanceof TypedClause.Read)) {
      builder.push(ConstantRows.unit(builder.getCluster()));
    }
    return lowerSteps(clause, names, scans);
  }

  /** Adds a clause's steps to what the builder holds, if anything. */
  private RelNode lowerSteps(TypedClause clause, List<String> names, Scans scans) {
    for (TypedClause.Step step : clause.steps()) {
      if (step instanceof TypedClause.Read read) {
        scan(read, scans);
        if (builder.size() == 1) {
          builder.filter(conjunction(read.conditions()));
        } else {
          builder.join(JoinRelType.INNER, conjunction(read.conditions()));
        }
      } else if (step instanceof TypedClause.AntiJoin antiJoin) {
        scan(antiJoin.read(), scans);
        builder.antiJoin(conjunction(antiJoin.read().conditions()));
      } else if (step instanceof TypedClause.Filter filter) {
        builder.filter(conjunction(List.of(filter.condition())));
      } else if (step instanceof TypedClause.Assign assign) {
        builder.projectPlus(scalar(assign.value()));
      } else if (step instanceof TypedClause.Unnest unnest) {
        builder.push(new Unnest(builder.build(), scalar(unnest.list()), unnest.distinct()));
      } else if (step instanceof TypedClause.Lateral lateral) {
        RelNode left = builder.build();
        builder.push(
            new CorrelatedSubquery.OuterRow(
                builder.getCluster(),
                lateral.shared().stream().map(TypedExpression::type).toList()));
        RelNode right = lowerSteps(lateral.inner(), List.of(), scans);
        builder.push(
            new CorrelatedSubquery(
                left,
                right,
                lateral.shared().stream().map(this::scalar).toList(),
                lateral.function(),
                lateral.span()));
      }
    }
    return project(clause.head().stream().map(this::scalar).toList(), names).build();
  }

  private void scan(TypedClause.Read read, Scans scans) {
    builder.push(
        read.predicate() instanceof Predicate.Stored stored
            ? StoredScan.fullScan(builder.getCluster(), stored.table())
            : scans.of(read));
    project(builder.fields(read.columns()), List.of());
  }

  private RelBuilder project(List<? extends RexNode> columns, List<String> names) {
    return columns.isEmpty()
        ? builder.project(rexNodes.constant(true, Type.BOOLEAN))
        : builder.project(columns, names);
  }

  private RexNode conjunction(List<TypedExpression> conditions) {
    return rexNodes.conjunction(conditions.stream().map(this::scalar).toList());
  }

  RexNode scalar(TypedExpression expression) {
    if (expression instanceof TypedExpression.Slot slot) {
      return rexNodes.column(slot.index(), slot.type());
    }
    if (expression instanceof TypedExpression.Constant constant) {
      return rexNodes.constant(constant.value(), constant.type());
    }
    if (expression instanceof TypedExpression.Parameter parameter) {
      return rexNodes.parameter(parameter.index(), parameter.type());
    }
    if (expression instanceof TypedExpression.Logical test) {
      return rexNodes.logicalCall(
          test.operator(), test.operands().stream().map(this::scalar).toList());
    }
    TypedExpression.Apply apply = (TypedExpression.Apply) expression;
    return rexNodes.call(
        apply.overload(), apply.arguments().stream().map(this::scalar).toList(), apply.span());
  }
}
