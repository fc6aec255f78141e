package org.hornbridge.h2;

import static java.util.stream.Collectors.joining;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.hornbridge.algebra.Column;
import org.hornbridge.backend.Cursor;
import org.hornbridge.backend.Exposure;
import org.hornbridge.budget.Budget;
import org.hornbridge.value.JavaValues;

/**
 * Computed rows as a local temporary table: for an H2 server, or for more rows than memory holds.
 */
record TemporaryTable(Connection connection, String sql) implements Exposure {
  private static final int BATCH = 2000;
  private static final int MOST_INDEXES = 3;
  private static final AtomicLong COUNT = new AtomicLong();

  static Exposure fill(Connection connection, H2Sql syntax, Exposure.Request request, Budget budget)
      throws SQLException {
    List<Column> columns = request.columns();
    TemporaryTable table =
        new TemporaryTable(
            connection,
            syntax.quote(request.schema())
                + "."
                + syntax.quote("HORNBRIDGE$" + COUNT.incrementAndGet()));
    // CREATE INDEX would commit, but a constraint that cannot fail brings an index too.
    String definition =
        Stream.of(
                columns.stream()
                    .map(
                        column ->
                            syntax.quote(column.name()) + " " + syntax.columnType(column.type())),
                Stream.of("\"$row\" BIGINT INVISIBLE PRIMARY KEY"),
                columns.stream()
                    .limit(request.large() ? 0 : MOST_INDEXES)
                    .map(column -> "UNIQUE (" + syntax.quote(column.name()) + ", \"$row\")"))
            .flatMap(parts -> parts)
            .collect(joining(", "));
    try (Cursor rows = request.rows().open();
        Statement statement = connection.createStatement()) {
      statement.execute(
          "CREATE LOCAL TEMPORARY TABLE "
              + table.sql
              + " ("
              + definition
              + ")"
              + (connection.getAutoCommit() ? "" : " ON COMMIT DROP")
              + " TRANSACTIONAL");
      String names =
          columns.stream().map(column -> syntax.quote(column.name()) + ", ").collect(joining());
      try (PreparedStatement insert =
          connection.prepareStatement(
              "INSERT INTO "
                  + table.sql
                  + " ("
                  + names
                  + "\"$row\") VALUES ("
                  + "?, ".repeat(columns.size())
                  + "?)")) {
        copy(rows, columns, insert, budget);
      } catch (SQLException | RuntimeException e) {
        table.close();
        throw e;
      }
    }
    return table;
  }

  private static void copy(
      Cursor rows, List<Column> columns, PreparedStatement insert, Budget budget)
      throws SQLException {
    for (long count = 1; rows.next(); count++) {
      for (int i = 0; i < columns.size(); i++) {
        insert.setObject(i + 1, JavaValues.toColumn(rows.get(i), columns.get(i).type()));
      }
      insert.setLong(columns.size() + 1, count);
      insert.addBatch();
      if (count % BATCH == 0) {
        budget.waitFor(insert, insert::executeBatch);
      }
    }
    budget.waitFor(insert, insert::executeBatch);
  }

  /** Dropping commits, so inside a transaction the table waits for the end of that. */
  @Override
  public void close() throws SQLException {
    if (connection.getAutoCommit()) {
      try (Statement statement = connection.createStatement()) {
        statement.execute("DROP TABLE " + sql);
      }
    }
  }
}
