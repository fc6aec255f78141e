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
import org.hornbridge.backend.BackendSyntax;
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
  private final KeyedMutation store;
  private final StoredTable table;
  private final StatementBudget budget;
  private final BackendSyntax sql;
  private final List<Integer> all;
  private final List<Integer> keys;
  private final List<Integer> given;
  private final List<Integer> values;
  private final Map<String, PreparedStatement> statements = new HashMap<>();
  private final List<List<@Nullable Object>> returned = new ArrayList<>();
  private final @Nullable Object[] row;

  /** The clause that finds the key of the current row. */
  private BoundSql where = BoundSql.of("");

  private long changed;

  KeyedWriter(Session session, KeyedMutation mutation, StoredTable table, StatementBudget budget) {
    this.session = session;
    this.store = mutation;
    this.table = table;
    this.budget = budget;
    this.sql = session.backend().sql();
    this.all = IntStream.range(0, mutation.fields().size()).boxed().toList();
    this.keys = all.stream().filter(i -> field(i).column().isKey()).toList();
    this.given = all.stream().filter(i -> field(i).value() != null).toList();
    this.values = given.stream().filter(i -> !keys.contains(i)).toList();
    this.row = new Object[all.size()];
  }

  /** For each row that was added or removed, a word for what happened, followed by its columns. */
  List<List<@Nullable Object>> returned() {
    return returned;
  }

  /** How many rows of the table have been inserted, updated or deleted. */
  long changed() {
    return changed;
  }

  void write(List<@Nullable Object> result) throws SQLException {
    for (int i : given) {
      row[i] = requireNonNull(field(i).value()).apply(result);
    }
    where = whereKey();
    KeyedMutation.Mode mode = store.mode();
    List<@Nullable Object> before =
        store.returning() || mode == KeyedMutation.Mode.ENSURE ? stored() : null;
    switch (mode) {
      case CREATE, REPLACE, PUT -> put();
      case INSERT -> {
        require(!exists(), ErrorKind.KEY_EXISTS, "already has");
        insert();
      }
      case UPDATE -> require(update(List.of()), ErrorKind.ASSERTION, "has no row with");
      case REMOVE, DELETE ->
          require(
              change(BoundSql.of("DELETE" + from()).then(where)) > 0
                  || mode == KeyedMutation.Mode.REMOVE,
              ErrorKind.ASSERTION,
              "has no row with");
      case ENSURE -> {
        require(exists(), ErrorKind.ASSERTION, "has no row with");
        require(
            before != null
                && values.stream().allMatch(i -> Values.compare(before.get(i), meant(i)) == 0),
            ErrorKind.ASSERTION,
            "has other values for");
      }
      case ENSURE_NOT -> require(!exists(), ErrorKind.ASSERTION, "has a row with");
    }
    if (store.returning()) {
      boolean removes = mode == KeyedMutation.Mode.REMOVE || mode == KeyedMutation.Mode.DELETE;
      List<@Nullable Object> asked = Values.list(all.stream().map(this::meant).toList());
      note(
          removes ? "requested" : "inserted",
          removes ? asked : requireNonNullElse(stored(), asked));
      if (before != null) {
        note(removes ? "deleted" : "replaced", before);
      }
    }
  }

  private void put() throws SQLException {
    List<Integer> reset =
        all.stream().filter(i -> !given.contains(i) && !keys.contains(i)).toList();
    try {
      if (!update(reset)) {
        insert();
      }
    } catch (SQLException e) {
      if (!ErrorKind.KEY_EXISTS.sqlState().equals(e.getSQLState()) || !updateAgain(reset, e)) {
        throw e;
      }
    }
  }

  /**
   * Retries the update, since another transaction may have added the key meanwhile. If not, the
   * first error is reported.
   */
  private boolean updateAgain(List<Integer> reset, SQLException first) {
    try {
      return update(reset);
    } catch (SQLException e) {
      first.addSuppressed(e);
      return false;
    }
  }

  private void insert() throws SQLException {
    change(
        BoundSql.of("INSERT INTO " + table.sql() + " (" + names(given) + ") VALUES (")
            .then(BoundSql.join(", ", given.stream().map(this::assigned).toList()))
            .then(")"));
  }

  /** Tells whether the key was there. The columns of {@code reset} get their defaults. */
  private boolean update(List<Integer> reset) throws SQLException {
    List<BoundSql> settings =
        Stream.concat(
                values.stream().map(i -> BoundSql.of(name(i) + " = ").then(assigned(i))),
                reset.stream().map(i -> BoundSql.of(name(i) + " = DEFAULT")))
            .toList();
    return settings.isEmpty()
        ? exists()
        : change(
                BoundSql.of("UPDATE " + table.sql() + " t SET ")
                    .then(BoundSql.join(", ", settings))
                    .then(where))
            > 0;
  }

  /** Locks the row if it is there. */
  private boolean exists() throws SQLException {
    PreparedStatement find =
        bind(BoundSql.of("SELECT TRUE" + from()).then(where).then(" FOR UPDATE"));
    try (ResultSet found = budget.waitFor(find, find::executeQuery)) {
      return found.next();
    }
  }

  /** The row that has the key, as programs see it, or null. */
  private @Nullable List<@Nullable Object> stored() throws SQLException {
    List<List<@Nullable Object>> found = exists() ? read(all, where) : List.of();
    return found.isEmpty()
        ? null
        : Values.list(
            all.stream().map(i -> field(i).meaning().apply(found.get(0).get(i))).toList());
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

  private long change(BoundSql text) throws SQLException {
    PreparedStatement statement = bind(text);
    long count = budget.waitFor(statement, statement::executeLargeUpdate);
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
    List<BoundSql> tests = new ArrayList<>();
    keys.stream().filter(i -> !isSpelled(i)).forEach(i -> tests.add(has(i, row[i])));
    for (int i : keys.stream().filter(this::isSpelled).toList()) {
      // SQL may have stored the same document with its fields in another order, say.
      Object logical = meant(i);
      Set<Object> spellings = new LinkedHashSet<>(List.of(requireNonNull(row[i])));
      for (List<@Nullable Object> found : read(List.of(i), BoundSql.where(tests))) {
        Object text = found.get(0);
        if (text != null && Objects.equals(logical, field(i).meaning().apply(text))) {
          spellings.add(text);
        }
      }
      tests.add(
          BoundSql.of("(")
              .then(BoundSql.join(" OR ", spellings.stream().map(text -> has(i, text)).toList()))
              .then(")"));
    }
    return BoundSql.where(tests);
  }

  private boolean isSpelled(int column) {
    return field(column).hasSpellings() && row[column] != null;
  }

  /** The condition that a column of the key has a value. */
  private BoundSql has(int column, @Nullable Object value) {
    if (!given.contains(column)) {
      // The backend gives this column its value, so the key is a new one.
      return BoundSql.of("FALSE");
    }
    if (value == null) {
      return BoundSql.of(name(column) + " IS NULL");
    }
    if (isUnreadable(column)) {
      return BoundSql.of(name(column) + " = ").then(untyped(value));
    }
    boolean stores =
        field(column).column().isJson()
            || store.mode().defines()
            || store.mode() == KeyedMutation.Mode.PUT
            || store.mode() == KeyedMutation.Mode.INSERT;
    WrittenColumn written =
        written(column, value, stores ? WrittenColumn.Use.STORE : WrittenColumn.Use.FIND);
    Object converted = written.fit(value);
    return converted == null ? BoundSql.of("FALSE") : written.has("t", converted);
  }

  private BoundSql assigned(int column) {
    Object value = row[column];
    if (isUnreadable(column)) {
      return untyped(value);
    }
    WrittenColumn written = written(column, value, WrittenColumn.Use.STORE);
    return written.assigned(value == null ? null : written.fit(value));
  }

  /** The backend converts what is written to a column of a type that rules do not have. */
  private boolean isUnreadable(int column) {
    return table.columns().get(column).type() == null;
  }

  private static BoundSql untyped(@Nullable Object value) {
    return new BoundSql("?", List.of(new BoundSql.Parameter(value, Type.ANY)));
  }

  private WrittenColumn written(int column, @Nullable Object value, WrittenColumn.Use use) {
    return new WrittenColumn(table.columns().get(column), Types.of(value), use, sql);
  }

  private void require(boolean holds, ErrorKind kind, String otherwise) {
    if (!holds) {
      throw new DatalogException(
          kind,
          store.table()
              + " "
              + otherwise
              + " the key "
              + ValueText.brief(keys.stream().map(this::meant).toList()));
    }
  }

  private void note(String kind, List<@Nullable Object> columns) {
    returned.add(Values.list(Stream.concat(Stream.of(kind), columns.stream()).toList()));
    budget.memory().reserve(ValueSizes.bytes(columns));
  }

  /** The current row's value as programs would read it back, or as it is if no row can have it. */
  private @Nullable Object meant(int column) {
    Object value = row[column];
    boolean fits =
        value == null
            || isUnreadable(column)
            || field(column).column().isJson()
            || written(column, value, WrittenColumn.Use.FIND).fit(value) != null;
    return fits ? field(column).meaning().apply(value) : value;
  }

  private KeyedMutation.Field field(int column) {
    return store.fields().get(column);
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
