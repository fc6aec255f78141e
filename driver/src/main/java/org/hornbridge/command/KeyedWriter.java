package org.hornbridge.command;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.hornbridge.backend.BackendSql;
import org.hornbridge.backend.Read;
import org.hornbridge.backend.Snapshot;
import org.hornbridge.budget.Budget;
import org.hornbridge.catalog.StoredTable;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.Fault;
import org.hornbridge.program.Store;
import org.hornbridge.session.Session;
import org.hornbridge.value.Conversions;
import org.hornbridge.value.RowSink;
import org.hornbridge.value.Type;
import org.hornbridge.value.ValueText;
import org.hornbridge.value.Values;
import org.jspecify.annotations.Nullable;

/** Changes a table by key, a row at a time, in the session's transaction. */
final class KeyedWriter implements AutoCloseable {
  private final Session session;
  private final Store store;
  private final StoredTable table;
  private final Budget budget;
  private final BackendSql sql;
  private final List<Integer> all;
  private final List<Integer> keys;
  private final List<Integer> given;
  private final List<Integer> values;
  private final Map<String, PreparedStatement> statements = new HashMap<>();
  private final List<List<@Nullable Object>> returned = new ArrayList<>();
  private final @Nullable Object[] row;
  private long changed;

  KeyedWriter(Session session, Store store, StoredTable table, Budget budget) {
    this.session = session;
    this.store = store;
    this.table = table;
    this.budget = budget;
    this.sql = session.backend().sql();
    this.all = IntStream.range(0, store.fields().size()).boxed().toList();
    this.keys = all.stream().filter(i -> field(i).column().isKey()).toList();
    this.given = all.stream().filter(i -> field(i).value() != null).toList();
    this.values = given.stream().filter(i -> !keys.contains(i)).toList();
    this.row = new Object[all.size()];
  }

  /** For each row that came or went, a word for what happened, and then its columns. */
  List<List<@Nullable Object>> returned() {
    return returned;
  }

  /** How many rows of the table have been inserted, updated or deleted. */
  long changed() {
    return changed;
  }

  void write(List<@Nullable Object> result) throws SQLException {
    for (int i : given) {
      row[i] =
          Conversions.convert(
              requireNonNull(field(i).value()).apply(result),
              requireNonNullElse(field(i).column().type(), Type.ANY));
    }
    Store.Mode mode = store.mode();
    List<@Nullable Object> before =
        store.returning() || mode == Store.Mode.ENSURE ? stored() : null;
    switch (mode) {
      case CREATE, REPLACE, PUT -> put();
      case INSERT -> {
        require(!exists(), Fault.KEY_EXISTS, "already has");
        insert();
      }
      case UPDATE -> require(update(List.of()), Fault.ASSERTION, "has no row with");
      case REMOVE, DELETE ->
          require(
              change("DELETE FROM " + table.sql() + where(), keys) > 0 || mode == Store.Mode.REMOVE,
              Fault.ASSERTION,
              "has no row with");
      case ENSURE -> {
        require(exists(), Fault.ASSERTION, "has no row with");
        require(
            before != null
                && values.stream().allMatch(i -> Values.compare(before.get(i), meant(i)) == 0),
            Fault.ASSERTION,
            "has other values for");
      }
      case ENSURE_NOT -> require(!exists(), Fault.ASSERTION, "has a row with");
    }
    if (store.returning()) {
      boolean removes = mode == Store.Mode.REMOVE || mode == Store.Mode.DELETE;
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
      // Another transaction may have added the key meanwhile.
      if (!Fault.KEY_EXISTS.sqlState().equals(e.getSQLState()) || !update(reset)) {
        throw e;
      }
    }
  }

  private void insert() throws SQLException {
    change(
        "INSERT INTO "
            + table.sql()
            + given.stream().map(this::name).collect(joining(", ", " (", ")"))
            + given.stream().map(this::place).collect(joining(", ", " VALUES (", ")")),
        given);
  }

