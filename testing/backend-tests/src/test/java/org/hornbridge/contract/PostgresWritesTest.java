package org.hornbridge.contract;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.sql.Timestamp;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.hornbridge.driver.TestDatabase;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Writes to PostgreSQL, and its values and limits that H2 does not have. */
@EnabledIfSystemProperty(named = "postgres.url", matches = ".+")
class PostgresWritesTest extends WritesContract {
  @Override
  String create() throws SQLException {
    String url = PostgresColumnsTest.replaceDatabase("hornbridge_writes");
    try (TestDatabase plain = new TestDatabase(url)) {
      plain.run(
          "CREATE EXTENSION citext",
          "CREATE TYPE mood AS ENUM ('sad')",
          "CREATE DOMAIN code AS varchar(2) NOT NULL CHECK (VALUE <> 'no')");
    }
    return url.replace("jdbc:", "jdbc:datalog:");
  }

  @Override
  String blindText() {
    return "citext";
  }

  @Test
  void refusesWhatItsOwnTypesWouldChange() throws SQLException {
    assertRefused("numeric(5, -2)", "150", "22003");
    assertRefused("numeric(3, 5)", "0.000015", "22003");
    assertRefused("name", "repeat(\"é\", 32)", "22001");
    assertRefused("timestamp", "timestamp \"2026-01-31 10:00:00.0000005\"", "22023");
    assertRefused("text", "\"\\u0000\"", "22023");
    table("v code").refuses("+t(\"abc\").", "22001", "column v");
  }

  @Test
  void deletesNothingForAValueThatNoRowCanHave() throws SQLException {
    table("c code, m mood, j jsonb").run("INSERT INTO t VALUES ('ab', 'sad', '{\"a\":1}')");
    database.run(
        "-t(\"abc\", _, _). -t(\"no\", _, _). -t(null, _, _). -t(_, \"glad\", _). -t(_, _, \"{\").");
    database.run(HUNDRED + "-t(text(N), text(N), \"{\" || text(N)) :- n(N).");
    database.run("+t(\"ab\", \"sad\", '{ \"a\" : 1 }').");
    assertThat(database.rows("SELECT c FROM t")).containsExactly("ab");
  }

  @ParameterizedTest
  @ValueSource(strings = {"memory", "database"})
  void readsComparesAndDeletesInfinity(String engine) throws SQLException {
    table("id int, till timestamp, day date")
        .run(
            "INSERT INTO t VALUES (1, 'infinity', 'infinity'), (2, '2020-01-01', '0044-03-15 BC'), (3, '-infinity', '12345-01-01')",
            "CREATE RULES leases AS $$ lease(Id, Till) :- t(Id, Till, _). $$");
    try (TestDatabase session = new TestDatabase(database.url() + ";engine=" + engine)) {
      assertThat(session.rows("?- lease(I, T).")).isEqualTo(session.rows("SELECT id, till FROM t"));
      assertThat(session.rows("SELECT count(*) FROM lease WHERE NOT isfinite(till)"))
          .containsExactly("2");
      assertThat(session.rows("?- t(I, _T, _T).")).containsExactly("1");
      assertThat(session.rows("?- t(I, _T, _), _T > timestamp \"9999-01-01 00:00:00\"."))
          .containsExactly("1");
      assertThat(session.rows("?- t(I, timestamp \"-infinity\", _).")).containsExactly("3");
      assertThat(session.rows("?- t(_, _, _D), S = text(_D)."))
          .containsExactly("+12345-01-01", "-0043-03-15", "infinity");
      assertThat(
              session.rows(
                  "?- t(2, _, _D), Y = year(_D), M = datediff(month, _D, date \"0001-03-15\")."))
          .containsExactly("-43|528");
      assertThat(session.error("?- t(1, T, _), Y = year(T).").getMessage()).contains("infinity");
      Timestamp infinity = timestamp(session, "SELECT till FROM t WHERE id = 1");
      assertThat(timestamp(session, "?- t(1, T, _).")).isEqualTo(infinity);
      assertThat(session.rows("?- t(I, ?, ?).", infinity, LocalDate.MAX)).containsExactly("1");
      session.run("-t(id: I, till: T) :- t(I, T, _).");
      assertThat(session.rows("SELECT id FROM t")).isEmpty();
    } finally {
      database.run("DROP RULES leases");
    }
  }

