package org.hornbridge.bridge;

import com.google.common.collect.Lists;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import org.hornbridge.backend.Backend;
import org.hornbridge.backend.Cursor;
import org.hornbridge.backend.Exposure;
import org.hornbridge.budget.Budget;
import org.hornbridge.catalog.StoredTable;
import org.jspecify.annotations.Nullable;

/** The tables that stand for a statement's sites and recursions while it runs. */
final class ExposedTables implements AutoCloseable {
  private final SqlPlan plan;
  private final Backend backend;
  private final Budget budget;
  private final BackendText text;
  private final List<Exposure> exposures = new ArrayList<>();

  ExposedTables(SqlPlan plan, Budget budget) {
    this.plan = plan;
    this.backend = plan.statement().session().backend();
    this.budget = budget;
    this.text = new BackendText(plan.statement());
  }

  void expose(Site site, List<StoredTable> reads, boolean large, Exposure.Rows rows)
      throws SQLException {
    boolean searched = !plan.recursions().isEmpty();
    Exposure exposure =
        backend.expose(
            new Exposure.Request(
                site.schema(), site.name(), site.columns(), reads, large, searched, rows),
            budget);
    exposures.add(exposure);
    text.replace(site, exposure.sql());
  }

  void exposeEmpty(Site site) throws SQLException {
    expose(site, List.of(), false, () -> Cursor.of(List.of()));
  }

  /** Call it once every site has its table. */
  void runRecursions(List<@Nullable Object> parameters) throws SQLException {
    for (SqlPlan.PlannedRecursion each : plan.recursions()) {
      Exposure exposure = each.runner().run(text.query(each.recursion(), parameters), budget);
      exposures.add(exposure);
      text.replace(each.recursion(), exposure.sql());
    }
  }

  /** The same without any rows, for those that the backend cannot describe as written. */
  void describeRecursions(List<@Nullable Object> parameters) throws SQLException {
    for (SqlPlan.PlannedRecursion each : plan.recursions()) {
      Exposure exposure = each.runner().describe(text.query(each.recursion(), parameters), budget);
      if (exposure != null) {
        exposures.add(exposure);
        text.replace(each.recursion(), exposure.sql());
      }
    }
  }

  /** The statement over these tables. */
  BackendText.Text statement() {
    return text.statement();
  }

  @Override
  public void close() throws SQLException {
    for (Exposure exposure : Lists.reverse(exposures)) {
      exposure.close();
    }
  }
}
