package org.hornbridge.engine.database;

import java.util.List;
import org.apache.calcite.plan.Convention;
import org.apache.calcite.plan.RelOptCluster;
import org.apache.calcite.rel.AbstractRelNode;
import org.apache.calcite.rel.rel2sql.RelToSqlConverter;
import org.apache.calcite.sql.SqlDialect;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.hornbridge.algebra.Column;
import org.hornbridge.algebra.RelTypes;
import org.hornbridge.backend.ScratchTable;

/**
 * Extends Calcite's converter to read scratch tables. Calcite finds the {@code visit} method by
 * reflection.
 */
public final class ScratchRelToSqlConverter extends RelToSqlConverter {
  private int aliases;

  /** Reads a scratch table. */
  public static final class Scan extends AbstractRelNode {
    private final ScratchTable table;

    Scan(RelOptCluster cluster, ScratchTable table) {
      super(cluster, cluster.traitSetOf(Convention.NONE));
      this.table = table;
      this.rowType =
          RelTypes.rowType(
              cluster.getTypeFactory(),
              table.allColumns().stream()
                  .map(i -> new Column(ScratchTable.column(i), table.types().get(i)))
                  .toList());
    }
  }

  ScratchRelToSqlConverter(SqlDialect dialect) {
    super(dialect);
  }

  public Result visit(Scan scan) {
    SqlNode aliased =
        SqlStdOperatorTable.AS.createCall(
            POS,
            new SqlIdentifier(scan.table.name(), POS),
            new SqlIdentifier("r" + aliases++, POS));
    return result(aliased, List.of(Clause.FROM), scan, null);
  }
}
