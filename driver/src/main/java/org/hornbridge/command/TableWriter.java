package org.hornbridge.command;

import static java.util.stream.Collectors.joining;

import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.hornbridge.algebra.Column;
import org.hornbridge.backend.BackendException;
import org.hornbridge.backend.BackendSqlWriter;
import org.hornbridge.backend.RowCursor;
import org.hornbridge.backend.TransientTable;
import org.hornbridge.budget.StatementBudget;
import org.hornbridge.catalog.StoredTable;
import org.hornbridge.planner.EngineMode;
import org.hornbridge.session.Session;
import org.jspecify.annotations.Nullable;

/** Inserts the rows that a table lacks, or deletes those that it has. NULL matches NULL here. */
record TableWriter(
    Session session,
    String schema,
    StoredTable table,
    List<WrittenColumn> columns,
    StatementBudget budget) {
  /**
   * Up to this many rows, one statement per row is quickest. With more, each could scan the table.
   */
  private static final int MAX_SINGLE_ROW_WRITES = 32;

  long write(RowCursor rows, boolean inserts) throws SQLException {
    List<List<@Nullable Object>> first = new ArrayList<>();
    RowCursor converted = new ConvertingCursor(rows);
    while (first.size() <= MAX_SINGLE_ROW_WRITES && converted.next()) {
      first.add(converted.row(columns.size()));
    }
    long changed = 0;
    for (List<@Nullable Object> row : first) {
      changed += writeOne(row, inserts);
    }
    return first.size() <= MAX_SINGLE_ROW_WRITES
        ? changed
        : changed + writeMany(converted, inserts);
  }

  private long writeOne(List<@Nullable Object> row, boolean inserts) throws SQLException {
    BoundSql matches =
        BoundSql.of(" FROM " + table.sql() + " t")
            .append(BoundSql.where(mapColumns(i -> columns.get(i).equalTo("t", row.get(i)))));
    BoundSql change =
        inserts
            ? BoundSql.of(insertInto() + " SELECT ")
                .append(
                    BoundSql.join(", ", mapColumns(i -> columns.get(i).assignedValue(row.get(i)))))
                .append(" WHERE NOT EXISTS (SELECT TRUE")
                .append(matches)
                .append(")")
            : BoundSql.of("DELETE").append(matches);
    try (PreparedStatement statement =
        session.backend().connection().prepareStatement(change.text())) {
      change.bind(statement, sql());
      return budget.runCancellable(statement, statement::executeLargeUpdate);
    }
  }

  private long writeMany(RowCursor rows, boolean inserts) throws SQLException {
    List<Column> shape = mapColumns(i -> new Column("c" + i, columns.get(i).transferType()));
    boolean large = session.options().engine() == EngineMode.DATABASE;
    try (TransientTable source =
            session
                .backend()
                .createTransientTable(
                    new TransientTable.Request(schema, "written", shape, large, false, rows),
                    budget);
        Statement statement = session.backend().connection().createStatement()) {
      String from = " FROM " + source.sql() + " s";
      String text =
          inserts
              ? insertInto()
                  + (sql().hasHashJoins()
                      ? selectMissingByAntiJoin(from)
                      : selectMissingByExcept(from))
              : "DELETE FROM "
                  + table.sql()
                  + " t WHERE EXISTS (SELECT TRUE"
                  + from
                  + " WHERE "
                  + matchCondition()
                  + ")";
      return BackendException.unwrap(
          () -> budget.runCancellable(statement, () -> statement.executeLargeUpdate(text)));
    }
  }

  /** Two rows may have become the same in the column's type, as "1" and "01" do in an integer. */
  private String selectMissingByAntiJoin(String from) {
    return " SELECT DISTINCT ON (%s) %s%s WHERE NOT EXISTS (SELECT TRUE FROM %s t WHERE %s)"
        .formatted(
            String.join(", ", valueKeys()),
            String.join(", ", mapColumns(i -> columns.get(i).assign(sourceColumn(i)))),
            from,
            table.sql(),
            matchCondition());
  }

  /**
   * Selects the missing rows with EXCEPT, which needs no index on the table. The first key of each
   * value is the value itself.
   */
  private String selectMissingByExcept(String from) {
    List<String> names = new ArrayList<>();
    List<String> values = new ArrayList<>();
    for (WrittenColumn column : columns) {
      values.add(column.assign("k" + names.size()));
      column.columnKeys("t").forEach(key -> names.add("k" + names.size()));
    }
    return " SELECT %s FROM (SELECT %s%s EXCEPT SELECT %s FROM %s t) absent (%s)"
        .formatted(
            String.join(", ", values),
            String.join(", ", valueKeys()),
            from,
            String.join(", ", columnKeys()),
            table.sql(),
            String.join(", ", names));
  }

  /** The condition that the row s of the source is the row t of the table. */
  private String matchCondition() {
    List<String> values = valueKeys();
    List<String> stored = columnKeys();
    return IntStream.range(0, values.size())
        .mapToObj(i -> sql().nullSafeEquals(values.get(i), stored.get(i)))
        .collect(joining(" AND "));
  }

  private List<String> valueKeys() {
    return mapColumns(i -> columns.get(i).valueKeys(sourceColumn(i))).stream()
        .flatMap(List::stream)
        .toList();
  }

  private List<String> columnKeys() {
    return columns.stream().flatMap(column -> column.columnKeys("t").stream()).toList();
  }

  private String sourceColumn(int column) {
    return "s." + sql().quote("c" + column);
  }

  private String insertInto() {
    return "INSERT INTO "
        + table.sql()
        + columns.stream().map(WrittenColumn::name).collect(joining(", ", " (", ")"));
  }

  private <T> List<T> mapColumns(IntFunction<T> ofColumn) {
    return IntStream.range(0, columns.size()).mapToObj(ofColumn).toList();
  }

  private BackendSqlWriter sql() {
    return session.backend().syntax();
  }

  /**
   * Converts rows to the columns' types, and skips rows to delete that the table cannot contain.
   */
  private final class ConvertingCursor implements RowCursor {
    private final RowCursor rows;
    private final @Nullable Object[] row = new Object[columns.size()];

    ConvertingCursor(RowCursor rows) {
      this.rows = rows;
    }

    @Override
    public boolean next() throws SQLException {
      while (rows.next()) {
        if (IntStream.range(0, row.length).allMatch(this::convert)) {
          return true;
        }
      }
      return false;
    }

    private boolean convert(int column) {
      Object given = rows.get(column);
      row[column] = given == null ? null : columns.get(column).convert(given);
      return given == null || row[column] != null;
    }

    @Override
    public @Nullable Object get(int column) {
      return row[column];
    }

    @Override
    public void close() throws SQLException {
      rows.close();
    }
  }
}
