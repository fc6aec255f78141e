package org.hornbridge.algebra;

import java.util.List;
import org.apache.calcite.plan.RelOptCluster;
import org.apache.calcite.rel.RelWriter;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.sql.SqlExplainLevel;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.function.Procedure;
import org.hornbridge.function.RowExpression;
import org.hornbridge.value.RowSink;
import org.jspecify.annotations.Nullable;

/** The rows that a procedure computes from whole relations, which earlier strata have completed. */
public final class ProcedureCall extends LeafRelNode {
  private final Procedure procedure;
  private final List<DerivedRelation> relations;
  private final List<RexNode> arguments;
  private final Span span;

  public ProcedureCall(
      RelOptCluster cluster,
      List<Column> columns,
      Procedure procedure,
      List<DerivedRelation> relations,
      List<RexNode> arguments,
      Span span) {
    super(cluster, columns);
    this.procedure = procedure;
    this.relations = List.copyOf(relations);
    this.arguments = List.copyOf(arguments);
    this.span = span;
  }

  public Procedure procedure() {
    return procedure;
  }

  public List<DerivedRelation> relations() {
    return relations;
  }

  /** Expressions over the concatenated columns of all the input relations. */
  public List<RexNode> arguments() {
    return arguments;
  }

  public Span span() {
    return span;
  }

  /** Runs the procedure. An error gets the call's span, unless it is a resource or system error. */
  public void run(
      List<List<List<@Nullable Object>>> inputs, List<RowExpression> functions, RowSink out) {
    try {
      procedure.run(inputs, functions, out);
    } catch (DatalogException e) {
      throw e.kind().sqlState().startsWith("5") ? e : e.at(span);
    }
  }

  @Override
  public RelWriter explainTerms(RelWriter writer) {
    return super.explainTerms(writer)
        .item("procedure", procedure.name())
        .itemIf("inputs", relations, !relations.isEmpty())
        .itemIf("arguments", arguments, !arguments.isEmpty())
        .itemIf("id", getId(), writer.getDetailLevel() == SqlExplainLevel.DIGEST_ATTRIBUTES);
  }
}
