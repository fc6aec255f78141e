package org.hornbridge.backend;

import java.sql.SQLException;
import org.hornbridge.budget.StatementBudget;
import org.jspecify.annotations.Nullable;

/**
 * Runs a recursive WITH query with a {@link RecursiveCteEvaluator}. The backend computes every
 * expression.
 */
public interface RecursiveCteRunner {

  /** The query's rows. They may be computed lazily, when a statement first reads them. */
  TransientTable run(DecomposedRecursiveCte query, StatementBudget budget) throws SQLException;

  /**
   * An empty table with the query's columns, or null to have the backend describe it as written.
   */
  @Nullable TransientTable describe(DecomposedRecursiveCte query, StatementBudget budget)
      throws SQLException;
}
