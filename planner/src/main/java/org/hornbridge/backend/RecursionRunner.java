package org.hornbridge.backend;

import java.sql.SQLException;
import org.hornbridge.budget.Budget;
import org.jspecify.annotations.Nullable;

/** Runs a recursive WITH query in {@link Rounds}. The backend computes every expression. */
public interface RecursionRunner {

  /** The query's rows. They may be computed only when a statement first wants them. */
  Exposure run(RecursiveQuery query, Budget budget) throws SQLException;

  /**
   * An empty table with the query's columns, or null to have the backend describe it as written.
   */
  @Nullable Exposure describe(RecursiveQuery query, Budget budget) throws SQLException;
}
