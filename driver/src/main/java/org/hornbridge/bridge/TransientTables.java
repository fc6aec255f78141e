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

/** The tables that stand for a statement's sites and recursions while it runs. */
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

  void expose(RuleReference site, List<StoredTable> reads, boolean large, TransientTable.Rows rows)
      throws SQLException {
    boolean searched = !plan.recursions().isEmpty();
    TransientTable exposure =
        backend.expose(
            new TransientTable.Request(
                site.schema(), site.name(), site.columns(), reads, large, searched, rows),
            budget);
    exposures.add(exposure);
    text.replace(site, exposure.sql());
  }

  void exposeEmpty(RuleReference site) throws SQLException {
    expose(site, List.of(), false, () -> RowCursor.of(List.of()));
  }

  /** Call it once every site has its table. */
  void runRecursions(List<@Nullable Object> parameters) throws SQLException {
    for (BridgePlan.PlannedRecursion each : plan.recursions()) {
      TransientTable exposure = each.runner().run(text.query(each.recursion(), parameters), budget);
      exposures.add(exposure);
      text.replace(each.recursion(), exposure.sql());
    }
  }

  /** The same without any rows, for those that the backend cannot describe as written. */
  void describeRecursions(List<@Nullable Object> parameters) throws SQLException {
    for (BridgePlan.PlannedRecursion each : plan.recursions()) {
      TransientTable exposure =
          each.runner().describe(text.query(each.recursion(), parameters), budget);
      if (exposure != null) {
        exposures.add(exposure);
        text.replace(each.recursion(), exposure.sql());
      }
    }
  }

  /** The statement over these tables. */
  BackendStatementWriter.Text statement() {
    return text.statement();
  }

  @Override
  public void close() throws SQLException {
    for (TransientTable exposure : Lists.reverse(exposures)) {
      exposure.close();
    }
  }
}
