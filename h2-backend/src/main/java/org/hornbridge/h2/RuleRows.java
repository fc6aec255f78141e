package org.hornbridge.h2;

import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongSupplier;
import org.h2.engine.SessionLocal;
import org.h2.index.Cursor;
import org.h2.result.Row;
import org.h2.table.Column;
import org.hornbridge.backend.RowCursor;
import org.hornbridge.backend.RuleQuery;
import org.hornbridge.budget.ResourceLimits;
import org.hornbridge.budget.StatementBudget;
import org.hornbridge.catalog.Identifier;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.planner.DemandDrivenRows;
import org.hornbridge.value.Type;
import org.jspecify.annotations.Nullable;

/** The rows of a {@link RuleTable} for one statement, as H2's values. */
final class RuleRows implements AutoCloseable {

  private final EmbeddedRuleViewHost host;
  private final SessionLocal session;
  private final RuleQuery query;
  private final StatementBudget budget;
  private final DemandDrivenRows rows;
  private final Type[] types;
  private final Column[] columns;
  private @Nullable List<Row> copy;
  private boolean isEvaluating;

  RuleRows(
      EmbeddedRuleViewHost host,
      SessionLocal session,
      Column[] columns,
      RuleQuery query,
      StatementBudget budget) {
    this.host = host;
    this.session = session;
    this.query = query;
    this.budget = budget;
    this.rows = new DemandDrivenRows(query, budget);
    // A transaction that has replaced the rules may have added columns.
    this.types =
        query.columns().stream()
            .limit(columns.length)
            .map(org.hornbridge.algebra.Column::type)
            .toArray(Type[]::new);
    this.columns = columns;
  }

  DemandDrivenRows computed() {
    return rows;
  }

  boolean acceptsKeys() {
    return query.acceptsKeys();
  }

  /**
   * See {@link DemandDrivenRows#find}. {@code searched} has a value or {@link
   * SearchKey.Absent#UNUSABLE} for each column.
   */
  Cursor find(@Nullable Object[] searched, LongSupplier expectedLookups) {
    List<Integer> keyColumns = new ArrayList<>(searched.length);
    List<@Nullable Object> key = new ArrayList<>(searched.length);
    for (int i = 0; i < searched.length; i++) {
      if (searched[i] != SearchKey.Absent.UNUSABLE) {
        keyColumns.add(i);
        key.add(searched[i]);
      }
    }
    RowCursor cursor = host.evaluate(() -> findRows(keyColumns, key, expectedLookups));
    return new ForwardCursor() {
      @Override
      @Nullable Row fetch() {
        try {
          // H2 would close the database if its own copy of the rows filled the heap.
          budget.checkWithHeap();
          return cursor.next() ? H2Types.toRow(cursor, types, columns, session) : null;
        } catch (SQLException | DatalogException e) {
          throw host.toDbException(e);
        }
      }
    };
  }

  private RowCursor findRows(
      List<Integer> keyColumns, List<@Nullable Object> key, LongSupplier expectedLookups)
      throws SQLException {
    if (isEvaluating) {
      throw new DatalogException(
          ErrorKind.NOT_STRATIFIED,
          Identifier.toSourceText(query.name()) + " reads itself through an SQL view",
          "Write the whole recursion as rules.");
    }
    isEvaluating = true;
    try {
      return rows.find(keyColumns, key, expectedLookups);
    } finally {
      isEvaluating = false;
    }
  }

  /**
   * Every row, for the searches that only H2's own comparison can serve. It is the same list each
   * time.
   */
  List<Row> all() {
    if (copy == null) {
      List<Row> all = new ArrayList<>();
      for (Cursor cursor = find(new Object[0], () -> 1); cursor.next(); ) {
        try {
          budget.memory().reserve(H2Types.rowBytes(types.length));
        } catch (DatalogException e) {
          throw host.toDbException(e);
        }
        all.add(cursor.get());
      }
      copy = all;
    }
    return copy;
  }

  /** The plan for a search on some columns, or what the rules did if the statement has run. */
  String explain(List<Integer> keyColumns) {
    return host.evaluate(
        () -> {
          RuleQuery.Compiled last = rows.lastPlan();
          try (StatementBudget part = budget.newPart(ResourceLimits.NONE)) {
            return last != null
                ? rows.summary() + "\n" + last.explain(part, true)
                : query
                    .compile(query.acceptsKeys() ? keyColumns : List.of(), List.of())
                    .explain(part, false);
          }
        });
  }

  @Override
  public void close() throws SQLException {
    rows.close();
  }
}
