package org.hornbridge.bridge;

import com.google.common.collect.Lists;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import org.hornbridge.backend.Backend;
import org.hornbridge.backend.RowCursor;
import org.hornbridge.backend.TransientTable;
import org.hornbridge.budget.StatementBudget;
import org.hornbridge.catalog.StoredTable;
import org.jspecify.annotations.Nullable;

/** The tables that replace a statement's rule references and recursive CTEs while it runs. */
final class TransientTables implements AutoCloseable {
  private final BridgePlan plan;
  private final Backend backend;
  private final StatementBudget budget;
  private final BackendStatementWriter writer;
  private final List<TransientTable> tables = new ArrayList<>();

  TransientTables(BridgePlan plan, StatementBudget budget) {
    this.plan = plan;
    this.backend = plan.statement().session().backend();
    this.budget = budget;
    this.writer = new BackendStatementWriter(plan.statement());
  }

  void expose(
      RuleReference reference, List<StoredTable> reads, boolean large, TransientTable.Rows rows)
      throws SQLException {
    boolean searched = !plan.recursions().isEmpty();
    TransientTable table =
        backend.createTransientTable(
            new TransientTable.Request(
                reference.schema(),
                reference.name(),
                reference.columns(),
                reads,
                large,
                searched,
                rows),
            budget);
    tables.add(table);
    writer.replace(reference, table.sql());
  }

  void exposeEmpty(RuleReference reference) throws SQLException {
    expose(reference, List.of(), false, () -> RowCursor.of(List.of()));
  }

  /** Evaluates the recursive CTEs. Every rule reference must already have its table. */
  void runRecursions(List<@Nullable Object> parameters) throws SQLException {
    for (BridgePlan.PlannedRecursion each : plan.recursions()) {
      TransientTable table =
          each.runner().run(writer.buildRecursiveCte(each.syntax(), parameters), budget);
      tables.add(table);
      writer.replace(each.syntax(), table.sql());
    }
  }

  /** Creates empty tables for the recursive CTEs that the backend cannot describe as written. */
  void describeRecursions(List<@Nullable Object> parameters) throws SQLException {
    for (BridgePlan.PlannedRecursion each : plan.recursions()) {
      TransientTable table =
          each.runner().describe(writer.buildRecursiveCte(each.syntax(), parameters), budget);
      if (table != null) {
        tables.add(table);
        writer.replace(each.syntax(), table.sql());
      }
    }
  }

  /** The statement over these tables. */
  BackendStatementWriter.RewrittenSql statement() {
    return writer.statement();
  }

  @Override
  public void close() throws SQLException {
    for (TransientTable table : Lists.reverse(tables)) {
      table.close();
    }
  }
}
