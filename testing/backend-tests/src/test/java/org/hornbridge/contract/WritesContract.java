package org.hornbridge.contract;

import static org.assertj.core.api.Assertions.assertThat;

import java.sql.SQLException;
import org.hornbridge.driver.TestDatabase;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What a write does with a value that its column would change, on any backend. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
abstract class WritesContract {
  /** Gives the numbers 1 to 100, which are more rows than are written one by one. */
  static final String HUNDRED = "n(1). n(N + 1) :- n(N), N < 100. ";

  TestDatabase database;

  /** The URL of a new, empty database. */
  abstract String create() throws SQLException;

  /** A type of text under which "a" equals "A". */
  abstract String blindText();

  @BeforeAll
  void open() throws SQLException {
    database = new TestDatabase(create());
  }

  @AfterAll
  void close() throws SQLException {
    database.close();
  }

  TestDatabase table(String columns) throws SQLException {
    return database.run("DROP TABLE IF EXISTS t", "CREATE TABLE t (" + columns + ")");
  }

  void assertRefused(String type, String value, String state) throws SQLException {
    table("id INT, v " + type);
    database.refuses("+t(1, " + value + ").", state, "column v");
    database.refuses(
        HUNDRED + "+t(N, if(N = 100, " + value + ", null)) :- n(N).", state, "column v");
    assertThat(database.rows("SELECT id FROM t")).isEmpty();
  }

