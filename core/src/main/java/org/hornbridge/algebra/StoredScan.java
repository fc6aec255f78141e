package org.hornbridge.algebra;

import static java.util.Objects.requireNonNullElse;

import java.util.List;
import java.util.stream.IntStream;
import org.apache.calcite.plan.RelOptCluster;
import org.apache.calcite.rel.RelWriter;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.sql.SqlExplainLevel;
import org.hornbridge.catalog.StoredColumn;
import org.hornbridge.catalog.StoredTable;
import org.hornbridge.value.Type;

/** Reads some columns of the rows of a backend's table that pass a filter. */
public final class StoredScan extends LeafRelNode {
  private final StoredTable table;
  private final List<Integer> columns;
  private final RexNode filter;

  /** Both {@code columns} and {@code filter} refer to the table's columns by position. */
  public StoredScan(
      RelOptCluster cluster, StoredTable table, List<Integer> columns, RexNode filter) {
    super(cluster, columns.stream().map(i -> column(table.columns().get(i))).toList());
    this.table = table;
    this.columns = List.copyOf(columns);
    this.filter = filter;
  }

  public static StoredScan fullScan(RelOptCluster cluster, StoredTable table) {
    List<Integer> all = IntStream.range(0, table.columns().size()).boxed().toList();
    return new StoredScan(cluster, table, all, cluster.getRexBuilder().makeLiteral(true));
  }

  private static Column column(StoredColumn stored) {
    return new Column(stored.name(), requireNonNullElse(stored.type(), Type.ANY));
  }

  public StoredTable table() {
    return table;
  }

  public List<Integer> columns() {
    return columns;
  }

  public RexNode filter() {
    return filter;
  }

  @Override
  public RelWriter explainTerms(RelWriter writer) {
    List<String> names = columns.stream().map(i -> table.columns().get(i).name()).toList();
    boolean shown = writer.getDetailLevel() != SqlExplainLevel.DIGEST_ATTRIBUTES;
    return super.explainTerms(writer)
        .item("table", table.sql())
        .item("columns", shown && !table.isQuery() ? String.join(", ", names) : columns)
        .itemIf("filter", filter, !filter.isAlwaysTrue());
  }
}
