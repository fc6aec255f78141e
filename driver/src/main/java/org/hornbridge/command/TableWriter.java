package org.hornbridge.command;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.hornbridge.algebra.Column;
import org.hornbridge.backend.BackendException;
import org.hornbridge.backend.BackendSql;
import org.hornbridge.backend.Cursor;
import org.hornbridge.backend.Exposure;
import org.hornbridge.budget.Budget;
import org.hornbridge.catalog.StoredColumn;
import org.hornbridge.catalog.StoredTable;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.Fault;
import org.hornbridge.planner.EngineChoice;
import org.hornbridge.session.Session;
import org.hornbridge.value.Conversions;
import org.hornbridge.value.Kind;
import org.hornbridge.value.Type;
import org.hornbridge.value.Types;
import org.hornbridge.value.Values;
import org.jspecify.annotations.Nullable;

/** Adds the rows that a table lacks, or deletes those that it has. NULL matches NULL here. */
record TableWriter(
    Session session, String schema, StoredTable table, List<StoredColumn> columns, Budget budget) {
  /** Up to here a statement for each row is quickest. Beyond, it could scan the table for each. */
  private static final int FEW = 32;

  long write(Cursor rows, boolean inserts) throws SQLException {
    List<List<@Nullable Object>> first = new ArrayList<>();
    Cursor fitted = new Fitted(rows, inserts);
    while (first.size() <= FEW && fitted.next()) {
      first.add(IntStream.range(0, columns.size()).mapToObj(fitted::get).toList());
    }
    long changed = 0;
    for (List<@Nullable Object> row : first) {
      changed += writeOne(row, inserts);
    }
    return first.size() <= FEW ? changed : changed + writeMany(fitted, inserts);
  }

  private long writeOne(List<@Nullable Object> row, boolean inserts) throws SQLException {
    List<String> values =
        IntStream.range(0, row.size())
            .mapToObj(
                i ->
                    row.get(i) == null
                        ? "NULL"
                        : sql()
                            .stored(
                                "CAST(? AS " + sql().columnType(unbounded(i)) + ")",
                                columns.get(i)))
            .toList();
    String same =
        IntStream.range(0, row.size())
            .mapToObj(
                i ->
                    " AND "
                        + name(i)
                        + (row.get(i) == null ? " IS NULL" : equality(i) + values.get(i)))
            .collect(joining());
    String text =
        inserts
            ? "INSERT INTO %s (%s) SELECT %s WHERE NOT EXISTS (SELECT 1 FROM %1$s WHERE TRUE%s)"
                .formatted(table.sql(), names(), String.join(", ", values), same)
            : "DELETE FROM " + table.sql() + " WHERE TRUE" + same;
    try (PreparedStatement statement = session.backend().connection().prepareStatement(text)) {
      int parameter = 0;
      for (int i = 0; i < (inserts ? 2 : 1) * row.size(); i++) {
        Object value = row.get(i % row.size());
        if (value != null) {
          sql().bind(statement, ++parameter, value, unbounded(i % row.size()));
        }
      }
      return budget.waitFor(statement, statement::executeLargeUpdate);
    }
  }

  private long writeMany(Cursor rows, boolean inserts) throws SQLException {
    List<Column> shape =
        IntStream.range(0, columns.size())
            .mapToObj(i -> new Column(columns.get(i).name(), unbounded(i)))
            .toList();
    boolean large = session.options().engine() == EngineChoice.DATABASE;
    try (Exposure source =
            session
                .backend()
                .expose(
                    new Exposure.Request(schema, "written", shape, List.of(), large, () -> rows),
                    budget);
        Statement statement = session.backend().connection().createStatement()) {
      List<String> values =
          IntStream.range(0, columns.size())
              .mapToObj(i -> sql().stored("s." + name(i), columns.get(i)))
              .toList();
      String same =
          IntStream.range(0, columns.size())
              .mapToObj(i -> " AND " + sql().same(values.get(i), "t." + name(i)))
              .collect(joining());
      String text =
          inserts
              ? "INSERT INTO %s (%s) SELECT %s FROM %s s EXCEPT SELECT %2$s FROM %1$s"
                  .formatted(table.sql(), names(), String.join(", ", values), source.sql())
              : "DELETE FROM "
                  + table.sql()
                  + " t WHERE EXISTS (SELECT 1 FROM "
                  + source.sql()
                  + " s WHERE TRUE"
                  + same
                  + ")";
      return BackendException.unwrap(
          () -> budget.waitFor(statement, () -> statement.executeLargeUpdate(text)));
    }
  }

  /** A cast would cut text that is too long, where the table must refuse it. */
  private Type unbounded(int column) {
    Type type = requireNonNull(columns.get(column).type());
    return type.kind().isText()
        ? Type.TEXT
        : type.kind() == Kind.BINARY
            ? Type.BINARY
            : type.kind() == Kind.LIST && type.element().kind().isText()
                ? Type.listOf(Type.TEXT)
                : type;
  }

  private String equality(int column) {
    return unbounded(column).kind() == Kind.LIST ? " IS NOT DISTINCT FROM " : " = ";
  }

  private String name(int column) {
    return sql().quote(columns.get(column).name());
  }

  private String names() {
    return IntStream.range(0, columns.size()).mapToObj(this::name).collect(joining(", "));
  }

  private BackendSql sql() {
    return session.backend().sql();
  }

  /**
   * The rows in the columns' types. A number is rounded to be inserted, as in SQL, but never to be
   * deleted.
   */
  private final class Fitted implements Cursor {
    private final Cursor rows;
    private final boolean inserts;
    private final @Nullable Object[] row = new Object[columns.size()];

    Fitted(Cursor rows, boolean inserts) {
      this.rows = rows;
      this.inserts = inserts;
    }

    @Override
    public boolean next() throws SQLException {
      while (rows.next()) {
        if (IntStream.range(0, row.length).allMatch(this::fit)) {
          return true;
        }
      }
      return false;
    }

    private boolean fit(int column) {
      Object given = rows.get(column);
      Type type = unbounded(column);
      Type common = Types.common(type, Types.of(given));
      try {
        row[column] = Conversions.convert(given, type);
      } catch (DatalogException e) {
        if (inserts || e.fault() != Fault.OVERFLOW) {
          throw e;
        }
        return false;
      }
      if (!inserts && !sql().holds(given)) {
        return false;
      }
      return inserts
          || common == null
          || Values.compare(
                  Conversions.convert(given, common), Conversions.convert(row[column], common))
              == 0;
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
