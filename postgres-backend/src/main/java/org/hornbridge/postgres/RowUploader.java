package org.hornbridge.postgres;

import static java.util.stream.Collectors.joining;

import com.google.common.collect.Lists;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.hornbridge.algebra.Column;
import org.hornbridge.backend.RowCursor;
import org.hornbridge.backend.ScratchTable;
import org.hornbridge.backend.TransientTable;
import org.hornbridge.budget.StatementBudget;
import org.hornbridge.value.JavaValues;
import org.hornbridge.value.Type;
import org.hornbridge.value.TypeKind;
import org.jspecify.annotations.Nullable;
import org.postgresql.util.PSQLState;

/**
 * Sends computed rows to the server, as one array for each column. Up to a batch of rows are
 * written inline in the statement, which needs no privilege. More go into a temporary table.
 */
record RowUploader(PostgresSession session, String sql, PostgresSession.@Nullable Pin tablePin)
    implements TransientTable {
  static final int BATCH_SIZE = 100_000;

  static TransientTable upload(
      PostgresSession session, TransientTable.Request request, StatementBudget budget)
      throws SQLException {
    List<Column> columns = request.columns();
    List<String> casts =
        IntStream.range(0, columns.size())
            .mapToObj(
                i ->
                    "CAST("
                        + ScratchTable.column(i)
                        + " AS "
                        + session.syntax().columnType(columns.get(i).type())
                        + ") AS "
                        + session.syntax().quote(columns.get(i).name()))
            .toList();
    try (RowCursor cursor = request.rows()) {
      List<List<@Nullable Object>> first = nextBatch(cursor, columns, budget);
      if (first.size() < BATCH_SIZE) {
        return new RowUploader(session, "(" + query(casts, first, session.syntax()) + ")", null);
      }
      RowUploader table = new RowUploader(session, session.newName(), session.pin());
      try {
        session.withSavepoint(
            () ->
                session.update(
                    "CREATE TEMPORARY TABLE "
                        + table.sql
                        + (session.inTransaction() ? " ON COMMIT DROP AS " : " AS ")
                        + query(casts, first, session.syntax()),
                    List.of(),
                    budget));
        for (List<List<@Nullable Object>> more = nextBatch(cursor, columns, budget);
            !more.isEmpty();
            more = nextBatch(cursor, columns, budget)) {
          String insert = "INSERT INTO " + table.sql + " " + query(casts, more, session.syntax());
          session.withSavepoint(() -> session.update(insert, List.of(), budget));
        }
        session.execute("ANALYZE " + table.sql);
      } catch (SQLException | RuntimeException | Error e) {
        table.close();
        throw e;
      }
      return table;
    }
  }

  /** A query for some rows. Each of {@code casts} reads a text column c0, c1 and so on. */
  static String query(List<String> casts, List<List<@Nullable Object>> rows, PostgresSyntax sql) {
    for (List<@Nullable Object> row : rows) {
      if (!sql.canRepresent(row)) {
        throw PostgresSyntax.unrepresentable(row);
      }
    }
    return "SELECT "
        + String.join(", ", casts)
        + " FROM unnest("
        + IntStream.range(0, casts.size())
            .mapToObj(
                i -> sql.literal(Lists.transform(rows, row -> row.get(i)), Type.listOf(Type.TEXT)))
            .collect(joining(", "))
        + ") r "
        + IntStream.range(0, casts.size())
            .mapToObj(ScratchTable::column)
            .collect(joining(", ", "(", ")"));
  }

  private static List<List<@Nullable Object>> nextBatch(
      RowCursor cursor, List<Column> columns, StatementBudget budget) throws SQLException {
    List<List<@Nullable Object>> rows = new ArrayList<>();
    while (rows.size() < BATCH_SIZE && cursor.next()) {
      budget.check();
      rows.add(
          IntStream.range(0, columns.size())
              .mapToObj(
                  i ->
                      columns.get(i).type().kind() == TypeKind.ANY
                          ? JavaValues.toColumn(cursor.get(i), Type.ANY)
                          : cursor.get(i))
              .toList());
    }
    return rows;
  }

  @Override
  public void close() throws SQLException {
    try (tablePin) {
      if (tablePin != null && !session.connection().isClosed() && !session.isTransactionAborted()) {
        session.withSavepoint(
            () -> {
              session.execute("DROP TABLE IF EXISTS " + sql);
              return true;
            });
      }
    } catch (SQLException e) {
      // A result that is being streamed still reads the table, which is dropped when the
      // transaction ends.
      if (!PSQLState.OBJECT_IN_USE.getState().equals(e.getSQLState())) {
        throw e;
      }
    }
  }
}
