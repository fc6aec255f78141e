package org.hornbridge.postgres;

import static java.util.stream.Collectors.joining;

import com.google.common.collect.Lists;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.hornbridge.algebra.Column;
import org.hornbridge.backend.Cursor;
import org.hornbridge.backend.Exposure;
import org.hornbridge.backend.ScratchTable;
import org.hornbridge.budget.Budget;
import org.hornbridge.value.JavaValues;
import org.hornbridge.value.Kind;
import org.hornbridge.value.Type;
import org.jspecify.annotations.Nullable;
import org.postgresql.util.PSQLState;

/**
 * Rows on their way to the server, as one array for each column. Up to a size they stand in the
 * statement itself, which needs no privilege.
 */
record SentRows(Link link, String sql, Link.@Nullable Pin tablePin) implements Exposure {
  static final int BATCH = 100_000;

  static Exposure expose(Link link, Exposure.Request request, Budget budget) throws SQLException {
    List<Column> columns = request.columns();
    List<String> casts =
        IntStream.range(0, columns.size())
            .mapToObj(
                i ->
                    "CAST("
                        + ScratchTable.column(i)
                        + " AS "
                        + link.sql().columnType(columns.get(i).type())
                        + ") AS "
                        + link.sql().quote(columns.get(i).name()))
            .toList();
    try (Cursor cursor = request.rows().open()) {
      List<List<@Nullable Object>> first = take(cursor, columns, budget);
      if (first.size() < BATCH) {
        return new SentRows(link, "(" + query(casts, first, link.sql()) + ")", null);
      }
      SentRows table = new SentRows(link, link.newName(), link.pin());
      try {
        link.protect(
            () ->
                link.update(
                    "CREATE TEMPORARY TABLE "
                        + table.sql
                        + (link.inTransaction() ? " ON COMMIT DROP AS " : " AS ")
                        + query(casts, first, link.sql()),
                    List.of(),
                    budget));
        for (List<List<@Nullable Object>> more = take(cursor, columns, budget);
            !more.isEmpty();
            more = take(cursor, columns, budget)) {
          String insert = "INSERT INTO " + table.sql + " " + query(casts, more, link.sql());
          link.protect(() -> link.update(insert, List.of(), budget));
        }
        link.execute("ANALYZE " + table.sql);
      } catch (SQLException | RuntimeException | Error e) {
        table.close();
        throw e;
      }
      return table;
    }
  }

  /** A query for some rows. Each of {@code casts} reads a text column c0, c1 and so on. */
  static String query(List<String> casts, List<List<@Nullable Object>> rows, PostgresSql sql) {
    for (List<@Nullable Object> row : rows) {
      if (!sql.holds(row)) {
        throw PostgresSql.cannotHold(row);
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

  private static List<List<@Nullable Object>> take(
      Cursor cursor, List<Column> columns, Budget budget) throws SQLException {
    List<List<@Nullable Object>> rows = new ArrayList<>();
    while (rows.size() < BATCH && cursor.next()) {
      budget.check();
      rows.add(
          IntStream.range(0, columns.size())
              .mapToObj(
                  i ->
                      columns.get(i).type().kind() == Kind.ANY
                          ? JavaValues.toColumn(cursor.get(i), Type.ANY)
                          : cursor.get(i))
              .toList());
    }
    return rows;
  }

  @Override
  public void close() throws SQLException {
    try (tablePin) {
      if (tablePin != null && !link.connection().isClosed() && !link.hasFailed()) {
        link.protect(
            () -> {
              link.execute("DROP TABLE IF EXISTS " + sql);
              return true;
            });
      }
    } catch (SQLException e) {
      // A result that is being streamed still reads the table, which goes with the transaction.
      if (!PSQLState.OBJECT_IN_USE.getState().equals(e.getSQLState())) {
        throw e;
      }
    }
  }
}
