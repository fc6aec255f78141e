package org.hornbridge.backend;

import java.sql.SQLException;
import java.util.List;
import org.hornbridge.algebra.Column;
import org.hornbridge.budget.StatementBudget;
import org.hornbridge.catalog.StoredTable;
import org.jspecify.annotations.Nullable;

/** The rows of a rule view or an embedded program, which can be computed for one key at a time. */
public interface RuleQuery {
  /** The name for messages. */
  String name();

  List<Column> columns();

  /** Whether a key can restrict the evaluation. */
  boolean acceptsKeys();

  /**
   * Compiles the query for the rows whose {@code keyColumns} hold {@code key}. NULL matches NULL.
   * With no values, the plan can only be explained.
   */
  Compiled compile(List<Integer> keyColumns, List<@Nullable Object> key) throws SQLException;

  /** A plan with its key. */
  interface Compiled {
    /**
     * With {@code inMemoryOnly}, running out of memory is an error and not a reason to change
     * engine.
     */
    RowCursor run(StatementBudget budget, boolean inMemoryOnly) throws SQLException;

    List<StoredTable> tables();

    /** Whether its result may be reused for as long as its tables are unchanged. */
    boolean isRepeatable();

    /** The plan as text. With {@code analyze}, it is run, and the text says what each rule did. */
    String explain(StatementBudget budget, boolean analyze) throws SQLException;
  }
}
