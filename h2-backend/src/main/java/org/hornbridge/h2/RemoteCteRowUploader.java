package org.hornbridge.h2;

import static java.util.stream.Collectors.joining;

import com.google.common.collect.Lists;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.StringJoiner;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.h2.jdbc.JdbcConnection;
import org.h2.message.DbException;
import org.h2.result.Row;
import org.h2.table.Column;
import org.h2.util.HasSQL;
import org.h2.util.StringUtils;
import org.h2.value.CompareMode;
import org.h2.value.DataType;
import org.h2.value.Value;
import org.hornbridge.backend.TransientTable;
import org.hornbridge.budget.StatementBudget;
import org.jspecify.annotations.Nullable;

/**
 * Sends the rows of a recursive CTE to an H2 server, as a VALUES list or a temporary table, without
 * rounding any value.
 */
record RemoteCteRowUploader(
    JdbcConnection connection, RecursiveCteColumns cteColumns, StatementBudget budget) {
  /**
   * From this many rows on, an index saves a join more time than it takes to create a temporary
   * table.
   */
  private static final int MIN_TABLE_ROWS = 50;

  private static final int ROWS_PER_INSERT = 500;
  private static final AtomicLong TABLE_COUNTER = new AtomicLong();

  /** Rows that are written inline in the statement. */
  record DerivedTable(String sql) implements TransientTable {
    @Override
    public void close() {}
  }

  static String literal(Value value) {
    return "(" + value.getSQL(HasSQL.DEFAULT_SQL_FLAGS) + ")";
  }

  /** {@code cell} writes a value that goes into the statement, as a literal or a parameter. */
  TransientTable upload(List<Row> rows, Function<Value, String> cell) throws SQLException {
    return rows.size() >= MIN_TABLE_ROWS && columnIndexes().allMatch(i -> fits(rows, i))
        ? temporaryTable(rows)
        : new DerivedTable(valuesList(rows, cell));
  }

  private IntStream columnIndexes() {
    return IntStream.range(0, cteColumns.names().size());
  }

  /** Whether a column's type would neither round any of its values nor add zeros to a decimal. */
  private boolean fits(List<Row> rows, int column) {
    for (Row row : rows) {
      Value value = row.getValue(column);
      Value stored = convertExactly(value, column);
      if (stored == null
          || (stored.getValueType() == Value.NUMERIC
              && stored.getBigDecimal().scale() != value.getBigDecimal().scale())) {
        return false;
      }
    }
    return true;
  }

  /** The value converted to a column's type, or null if that would change it. */
  private @Nullable Value convertExactly(Value value, int column) {
    try {
      Value cast = value.castTo(cteColumns.types().get(column), connection);
      return cast.compareTo(value, connection, CompareMode.getInstance(null, 0)) == 0 ? cast : null;
    } catch (DbException e) {
      return null;
    }
  }

  /**
   * The first row is a placeholder that supplies the types if there is no other row. The query
   * filters it out.
   */
  private String valuesList(List<Row> rows, Function<Value, String> cell) {
    StringJoiner values = new StringJoiner(", ");
    values.add(
        columnIndexes()
            .mapToObj(i -> cteColumns.cast("NULL", i))
            .collect(joining(", ", "ROW(", ", FALSE)")));
    for (Row row : rows) {
      values.add(
          columnIndexes()
              .mapToObj(i -> valueSql(row.getValue(i), i, cell))
              .collect(joining(", ", "ROW(", ", TRUE)")));
    }
    List<String> names = cteColumns.names().stream().map(StringUtils::quoteIdentifier).toList();
    String select =
        columnIndexes()
            .mapToObj(
                i ->
                    (fits(rows, i) ? cteColumns.cast(names.get(i), i) + " AS " : "") + names.get(i))
            .collect(joining(", "));
    return "(SELECT %s FROM (VALUES %s) \"$rows\" (%s, \"$kept\") WHERE \"$kept\")"
        .formatted(select, values, String.join(", ", names));
  }

  /** A value that its column's type cannot hold goes as a literal, which widens the column. */
  private String valueSql(Value value, int column, Function<Value, String> cell) {
    return convertExactly(value, column) == null ? literal(value) : cell.apply(value);
  }

  /** CREATE INDEX would commit, so the indexes come from unique constraints that cannot fail. */
  private TransientTable temporaryTable(List<Row> rows) throws SQLException {
    TemporaryTable table =
        new TemporaryTable(
            connection, "\"HORNBRIDGE$ROUND" + TABLE_COUNTER.incrementAndGet() + "\"");
    StringJoiner definition = new StringJoiner(", ", " (", ")");
    for (Column column : cteColumns.columns()) {
      definition.add(column.getCreateSQL());
    }
    definition.add("\"$row\" BIGINT INVISIBLE GENERATED ALWAYS AS IDENTITY PRIMARY KEY");
    for (Column column : cteColumns.columns()) {
      if (DataType.isIndexable(column.getType())) {
        definition.add("UNIQUE (" + StringUtils.quoteIdentifier(column.getName()) + ", \"$row\")");
      }
    }
    try (Statement statement = connection.createStatement()) {
      statement.execute(
          "CREATE LOCAL TEMPORARY TABLE "
              + table.sql()
              + definition
              + (connection.getAutoCommit() ? "" : " ON COMMIT DROP")
              + " TRANSACTIONAL");
    }
    try {
      for (List<Row> batch : Lists.partition(rows, ROWS_PER_INSERT)) {
        insert(table, batch);
      }
    } catch (SQLException | RuntimeException e) {
      table.close();
      throw e;
    }
    return table;
  }

  private void insert(TemporaryTable table, List<Row> rows) throws SQLException {
    String markers = columnIndexes().mapToObj(i -> "?").collect(joining(", ", "(", ")"));
    try (PreparedStatement insert =
        connection.prepareStatement("INSERT INTO " + table.sql() + " VALUES " + markers)) {
      for (Row row : rows) {
        for (int i = 0; i < row.getColumnCount(); i++) {
          insert.setObject(i + 1, row.getValue(i));
        }
        insert.addBatch();
      }
      budget.runCancellable(insert, insert::executeBatch);
    }
  }
}