  private static Timestamp timestamp(TestDatabase session, String query) throws SQLException {
    try (Statement statement = session.connection().createStatement();
        ResultSet row = statement.executeQuery(query)) {
      row.next();
      return row.getTimestamp(1);
    }
  }

  @ParameterizedTest
  @CsvSource({"memory, NaN", "database, NaN", "memory, -Infinity", "database, Infinity"})
  void refusesANumericThatIsNoNumberByName(String engine, String value) throws SQLException {
    table("n numeric").run("INSERT INTO t VALUES ('" + value + "'), (1)");
    try (TestDatabase session = new TestDatabase(database.url() + ";engine=" + engine)) {
      assertThatThrownBy(() -> session.rows("?- t(N)."))
          .hasMessageContaining("the numeric " + value);
      session.refuses("-t(N) :- t(N).", "22018", "the numeric " + value);
      session.run("-t(1).");
      assertThat(session.rows("SELECT n FROM t")).containsExactly(value);
    }
  }

  @Test
  void keepsTheEndOfADayAndALeapDayBc() throws SQLException {
    table("id int, at timetz, day date")
        .run(
            "INSERT INTO t VALUES (1, '24:00+02', '0005-02-29 BC')",
            "+t(2, T, D) :- t(1, T, D). -t(1, T, D) :- t(1, T, D).");
    assertThat(database.rows("SELECT id, at::text, day::text FROM t"))
        .containsExactly("2|24:00:00+02|0005-02-29 BC");
  }

  @Test
  void refusesANameThatWouldBeCutShort() throws SQLException {
    String name = "é".repeat(32);
    database.refuses("+" + name + "(1).", "42000", "63 bytes");
    database.refuses("+named(" + name + ": 1).", "42000", "63 bytes");
    database.refuses("?[a] <- [[1]] :create " + name + " {a}", "42000", "63 bytes");
    database.refuses("?- " + name + "(X).", "42S02");
    assertThat(database.rows("SELECT relname FROM pg_class WHERE relname ~ '^(é|named)'"))
        .isEmpty();
  }

  @Test
  void explainsATextThatIsTooLongForTheIndexOfANewTable() throws SQLException {
    String write =
        "+doc(X) :- sql($$SELECT string_agg(md5(g::text), '') FROM generate_series(1, 200) g$$, X).";
    database.refuses(write, "54000", "doc is too large", "create the table in SQL");
    database.run("CREATE TABLE doc (x text)", write, write);
    assertThat(database.rows("SELECT length(x) FROM doc")).containsExactly("6400");
  }

  @Test
  void readsMoreColumnsInATransactionThanOneQueryHas() throws SQLException {
    String variables = IntStream.range(0, 30).mapToObj(c -> "C" + c).collect(joining(", "));
    StringBuilder program = new StringBuilder();
    List<String> expected = new ArrayList<>();
    try (TestDatabase session = database.another()) {
      session.connection().setAutoCommit(false);
      for (int table = 0; table < 60; table++) {
        List<String> row = IntStream.range(table, table + 30).mapToObj(Integer::toString).toList();
        session.run(
            "CREATE TABLE w"
                + table
                + " ("
                + variables
                + ") AS VALUES ("
                + String.join(", ", row)
                + ")");
        program.append("all(" + variables + ") :- w" + table + "(" + variables + "). ");
        expected.add(String.join("|", row));
      }
      assertThat(session.rows(program + "?- all(" + variables + ")."))
          .containsExactlyInAnyOrderElementsOf(expected);
      session.connection().rollback();
    }
  }

  @Test
  void leavesAStatementWithOptionsInBracketsToTheServer() throws SQLException {
    table("id int PRIMARY KEY")
        .run(
            "INSERT INTO t VALUES (1)",
            "REINDEX (VERBOSE) TABLE t",
            "CLUSTER (VERBOSE) t USING t_pkey");
    assertThat(database.rows("cluster(I) :- t(I). ?- cluster(I).")).containsExactly("1");
  }
}