  /** Tells whether the key was there. The columns of {@code reset} get their defaults. */
  private boolean update(List<Integer> reset) throws SQLException {
    String settings =
        Stream.concat(
                values.stream().map(i -> name(i) + " = " + place(i)),
                reset.stream().map(i -> name(i) + " = DEFAULT"))
            .collect(joining(", "));
    return settings.isEmpty()
        ? exists()
        : change(
                "UPDATE " + table.sql() + " SET " + settings + where(),
                Stream.concat(values.stream(), keys.stream()).toList())
            > 0;
  }

  /** Locks the row if it is there. */
  private boolean exists() throws SQLException {
    PreparedStatement find = bind("SELECT 1 FROM " + table.sql() + where() + " FOR UPDATE", keys);
    try (ResultSet found = budget.waitFor(find, find::executeQuery)) {
      return found.next();
    }
  }

  /** The row that has the key, as programs see it, or null. */
  private @Nullable List<@Nullable Object> stored() throws SQLException {
    List<@Nullable Object> found = new ArrayList<>();
    Read read =
        new Read(
            table,
            all.stream()
                .map(this::name)
                .collect(joining(", ", "SELECT ", " FROM " + table.sql() + where())),
            Values.list(keys.stream().map(i -> row[i]).toList()),
            table.columns().stream()
                .map(column -> requireNonNullElse(column.type(), Type.ANY))
                .toList(),
            null);
    if (exists()) {
      try (Snapshot snapshot = session.backend().snapshot(List.of(table), false, budget)) {
        snapshot.read(
            List.of(read),
            List.of(
                new RowSink() {
                  @Override
                  public void putInteger(int column, long value) {
                    put(column, value);
                  }

                  @Override
                  public void put(int column, @Nullable Object value) {
                    found.add(field(column).meaning().apply(value));
                  }

                  @Override
                  public void endRow() {}
                }));
      }
    }
    return found.isEmpty() ? null : found.subList(0, all.size());
  }

  private long change(String text, List<Integer> columns) throws SQLException {
    PreparedStatement statement = bind(text, columns);
    long count = budget.waitFor(statement, statement::executeLargeUpdate);
    changed += count;
    return count;
  }

  private PreparedStatement bind(String text, List<Integer> columns) throws SQLException {
    PreparedStatement statement = statements.get(text);
    if (statement == null) {
      statement = session.backend().connection().prepareStatement(text);
      statements.put(text, statement);
    }
    for (int i = 0; i < columns.size(); i++) {
      sql.bind(
          statement,
          i + 1,
          row[columns.get(i)],
          requireNonNullElse(field(columns.get(i)).column().type(), Type.ANY));
    }
    return statement;
  }

  private String where() {
    return keys.stream()
        .map(
            i ->
                " AND "
                    + name(i)
                    + (given.contains(i)
                            && (field(i).column().nullable() || row[i] instanceof List<?>)
                        ? " IS NOT DISTINCT FROM "
                        : " = ")
                    + place(i))
        .collect(joining("", " WHERE TRUE", ""));
  }

  private void require(boolean holds, Fault fault, String otherwise) {
    if (!holds) {
      throw new DatalogException(
          fault,
          store.table()
              + " "
              + otherwise
              + " the key "
              + ValueText.brief(keys.stream().map(this::meant).toList()));
    }
  }

  private void note(String kind, List<@Nullable Object> columns) {
    returned.add(Values.list(Stream.concat(Stream.of(kind), columns.stream()).toList()));
    budget.memory().reserve(org.hornbridge.engine.memory.store.Dictionary.bytes(columns));
  }

  private @Nullable Object meant(int column) {
    return field(column).meaning().apply(row[column]);
  }

  private Store.Field field(int column) {
    return store.fields().get(column);
  }

  private String name(int column) {
    return sql.quote(table.columns().get(column).name());
  }

  private String place(int column) {
    return field(column).column().isJson() ? sql.json("?") : "?";
  }

  @Override
  public void close() throws SQLException {
    for (PreparedStatement statement : statements.values()) {
      statement.close();
    }
  }
}
