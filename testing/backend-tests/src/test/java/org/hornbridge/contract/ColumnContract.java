package org.hornbridge.contract;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.Multiset;
import com.google.common.collect.Multisets;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.temporal.Temporal;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.hornbridge.driver.TestDatabase;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Takes each type of column through a read, {@code +}, {@code -} and a rule view. The peer is the
 * backend's own driver, with Java's equality on what that reads.
 */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
abstract class ColumnContract {
  private static final long SEED = 15;
  private static final int BATCH = 1000;
  private static final int GROUPS = 20;

  private TestDatabase plain;
  private TestDatabase memory;
  private TestDatabase database;

  /** The backend's own URL for a new database, which may have types and collations of its own. */
  abstract String create() throws Exception;

  abstract Stream<ColumnCase> readable();

  /** The types that rules cannot read, each with the name that the refusal gives it. */
  abstract Map<String, String> unreadable();

  /** Whether the database engine refuses the type. */
  boolean needsMemoryEngine(ColumnCase column) {
    return false;
  }

  boolean canIndex(ColumnCase column) {
    return true;
  }

  void prepare(TestDatabase backend) throws SQLException {}

  @BeforeAll
  void open() throws Exception {
    String url = create();
    plain = new TestDatabase(url);
    prepare(plain);
    memory = new TestDatabase(url.replace("jdbc:", "jdbc:datalog:") + ";engine=memory");
    database = new TestDatabase(url.replace("jdbc:", "jdbc:datalog:") + ";engine=database");
    plain.run("CREATE TABLE src (id INT, g INT, v INT)");
    memory.run("CREATE RULES shown AS $$ shown(Id, G, V) :- src(Id, G, V). $$");
  }

  @AfterAll
  void close() throws SQLException {
    memory.close();
    database.close();
    plain.close();
  }

