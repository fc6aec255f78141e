package org.hornbridge.h2;

import static java.util.stream.Collectors.joining;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.h2.jdbc.JdbcConnection;
import org.h2.value.ValueChar;
import org.hornbridge.algebra.Column;
import org.hornbridge.backend.RowCursor;
import org.hornbridge.backend.TransientTable;
import org.hornbridge.budget.StatementBudget;
import org.hornbridge.value.Conversions;
import org.hornbridge.value.Type;
import org.hornbridge.value.TypeKind;
import org.jspecify.annotations.Nullable;

/**
 * Holds computed rows in a local temporary table. It is used on an H2 server, and for more rows
 * than fit in memory.
 */
record TemporaryTable(JdbcConnection connection, String sql) implements TransientTable {
  static final String PREFIX = "HORNBRIDGE$";

  private static final int BATCH_SIZE = 2000;
  private static final int MAX_INDEXES = 3;
  private static final AtomicLong TABLE_COUNTER = new AtomicLong();

  static TransientTable createAndFill(
      JdbcConnection connection,
      H2Syntax syntax,
      TransientTable.Request request,
      StatementBudget budget)
      throws SQLException {
    List<Column> columns = request.columns();
    TemporaryTable table =
        new TemporaryTable(
            connection,
            syntax.quote(request.schema())
                + "."
                + syntax.quote(PREFIX + TABLE_COUNTER.incrementAndGet()));
    boolean sized = syntax.allowsSizes();
    // CREATE INDEX would commit, so the indexes come from unique constraints that cannot fail.
    String definition =
        Stream.of(
                columns.stream()
                    .map(
                        column ->
                            syntax.quote(column.name())
                                + (sized ? " " + syntax.columnType(column.type()) : "")),
                Stream.of("\"$row\" BIGINT INVISIBLE PRIMARY KEY"),
                columns.stream()
                    .limit(request.searched() ? columns.size() : request.large() ? 0 : MAX_INDEXES)
                    .map(column -> "UNIQUE (" + syntax.quote(column.name()) + ", \"$row\")"))
            .flatMap(parts -> parts)
            .collect(joining(", "));
    String create =
        "CREATE LOCAL TEMPORARY TABLE "
            + table.sql
            + " ("
            + definition
            + ")"
            + (connection.getAutoCommit() ? "" : " ON COMMIT DROP")
            + " TRANSACTIONAL"
            + (sized ? "" : typesFromSamples(columns, syntax));
    try (RowCursor rows = request.rows();
        PreparedStatement statement = connection.prepareStatement(create)) {
      for (int i = 0; !sized && i < columns.size(); i++) {
        statement.setObject(i + 1, sample(columns.get(i).type()));
      }
      statement.execute();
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
    RemoteTableReader.prefetchCompatibilityMode(connection);
    return table;
  }

  /**
   * Where ALLOW_LITERALS forbids writing the size of a type, a query can supply it: each column
   * gets the type that holds both its {@link #sample} and a small type of its kind.
   */
  private static String typesFromSamples(List<Column> columns, H2Syntax syntax) {
    return columns.stream()
        .map(
            column -> {
              Type element = column.type().innermost();
              String name = syntax.permittedColumnType(column.type());
              return element.kind() == TypeKind.CHAR
                  ? name.replace("VARCHAR", "CHAR")
                  : element.scale() == Type.UNSPECIFIED
                      ? name
                      : name.replace("DECFLOAT", "SMALLINT");
            })
        .map(smallest -> "COALESCE(?, CAST(NULL AS " + smallest + "))")
        .collect(joining(", ", " AS SELECT ", ", CAST(NULL AS BIGINT) WITH NO DATA"));
  }

  /** A value whose own type has the size of this one, or null if the size does not matter. */
  private static @Nullable Object sample(Type type) {
    return switch (type.kind()) {
      case LIST -> new @Nullable Object[] {sample(type.element())};
      case CHAR -> ValueChar.get("x".repeat(type.precision()));
      case DECIMAL ->
          type.scale() == Type.UNSPECIFIED
              ? null
              : new BigDecimal(BigInteger.TEN.pow(type.precision() - 1), type.scale());
      case TIME -> LocalTime.MIDNIGHT;
      case TIME_TZ -> LocalTime.MIDNIGHT.atOffset(ZoneOffset.UTC);
      case TIMESTAMP, TIMESTAMP_TZ -> Conversions.convert(LocalDate.EPOCH, type);
      default -> null;
    };
  }

  private static void copy(
      RowCursor rows, List<Column> columns, PreparedStatement insert, StatementBudget budget)
      throws SQLException {
    for (long count = 1; rows.next(); count++) {
      for (int i = 0; i < columns.size(); i++) {
        insert.setObject(i + 1, H2Types.toColumn(rows.get(i), columns.get(i).type()));
      }
      insert.setLong(columns.size() + 1, count);
      insert.addBatch();
      if (count % BATCH_SIZE == 0) {
        budget.runCancellable(insert, insert::executeBatch);
      }
    }
    budget.runCancellable(insert, insert::executeBatch);
  }

  /** DROP TABLE commits, so inside a transaction the table stays until the transaction ends. */
  @Override
  public void close() throws SQLException {
    if (connection.getAutoCommit()) {
      try (Statement statement = connection.createStatement()) {
        statement.execute("DROP TABLE " + sql);
      }
      RemoteTableReader.prefetchCompatibilityMode(connection);
    }
  }
}
