package org.hornbridge.algebra;

import java.util.Locale;
import org.apache.calcite.plan.RelOptCluster;
import org.apache.calcite.rel.RelWriter;

/** Reads a relation that an earlier stratum, or the enclosing {@link RecursiveUnion}, computes. */
public final class RelationScan extends LeafRelNode {
  /** Which rows of a recursive relation a step of semi-naive evaluation reads. */
  public enum Part {
    /** All the rows derived so far. */
    TOTAL,
    /** What the last round added or improved. */
    DELTA,
    /** The total without the delta. An engine may include some or all of the delta as well. */
    OLD
  }

  private final DerivedRelation relation;
  private final Part part;

  public RelationScan(RelOptCluster cluster, DerivedRelation relation, Part part) {
    super(cluster, relation.columns());
    this.relation = relation;
    this.part = part;
  }

  public DerivedRelation relation() {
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
