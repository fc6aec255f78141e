package org.hornbridge.algebra;

import java.util.Locale;
import org.apache.calcite.plan.RelOptCluster;
import org.apache.calcite.rel.RelWriter;

/** Reads a relation that an earlier stratum, or the enclosing {@link RecursiveUnion}, computes. */
public final class RelationScan extends LeafRelNode {
  /** Which rows of a growing relation a step sees. */
  public enum Part {
    /** All that the rounds so far have found. */
    TOTAL,
    /** What the last round added or improved. */
    DELTA,
    /** At least the total without the delta; an engine may give more of the total. */
    OLD
  }

  private final Relation relation;
  private final Part part;

  public RelationScan(RelOptCluster cluster, Relation relation, Part part) {
    super(cluster, relation.columns());
    this.relation = relation;
    this.part = part;
  }

  public Relation relation() {
    return relation;
  }

  public Part part() {
    return part;
  }

  @Override
  public RelWriter explainTerms(RelWriter writer) {
    return super.explainTerms(writer)
        .item("relation", relation.name())
        .itemIf("part", part.name().toLowerCase(Locale.ROOT), part != Part.TOTAL);
  }
}
