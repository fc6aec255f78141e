package org.hornbridge.command;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.hornbridge.backend.BackendSqlWriter;
import org.hornbridge.backend.RowBatcher;
import org.hornbridge.backend.Snapshot;
import org.hornbridge.backend.TableRead;
import org.hornbridge.budget.StatementBudget;
import org.hornbridge.catalog.StoredTable;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.program.KeyedMutation;
import org.hornbridge.session.Session;
import org.hornbridge.value.Type;
import org.hornbridge.value.Types;
import org.hornbridge.value.ValueSizes;
import org.hornbridge.value.ValueText;
import org.hornbridge.value.Values;
import org.jspecify.annotations.Nullable;

/** Changes a table by key, a row at a time, in the session's transaction. */
final class KeyedWriter implements AutoCloseable {
  private final Session session;
  private final KeyedMutation mutation;
  private final StoredTable table;
  private final StatementBudget budget;
  private final BackendSqlWriter sql;
  private final List<Integer> allColumns;
  private final List<Integer> keyColumns;
  private final List<Integer> givenColumns;
  private final List<Integer> valueColumns;
  private final Map<String, PreparedStatement> statements = new HashMap<>();
  private final List<List<@Nullable Object>> returnedRows = new ArrayList<>();
  private final @Nullable Object[] row;

  /** The clause that finds the key of the current row. */
  private BoundSql where = BoundSql.of("");

  private long changed;

  KeyedWriter(Session session, KeyedMutation mutation, StoredTable table, StatementBudget budget) {
    this.session = session;
    this.mutation = mutation;
    this.table = table;
    this.budget = budget;
    this.sql = session.backend().syntax();
    this.allColumns = IntStream.range(0, mutation.fields().size()).boxed().toList();
    this.keyColumns = allColumns.stream().filter(i -> field(i).column().isKey()).toList();
    this.givenColumns = allColumns.stream().filter(i -> field(i).encoder() != null).toList();
    this.valueColumns = givenColumns.stream().filter(i -> !keyColumns.contains(i)).toList();
    this.row = new Object[allColumns.size()];
  }

  /** For each row that was added or removed, a word for what happened, followed by its columns. */
  List<List<@Nullable Object>> returnedRows() {
    return returnedRows;
  }

  /** How many rows of the table have been inserted, updated or deleted. */
  long changed() {
    return changed;
  }

  void write(List<@Nullable Object> result) throws SQLException {
    for (int i : givenColumns) {
      row[i] = requireNonNull(field(i).encoder()).apply(result);
    }
    where = whereKey();
    KeyedMutation.Mode mode = mutation.mode();
    List<@Nullable Object> before =
        mutation.returning() || mode == KeyedMutation.Mode.ENSURE ? readStoredRow() : null;
    switch (mode) {
      case CREATE, REPLACE, PUT -> put();
      case INSERT -> {
        require(!exists(), ErrorKind.KEY_EXISTS, "already has");
        insert();
      }
      case UPDATE -> require(update(List.of()), ErrorKind.ASSERTION, "has no row with");
      case REMOVE, DELETE ->
          require(
              executeUpdate(BoundSql.of("DELETE" + from()).append(where)) > 0
                  || mode == KeyedMutation.Mode.REMOVE,
              ErrorKind.ASSERTION,
              "has no row with");
      case ENSURE -> {
        require(exists(), ErrorKind.ASSERTION, "has no row with");
        require(
            before != null
                && valueColumns.stream()
                    .allMatch(i -> Values.compare(before.get(i), logicalValue(i)) == 0),
            ErrorKind.ASSERTION,
            "has other values for");
      }
      case ENSURE_NOT -> require(!exists(), ErrorKind.ASSERTION, "has a row with");
    }
    if (mutation.returning()) {
      boolean removes = mode == KeyedMutation.Mode.REMOVE || mode == KeyedMutation.Mode.DELETE;
      List<@Nullable Object> asked =
          Values.list(allColumns.stream().map(this::logicalValue).toList());
      addReturnedRow(
          removes ? "requested" : "inserted",
          removes ? asked : requireNonNullElse(readStoredRow(), asked));
      if (before != null) {
        addReturnedRow(removes ? "deleted" : "replaced", before);
      }
    }
  }

