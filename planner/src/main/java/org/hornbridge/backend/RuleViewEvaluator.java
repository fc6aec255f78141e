package org.hornbridge.backend;

import java.sql.SQLException;
import java.util.List;
import org.hornbridge.algebra.Column;
import org.hornbridge.budget.StatementBudget;

/** What a {@link RuleViewHost} calls, inside a running SQL statement, to read a rule view. */
public interface RuleViewEvaluator {
  /**
   * The view as the session's transaction sees it. It throws if the view has gone, or has other
   * columns there.
   */
  RuleQuery open(TableName view, List<Column> columns) throws SQLException;

  /** The budget of the running statement. */
  StatementBudget budget();

  /**
   * Closes the budget. The host calls this for a session whose statements the driver does not see.
   */
  void endStatement() throws SQLException;

  /** Converts a failure to the error that the statement should give. */
  SQLException toSqlException(Throwable failure);
}
