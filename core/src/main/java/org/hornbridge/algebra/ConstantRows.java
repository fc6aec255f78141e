package org.hornbridge.algebra;

import static java.util.stream.Collectors.joining;

import java.util.List;
import org.apache.calcite.plan.RelOptCluster;
import org.apache.calcite.rel.RelWriter;
import org.apache.calcite.sql.SqlExplainLevel;
import org.hornbridge.value.Type;
import org.hornbridge.value.ValueText;
import org.hornbridge.value.Values;
import org.jspecify.annotations.Nullable;

/** Rows written in the program. Unlike Calcite's {@code Values}, a million of them stay cheap. */
public final class ConstantRows extends LeafRelNode {
  private static final int MAX_SHOWN = 5;

  private final List<List<@Nullable Object>> rows;

  public ConstantRows(
      RelOptCluster cluster, List<Column> columns, List<List<@Nullable Object>> rows) {
    super(cluster, columns);
    this.rows = List.copyOf(rows);
  }

  /** One row, for a body that reads no relation. */
  public static ConstantRows unit(RelOptCluster cluster) {
    return new ConstantRows(
        cluster, List.of(new Column("unit", Type.BOOLEAN)), List.of(Values.list(List.of(true))));
  }

  public List<List<@Nullable Object>> rows() {
    return rows;
  }

  @Override
  public RelWriter explainTerms(RelWriter writer) {
    if (writer.getDetailLevel() == SqlExplainLevel.DIGEST_ATTRIBUTES) {
      return super.explainTerms(writer).item("id", getId());
    }
    String first = rows.stream().limit(MAX_SHOWN).map(ValueText::literal).collect(joining(", "));
    return super.explainTerms(writer)
        .item("rows", first)
        .itemIf("more", rows.size() - MAX_SHOWN, rows.size() > MAX_SHOWN);
  }
}