  private void put() throws SQLException {
    List<Integer> reset =
        allColumns.stream()
            .filter(i -> !givenColumns.contains(i) && !keyColumns.contains(i))
            .toList();
    try {
      if (!update(reset)) {
        insert();
      }
    } catch (SQLException e) {
      if (!ErrorKind.KEY_EXISTS.sqlState().equals(e.getSQLState()) || !retryUpdate(reset, e)) {
        throw e;
      }
    }
  }

  /**
   * Retries the update, since another transaction may have added the key meanwhile. If not, the
   * first error is reported.
   */
  private boolean retryUpdate(List<Integer> reset, SQLException first) {
    try {
      return update(reset);
    } catch (SQLException e) {
      first.addSuppressed(e);
      return false;
    }
  }

  private void insert() throws SQLException {
    executeUpdate(
        BoundSql.of("INSERT INTO " + table.sql() + " (" + names(givenColumns) + ") VALUES (")
            .append(BoundSql.join(", ", givenColumns.stream().map(this::assignedValue).toList()))
            .append(")"));
  }

  /** Tells whether the key was there. The columns of {@code reset} get their defaults. */
  private boolean update(List<Integer> reset) throws SQLException {
    List<BoundSql> assignments =
        Stream.concat(
                valueColumns.stream()
                    .map(i -> BoundSql.of(name(i) + " = ").append(assignedValue(i))),
                reset.stream().map(i -> BoundSql.of(name(i) + " = DEFAULT")))
            .toList();
    return assignments.isEmpty()
        ? exists()
        : executeUpdate(
                BoundSql.of("UPDATE " + table.sql() + " t SET ")
                    .append(BoundSql.join(", ", assignments))
                    .append(where))
            > 0;
  }

  /** Locks the row if it is there. */
  private boolean exists() throws SQLException {
    PreparedStatement find =
        bind(BoundSql.of("SELECT TRUE" + from()).append(where).append(" FOR UPDATE"));
    try (ResultSet found = budget.runCancellable(find, find::executeQuery)) {
      return found.next();
    }
  }

  /** The row that has the key, as programs see it, or null. */
  private @Nullable List<@Nullable Object> readStoredRow() throws SQLException {
    List<List<@Nullable Object>> found = exists() ? read(allColumns, where) : List.of();
    return found.isEmpty()
        ? null
        : Values.list(
            allColumns.stream().map(i -> field(i).decoder().apply(found.get(0).get(i))).toList());
  }

  private List<List<@Nullable Object>> read(List<Integer> columns, BoundSql filter)
      throws SQLException {
    TableRead read =
        new TableRead(
            table,
            "SELECT " + names(columns) + from() + filter.text(),
            Values.list(filter.parameters().stream().map(BoundSql.Parameter::value).toList()),
            columns.stream()
                .map(i -> requireNonNullElse(table.columns().get(i).type(), Type.TEXT))
                .toList(),
            null);
    List<List<@Nullable Object>> found = new ArrayList<>();
    RowBatcher rows = new RowBatcher(columns.size(), Integer.MAX_VALUE, found::addAll);
    try (Snapshot snapshot = session.backend().snapshot(List.of(table), false, budget)) {
      snapshot.read(List.of(read), List.of(rows));
    }
    rows.finish();
    return found;
  }

  private long executeUpdate(BoundSql text) throws SQLException {
    PreparedStatement statement = bind(text);
    long count = budget.runCancellable(statement, statement::executeLargeUpdate);
    changed += count;
    return count;
  }

  private PreparedStatement bind(BoundSql text) throws SQLException {
    PreparedStatement statement = statements.get(text.text());
    if (statement == null) {
      statement = session.backend().connection().prepareStatement(text.text());
      statements.put(text.text(), statement);
    }
    text.bind(statement, sql);
    return statement;
  }

