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
  private final BackendStatementWriter text;
  private final List<TransientTable> exposures = new ArrayList<>();

  TransientTables(BridgePlan plan, StatementBudget budget) {
    this.plan = plan;
    this.backend = plan.statement().session().backend();
    this.budget = budget;
    this.text = new BackendStatementWriter(plan.statement());
  }

  void expose(
      RuleReference reference, List<StoredTable> reads, boolean large, TransientTable.Rows rows)
      throws SQLException {
    boolean searched = !plan.recursions().isEmpty();
    TransientTable table =
        backend.expose(
            new TransientTable.Request(
                reference.schema(),
                reference.name(),
                reference.columns(),
                reads,
                large,
                searched,
                rows),
            budget);
    exposures.add(table);
    text.replace(reference, table.sql());
  }

  void exposeEmpty(RuleReference reference) throws SQLException {
    expose(reference, List.of(), false, () -> RowCursor.of(List.of()));
  }

  /** Evaluates the recursive CTEs. Every rule reference must already have its table. */
  void runRecursions(List<@Nullable Object> parameters) throws SQLException {
    for (BridgePlan.PlannedRecursion each : plan.recursions()) {
      TransientTable table = each.runner().run(text.query(each.recursion(), parameters), budget);
      exposures.add(table);
      text.replace(each.recursion(), table.sql());
    }
  }

  /** Creates empty tables for the recursive CTEs that the backend cannot describe as written. */
  void describeRecursions(List<@Nullable Object> parameters) throws SQLException {
    for (BridgePlan.PlannedRecursion each : plan.recursions()) {
      TransientTable table =
          each.runner().describe(text.query(each.recursion(), parameters), budget);
      if (table != null) {
        exposures.add(table);
        text.replace(each.recursion(), table.sql());
      }
    }
  }

  /** The statement over these tables. */
  BackendStatementWriter.Text statement() {
    return text.statement();
  }

  @Override
  public void close() throws SQLException {
    for (TransientTable table : Lists.reverse(exposures)) {
      table.close();
    }
  }
}
