package org.hornbridge.bridge;

import com.google.common.collect.Lists;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import org.hornbridge.backend.Backend;
import org.hornbridge.backend.RowCursor;
import org.hornbridge.backend.TransientTable;
import org.hornbridge.budget.StatementBudget;
import org.jspecify.annotations.Nullable;

/** The tables that replace a statement's rule references and recursive CTEs while it runs. */
final class StatementTempTables implements AutoCloseable {
  private final BridgePlan plan;
  private final Backend backend;
  private final StatementBudget budget;
  private final BackendStatementWriter writer;
  private final List<TransientTable> tables = new ArrayList<>();

  StatementTempTables(BridgePlan plan, StatementBudget budget) {
    this.plan = plan;
    this.backend = plan.statement().session().backend();
    this.budget = budget;
    this.writer = new BackendStatementWriter(plan.statement());
  }

  void add(RuleReference reference, TransientTable table) {
    tables.add(table);
    writer.replace(reference, table.sql());
  }

  void addEmpty(RuleReference reference) throws SQLException {
    fill(reference, RowCursor.of(List.of()), false);
  }

  /**
   * Gives a reference a table with these rows. {@code large} says that they may not fit in memory.
   */
  void fill(RuleReference reference, RowCursor rows, boolean large) throws SQLException {
    add(
        reference,
        backend.createTransientTable(
            new TransientTable.Request(
                reference.schema(),
                reference.name(),
                reference.columns(),
                large,
                !plan.recursions().isEmpty(),
                rows),
            budget));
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