  @Test
  void refusesTheOtherTypesByName() throws SQLException {
    for (Map.Entry<String, String> type : unreadable().entrySet()) {
      plain.run("DROP TABLE IF EXISTS odd", "CREATE TABLE odd (id INT, v " + type.getKey() + ")");
      for (TestDatabase session : List.of(memory, database)) {
        session.refuses("?- odd(_, V).", "42000", "odd.v", type.getValue());
        session.refuses("+odd(1, \"x\").", "42804", "column v", type.getValue());
        session.refuses("-odd(1, \"x\").", "42804", "column v", type.getValue());
        session.run("+odd(id: 1).");
        assertThat(session.rows("?- odd(I, _).")).containsExactly("1");
        session.run("-odd(1, _).");
      }
      assertThat(plain.rows("SELECT id FROM odd")).isEmpty();
    }
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("readable")
  void agreesWithPlainSql(ColumnCase column) throws SQLException {
    Random random = new Random(SEED + column.type().hashCode());
    int edges = load(column, random);
    List<List<@Nullable Object>> rows = read(plain, "SELECT id, g, v FROM src ORDER BY id");
    if (needsMemoryEngine(column)) {
      database.refuses("?- src(I, G, V).", "42000", "cannot express the type");
    }
    for (TestDatabase session :
        needsMemoryEngine(column) ? List.of(memory) : List.of(memory, database)) {
      assertSame(rows, read(session, "?- src(I, G, V)."));
      assertSame(rows, read(session, "SELECT id + 0, g, v FROM shown"));
      checkWrites(session, rows, 1, random);
      checkWrites(session, rows, edges, random);
      checkWrites(session, rows, BATCH, random);
    }
    checkSearches(rows, edges);
  }

  /** The edges come first, in one group, and again among the rest. Gives their number. */
  private int load(ColumnCase column, Random random) throws SQLException {
    List<String> edges = new ArrayList<>(column.edges());
    edges.add("NULL");
    Collections.shuffle(edges, random);
    List<String> rows = new ArrayList<>();
    for (int id = 0; id < BATCH; id++) {
      String value =
          id < edges.size()
              ? edges.get(id)
              : random.nextInt(3) == 0
                  ? edges.get(random.nextInt(edges.size()))
                  : column.random().apply(random);
      rows.add(
          "(" + id + ", " + (id < edges.size() ? 0 : random.nextInt(GROUPS)) + ", " + value + ")");
    }
    plain.run(
        "DROP TABLE IF EXISTS src, dst",
        "CREATE TABLE src (id INT PRIMARY KEY, g INT, v " + column.type() + ")",
        "CREATE TABLE dst (v " + column.type() + ", g INT)",
        "INSERT INTO src VALUES " + String.join(", ", rows));
    if (canIndex(column)) {
      plain.run("CREATE INDEX ON src (v)", "CREATE INDEX ON dst (v)");
    }
    return edges.size();
  }

  /** Adds the first rows to a table that has some of them, and then deletes about half. */
  private void checkWrites(
      TestDatabase session, List<List<@Nullable Object>> rows, int size, Random random)
      throws SQLException {
    int present = random.nextInt(3);
    plain.run(
        "DELETE FROM dst",
        "INSERT INTO dst SELECT v, g FROM src WHERE MOD(id + 1, 3) = " + present);
    Multiset<List<@Nullable Object>> expected =
        HashMultiset.create(read(plain, "SELECT g, v FROM dst"));
    int before = expected.size();
    rows.subList(0, size).stream()
        .map(row -> row.subList(1, 3))
        .forEach(row -> expected.setCount(row, 0, 1));
    assertThat(update(session, "+dst(V, G) :- src(I, G, V), I < " + size + "."))
        .isEqualTo(expected.size() - before);
    assertSame(expected, read(plain, "SELECT g, v FROM dst"));

    before = expected.size();
    for (int id = 0; id < size; id += 2) {
      expected.setCount(rows.get(id).subList(1, 3), 0);
    }
    assertThat(update(session, "-dst(V, G) :- src(I, G, V), mod(I, 2) = 0, I < " + size + "."))
        .isEqualTo(before - expected.size());
    assertSame(expected, read(plain, "SELECT g, v FROM dst"));
  }

  private static void assertSame(
      Iterable<List<@Nullable Object>> peer, List<List<@Nullable Object>> ours) {
    Multiset<List<@Nullable Object>> expected = HashMultiset.create(peer);
    Multiset<List<@Nullable Object>> found = HashMultiset.create(ours);
    assertThat(Multisets.difference(expected, found)).as("missing rows").isEmpty();
    assertThat(Multisets.difference(found, expected)).as("rows too many").isEmpty();
  }

  /** A filter in the backend, or a search of its index, finds a value where Java does. */
  private void checkSearches(List<List<@Nullable Object>> rows, int edges) throws SQLException {
    try (PreparedStatement filter =
            memory.connection().prepareStatement("?- src(I, _, ?) order by I.");
        PreparedStatement join =
            memory.connection().prepareStatement("?- src(?, _, _V), src(I, _, _V) order by I.")) {
      for (int id = 0; id < edges; id++) {
        Object value = rows.get(id).get(2);
        List<String> expected =
            rows.stream()
                .filter(row -> value != null && value.equals(row.get(2)))
                .map(row -> String.valueOf(row.get(0)))
                .toList();
        join.setInt(1, id);
        assertThat(TestDatabase.rows(join.executeQuery()))
            .as("a join on %s", value)
            .isEqualTo(expected);
        if (value instanceof Number || value instanceof String || value instanceof Temporal) {
          filter.setObject(1, value);
          assertThat(TestDatabase.rows(filter.executeQuery()))
              .as("a filter on %s", value)
              .isEqualTo(expected);
        }
      }
    }
  }

  private static int update(TestDatabase session, String text) throws SQLException {
    try (Statement statement = session.connection().createStatement()) {
      return statement.executeUpdate(text);
    }
  }

  private static List<List<@Nullable Object>> read(TestDatabase session, String text)
      throws SQLException {
    try (Statement statement = session.connection().createStatement();
        ResultSet result = statement.executeQuery(text)) {
      List<List<@Nullable Object>> rows = new ArrayList<>();
      while (result.next()) {
        List<@Nullable Object> row = new ArrayList<>();
        for (int column = 1; column <= result.getMetaData().getColumnCount(); column++) {
          row.add(ColumnValues.read(result, column));
        }
        rows.add(row);
      }
      return rows;
    }
  }
}