  @ParameterizedTest(name = "{1} in {0}")
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          INT | 2.5 | 22003
          INT | "2.5" | 22003
          INT | 2.5e0 | 22003
          SMALLINT | 32768 | 22003
          DECIMAL(5, 2) | 1.005 | 22003
          DECIMAL(5, 2) | 1000 | 22003
          REAL | 16777217 | 22003
          REAL | 0.123456789 | 22003
          REAL | 1e39 | 22003
          REAL | 1e-50 | 22003
          DOUBLE PRECISION | 9007199254740993 | 22003
          DATE | timestamp "2026-01-31 00:00:01" | 22003
          DATE | "2026-01-31 10:00:00" | 22003
          TIME(0) | time "10:00:00.5" | 22003
          TIME(0) | "2026-01-31 10:00:00" | 22003
          TIMESTAMP(3) | timestamp "2026-01-31 10:00:00.0005" | 22003
          TIMESTAMP(0) WITH TIME ZONE | timestamp "2026-01-31 10:00:00.5+02" | 22003
          VARCHAR(2) | "ab " | 22001
          CHAR(2) | "abc" | 22001
          INT ARRAY | [1, 2.5] | 22003
          VARCHAR(2) ARRAY | ["abc"] | 22001
          """)
  void refusesAValueThatItsColumnWouldChange(String type, String value, String state)
      throws SQLException {
    assertRefused(type, value, state);
  }

  @ParameterizedTest(name = "{1} in {0}")
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
          INT | 2.00 | 2
          INT | "02" | 2
          BIGINT | 1152921504606846976e0 | 1152921504606846976
          DECIMAL(5, 2) | 0.1e0 | 0.1
          DECIMAL(5, 2) | round(1.005, 2) | 1.01
          REAL | 0.1 | CAST(0.1 AS REAL)
          DOUBLE PRECISION | 1.0 / 3 | CAST(1 AS DOUBLE PRECISION) / 3
          DATE | timestamp "2026-01-31 00:00:00" | DATE '2026-01-31'
          TIMESTAMP(0) | "2026-01-31" | TIMESTAMP '2026-01-31 00:00:00'
          CHAR(3) | "US" | 'US'
          CHAR(3) | "US  " | 'US'
          """)
  void storesOnceAValueThatItsColumnHolds(String type, String value, String inSql)
      throws SQLException {
    String write = HUNDRED + "+t(N, " + value + ") :- n(N).";
    table("id INT, v " + type).run(write, write);
    assertThat(
            database.rows("SELECT COUNT(*), COUNT(CASE WHEN v = " + inSql + " THEN 1 END) FROM t"))
        .containsExactly("100|100");
  }

  @Test
  void addsOneRowForTextsThatParseAlike() throws SQLException {
    table("v INT").run(HUNDRED + "p(\"\"). p(\"0\"). +t(P || text(N)) :- n(N), p(P).");
    assertThat(database.rows("SELECT COUNT(*), COUNT(DISTINCT v) FROM t"))
        .containsExactly("100|100");
  }

  @Test
  void keepsADocumentThroughAnUpdate() throws SQLException {
    table("id INT PRIMARY KEY, body JSON, n INT")
        .run(
            "INSERT INTO t VALUES (1, JSON '{\"a\":1}', 0)",
            "+t(I, B, N + 1) :- t(I, B, N). -t(I, _, _) :- t(I, _, _).");
    assertThat(database.rows("SELECT * FROM t")).containsExactly("1|{\"a\":1}|1");
    database.run("-t(1, \"no JSON\", _).");
    database.refuses("+t(2, \"no JSON\", 0).", "22");
    assertThat(database.rows("SELECT id FROM t")).containsExactly("1");
    database.run("-t(I, B, N) :- t(I, B, N).");
    assertThat(database.rows("SELECT id FROM t")).isEmpty();
  }

  @Test
  void tellsTextsApartThatTheColumnDoesNot() throws SQLException {
    table("n " + blindText()).run("INSERT INTO t VALUES ('bob'), ('BOB'), ('ANN')");
    database.run("-t(N) :- t(N), N = upper(\"bob\").");
    assertThat(database.rows("+t(\"ann\"). ?- t(N).")).containsExactly("ANN", "ann", "bob");
  }

  @ParameterizedTest(name = "{2} in {0}")
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
          TIMESTAMP(0) | '2020-01-01 00:00:01' | timestamp "2020-01-01 00:00:00.6" | false
          TIMESTAMP(0) | '2020-01-01 00:00:00' | timestamp "2020-01-01 00:00:00.4" | false
          TIMESTAMP(0) | '2020-01-01 00:00:00' | date "2020-01-01" | true
          DATE | '2020-01-01' | timestamp "2020-01-01 00:00:01" | false
          INT | 3 | 2.5 | false
          INT | 3 | 3e0 | true
          INT | 3 | 4294967299 | false
          BIGINT | 9007199254740993 | 9007199254740992 | false
          BIGINT | 9007199254740993 | 9007199254740992e0 | true
          DECIMAL(30, 25) | 0.1000000000000000000000001 | 0.1e0 | true
          DECIMAL(5, 2) | 1.01 | 1.005 | false
          REAL | 0.1 | 0.1 | true
          REAL | 0.1 | 0.10000000149011612e0 | false
          VARCHAR(2) | 'ab' | "abc" | false
          CHAR(3) | 'ab' | "ab" | true
          CHAR(3) | 'ab' | "ab " | false
          """)
  void deletesWhatTheSameAtomFinds(String type, String stored, String value, boolean matches)
      throws SQLException {
    table("id INT, v " + type);
    for (int id = 1; id <= 100; id++) {
      database.run("INSERT INTO t VALUES (" + id + ", " + stored + ")");
    }
    assertThat(database.rows("?- t(I, " + value + ").")).hasSize(matches ? 100 : 0);
    database.run(HUNDRED + "-t(N, " + value + ") :- n(N).");
    assertThat(database.rows("SELECT id FROM t")).hasSize(matches ? 0 : 100);
  }

  @Test
  void neverShowsTheOffsetOfAnotherRow() throws SQLException {
    table("id INT, at TIMESTAMP WITH TIME ZONE")
        .run("INSERT INTO t VALUES (1, '2020-01-01 23:00:00-05'), (2, '2020-01-02 13:00:00+09')");
    assertThat(database.rows("?- t(I, T), L = [T]."))
        .containsExactly(
            "1|2020-01-02 04:00:00+00|[2020-01-02 04:00:00+00]",
            "2|2020-01-02 04:00:00+00|[2020-01-02 04:00:00+00]");
    assertThat(database.rows("?- t(I, _T), t(J, _T), I < J.")).containsExactly("1|2");
  }

  @Test
  void showsAllOfATimeThatTextGivesBesideACoarserOne() throws SQLException {
    table("v TIMESTAMP(0)").run("INSERT INTO t VALUES (NULL)");
    assertThat(
            database.rows(
                "SELECT max(x) FROM TABLE(DATALOG($$ ?- t(_V), X = coalesce(_V, \"2020-01-01 00:00:00.6\"). $$))"))
        .containsExactly("2020-01-01 00:00:00.6");
  }

  @Test
  void writesByKeyAsExactly() throws SQLException {
    table("k " + blindText() + ", d DECIMAL(5, 2)")
        .run("INSERT INTO t VALUES ('a', 1.01), ('A', 1.01)");
    database.run("?[k, d] <- [['a', 1.005], ['a', 1e30], ['A', 1.01]] :rm t {k, d}");
    database.refuses("?[k, d] <- [['b', 1.005]] :put t {k, d}", "22003", "column d");
    database.refuses("?[k, d] <- [['a', 1.005]] :ensure t {k, d}", "23000");
    database.run("?[k, d] <- [['A', 1.01], ['a', 1.01]] :put t {k, d}");
    assertThat(database.rows("SELECT k, d FROM t")).containsExactly("A|1.01", "a|1.01");
  }

  @Test
  void findsADocumentByKeyHoweverSqlSpeltIt() throws SQLException {
    table("id INT, body JSON")
        .run("INSERT INTO t VALUES (1, JSON '{\"b\": 1, \"a\": 2}'), (1, JSON '{\"c\": 3}')");
    database.run("?[id, body] := *t{id, body} :put t {id, body}");
    assertThat(database.rows("SELECT id FROM t")).hasSize(2);
    database.run("?[id, body] := *t{id, body}, body->'b' == 1 :rm t {id, body}");
    assertThat(database.rows("?[c] := *t{body}, c = body->'c'")).containsExactly("3");
  }

  @Test
  void readsAndWritesATemporaryTableOfItsOwnSession() throws SQLException {
    try (TestDatabase first = database.another();
        TestDatabase second = database.another()) {
      String create = "CREATE LOCAL TEMPORARY TABLE lt (a INT PRIMARY KEY, b INT DEFAULT 7)";
      first.run(create, "INSERT INTO lt VALUES (1, 1)", "+lt(a: 2).");
      second.run(create, HUNDRED + "+lt(N, 0) :- n(N).", HUNDRED + "-lt(N, _) :- n(N), N != 3.");
      first.run("?[a, b] <- [[1, 5]] :put lt {a => b}");
      assertThat(first.rows("SELECT * FROM lt")).containsExactly("1|5", "2|7");
      assertThat(first.rows("?- lt(A, B).")).containsExactly("1|5", "2|7");
      assertThat(second.rows("?- lt(A, B).")).containsExactly("3|0");
      database.refuses("?- lt(A, B).", "42S02");
      first.refuses("::remove lt", "42000", "temporary");
      first.refuses("CREATE RULES local AS $$ seen(A) :- lt(A, _). $$", "42S02");
      first.run("ALTER TABLE lt RENAME COLUMN b TO c");
      assertThat(first.rows("?- lt(A, B).")).containsExactly("1|5", "2|7");
      first.run("DROP TABLE lt");
      first.refuses("?- lt(A, B).", "42S02");
    }
  }
}
