package org.hornbridge.bridge;

import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.util.List;
import org.hornbridge.budget.StatementBudget;
import org.hornbridge.catalog.Identifier;
import org.hornbridge.diagnostic.Diagnostic;
import org.hornbridge.session.Command;
import org.hornbridge.session.Session;
import org.jspecify.annotations.Nullable;

/** How the rule references of one statement get their rows. */
sealed interface ReferencePlan permits HostedReferences, PrecomputedReferences {
  /** Whether a condition such as 1 = 0 drops every row of the recursive CTEs of this name. */
  boolean isUnusedRecursion(Identifier name);

  /**
   * Whether the statement is best run in one snapshot of its own, because parts of it read the same
   * tables.
   */
  boolean needsSnapshot();

  /** Prepares one execution. Anything that the user should know is added to {@code warnings}. */
  Execution bind(BackendParameters parameters, StatementBudget budget, List<Diagnostic> warnings)
      throws SQLException;

  /** The references with the values of the statement's parameters. */
  interface Execution extends AutoCloseable {
    /**
     * The statement's result, if it only selects rows and columns of one reference. Otherwise null.
     */
    Command.@Nullable Rows lookUp(Session.Work<ResultSetMetaData> metaData) throws SQLException;

    /** Gives each reference a table. */
    void expose(StatementTempTables tables) throws SQLException;

    /**
     * The plan of the rules, or null if the backend's own plan shows it. Each reference is given a
     * label in {@code text}.
     */
    @Nullable String explain(boolean analyze, BackendStatementWriter text) throws SQLException;

    @Override
    void close() throws SQLException;
  }
}
