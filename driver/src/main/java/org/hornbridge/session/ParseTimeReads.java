package org.hornbridge.session;

import java.sql.SQLException;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.hornbridge.backend.BackendException;
import org.hornbridge.backend.RowCursor;
import org.hornbridge.budget.StatementBudget;
import org.hornbridge.program.ParseContext;
import org.hornbridge.program.Program;
import org.jspecify.annotations.Nullable;

/**
 * Runs the queries that a front end makes while parsing, and records their rows to detect when the
 * parse is stale.
 */
public final class ParseTimeReads implements ParseContext.Reader {
  private final Session session;
  private final Map<PreparedProgram, Set<List<@Nullable Object>>> recordedRows =
      new LinkedHashMap<>();

  public ParseTimeReads(Session session) {
    this.session = session;
  }

  @Override
  public List<List<@Nullable Object>> rows(Program program) {
    PreparedProgram prepared = new PreparedProgram(program, session);
    try {
      Set<List<@Nullable Object>> rows = read(prepared);
      recordedRows.put(prepared, rows);
      return List.copyOf(rows);
    } catch (SQLException e) {
      throw new BackendException(e);
    }
  }

  /** Whether every recorded query would return the same rows now. */
  public boolean isUpToDate() throws SQLException {
    for (Map.Entry<PreparedProgram, Set<List<@Nullable Object>>> each : recordedRows.entrySet()) {
      if (!read(each.getKey()).equals(each.getValue())) {
        return false;
      }
    }
    return true;
  }

  private Set<List<@Nullable Object>> read(PreparedProgram program) throws SQLException {
    PreparedProgram.Bound bound = program.bind(session.catalog(), List.of());
    int width = bound.compiled().headings().get(0).columns().size();
    Set<List<@Nullable Object>> rows = new LinkedHashSet<>();
    try (StatementBudget budget = new StatementBudget(session.options().limits());
        RowCursor cursor = bound.run(budget, warning -> {}).get(0)) {
      while (cursor.next()) {
        rows.add(cursor.row(width));
      }
    }
    return rows;
  }
}