  private BoundSql whereKey() throws SQLException {
    List<BoundSql> conditions = new ArrayList<>();
    keyColumns.stream()
        .filter(i -> !hasAlternativeForms(i))
        .forEach(i -> conditions.add(keyCondition(i, row[i])));
    for (int i : keyColumns.stream().filter(this::hasAlternativeForms).toList()) {
      // SQL may have stored the same document with its fields in another order, say.
      Object logical = logicalValue(i);
      Set<Object> forms = new LinkedHashSet<>(List.of(requireNonNull(row[i])));
      for (List<@Nullable Object> found : read(List.of(i), BoundSql.where(conditions))) {
        Object text = found.get(0);
        if (text != null && Objects.equals(logical, field(i).decoder().apply(text))) {
          forms.add(text);
        }
      }
      conditions.add(
          BoundSql.of("(")
              .append(
                  BoundSql.join(" OR ", forms.stream().map(text -> keyCondition(i, text)).toList()))
              .append(")"));
    }
    return BoundSql.where(conditions);
  }

  private boolean hasAlternativeForms(int column) {
    return field(column).hasMultipleEncodings() && row[column] != null;
  }

  /** The condition that a column of the key has a value. */
  private BoundSql keyCondition(int column, @Nullable Object value) {
    if (!givenColumns.contains(column)) {
      // The backend gives this column its value, so the key is a new one.
      return BoundSql.of("FALSE");
    }
    if (value == null) {
      return BoundSql.of(name(column) + " IS NULL");
    }
    if (hasUnsupportedType(column)) {
      return BoundSql.of(name(column) + " = ").append(untyped(value));
    }
    boolean stores =
        field(column).column().isJson()
            || mutation.mode().createsTable()
            || mutation.mode() == KeyedMutation.Mode.PUT
            || mutation.mode() == KeyedMutation.Mode.INSERT;
    WrittenColumn written =
        writtenColumn(column, value, stores ? WrittenColumn.Use.STORE : WrittenColumn.Use.FIND);
    Object converted = written.convert(value);
    return converted == null ? BoundSql.of("FALSE") : written.equalTo("t", converted);
  }

  private BoundSql assignedValue(int column) {
    Object value = row[column];
    if (hasUnsupportedType(column)) {
      return untyped(value);
    }
    WrittenColumn written = writtenColumn(column, value, WrittenColumn.Use.STORE);
    return written.assignedValue(value == null ? null : written.convert(value));
  }

  /** The backend converts what is written to a column of a type that rules do not have. */
  private boolean hasUnsupportedType(int column) {
    return table.columns().get(column).type() == null;
  }

  private static BoundSql untyped(@Nullable Object value) {
    return new BoundSql("?", List.of(new BoundSql.Parameter(value, Type.ANY)));
  }

  private WrittenColumn writtenColumn(int column, @Nullable Object value, WrittenColumn.Use use) {
    return new WrittenColumn(table.columns().get(column), Types.of(value), use, sql);
  }

  private void require(boolean holds, ErrorKind kind, String problem) {
    if (!holds) {
      throw new DatalogException(
          kind,
          mutation.table()
              + " "
              + problem
              + " the key "
              + ValueText.brief(keyColumns.stream().map(this::logicalValue).toList()));
    }
  }

  private void addReturnedRow(String kind, List<@Nullable Object> columns) {
    returnedRows.add(Values.list(Stream.concat(Stream.of(kind), columns.stream()).toList()));
    budget.memory().reserve(ValueSizes.bytes(columns));
  }

  /** The current row's value as programs would read it back, or as it is if no row can have it. */
  private @Nullable Object logicalValue(int column) {
    Object value = row[column];
    boolean fits =
        value == null
            || hasUnsupportedType(column)
            || field(column).column().isJson()
            || writtenColumn(column, value, WrittenColumn.Use.FIND).convert(value) != null;
    return fits ? field(column).decoder().apply(value) : value;
  }

  private KeyedMutation.Field field(int column) {
    return mutation.fields().get(column);
  }

  private String from() {
    return " FROM " + table.sql() + " t";
  }

  private String names(List<Integer> columns) {
    return columns.stream().map(this::name).collect(joining(", "));
  }

  private String name(int column) {
    return sql.quote(table.columns().get(column).name());
  }

  @Override
  public void close() throws SQLException {
    for (PreparedStatement statement : statements.values()) {
      statement.close();
    }
  }
}
