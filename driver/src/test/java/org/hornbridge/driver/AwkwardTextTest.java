package org.hornbridge.driver;

import static org.assertj.core.api.Assertions.assertThat;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Names and values that look like code stay data, on every way in and out. */
class AwkwardTextTest {
  static Stream<String> texts() {
    return Stream.of(
        "it's \"x\"",
        "back\\slash\\",
        "$$ ? $1 {d}",
        "two\nlines\r\n",
        "'); DROP TABLE kept; --",
        "\"; System.exit(1); //",
        "\\u0022 */ /* `",
        "%s %d _ {0}",
        "𝒳😀",
        "İı ſß");
  }

  static Stream<Arguments> cases() {
    return texts()
        .flatMap(text -> Stream.of(Arguments.of(text, "memory"), Arguments.of(text, "database")));
  }

  private static TestDatabase open(String engine) throws SQLException {
    return TestDatabase.open("engine=" + engine).run("CREATE TABLE kept (n INT) AS VALUES 1");
  }

  private static String sqlName(String text) {
    return '"' + text.replace("\"", "\"\"") + '"';
  }

  private static String sqlText(String text) {
    return "'" + text.replace("'", "''") + "'";
  }

  private static String name(String text) {
    return '`' + text.replace("`", "``") + '`';
  }

  /** All six dialects read these escapes. */
  private static String literal(String text) {
    return '"'
        + text.replace("\\", "\\\\").replace("\"", "\\\"").replace("\n", "\\n").replace("\r", "\\r")
        + '"';
  }

  @ParameterizedTest
  @MethodSource("cases")
  void valuesStayData(String text, String engine) throws SQLException {
    try (TestDatabase database = open(engine)) {
      String value = literal(text);
      database.run(
          "CREATE TABLE t (v VARCHAR PRIMARY KEY) AS VALUES 'other', " + sqlText(text),
          "+made(v: " + value + ").",
          "CREATE RULES r AS " + sqlText("seen(V) :- t(V). named(v: " + value + ")."));
      for (String query :
          List.of(
              "SELECT v FROM made",
              "SELECT v FROM named",
              "SELECT v FROM seen WHERE v = " + sqlText(text),
              "SELECT MAX(v) FROM seen WHERE v IN ('absent', " + sqlText(text) + ")",
              "?- t(V), V = " + value + ".",
              "?- t(V), V in [absent, " + value + "], made(V).",
              "?- t(_V), _V = other, W = replace(_V, other, " + value + ").",
              "p(" + value + ", 0). p(V, N + 1) :- p(V, N), N < 2. ?- p(V, 2).")) {
        assertThat(database.rows(query)).as(query).containsExactly(text);
      }
      assertThat(database.rows("?- t(V), V = ?.", text)).containsExactly(text);
      assertThat(database.rows("SELECT v FROM seen WHERE v = ?", text)).containsExactly(text);
      assertThat(database.run("-t(" + value + ").").rows("SELECT v FROM t"))
          .containsExactly("other");
      assertThat(database.rows("SELECT n FROM kept")).containsExactly("1");
    }
  }

  @ParameterizedTest
  @MethodSource("cases")
  void namesStayData(String text, String engine) throws SQLException {
    try (TestDatabase database = open(engine)) {
      String quoted = sqlName(text);
      String table = name(text) + "." + name(text);
      database.run(
          "CREATE SCHEMA " + quoted,
          "+" + table + "(" + name(text) + ": 7).",
          "CREATE RULES "
              + quoted
              + " AS "
              + sqlText(name(text) + "(" + name(text) + ": N + 1) :- " + table + "(N)."));
      assertThat(database.rows("SELECT " + quoted + " FROM " + quoted + "." + quoted))
          .containsExactly("7");
      assertThat(database.rows("?- " + table + "(" + name(text) + ": N), N > 0."))
          .containsExactly("7");
      assertThat(
              database.rows(
                  "SELECT SUM(" + quoted + ") FROM " + quoted + " WHERE " + quoted + " = 8"))
          .containsExactly("8");
      assertThat(database.rows("EXPLAIN WHY ?- " + name(text) + "(8).")).hasSize(2);
      try (ResultSet columns =
          database
              .connection()
              .getMetaData()
              .getColumns(null, "PUBLIC", text.replaceAll("[\\\\%_]", "\\\\$0"), null)) {
        assertThat(columns.next()).isTrue();
        assertThat(columns.getString("COLUMN_NAME")).isEqualTo(text);
      }
      assertThat(database.run("DROP RULES " + quoted).rows("SELECT n FROM kept"))
          .containsExactly("1");
    }
  }

  @ParameterizedTest
  @MethodSource("cases")
  void otherDialectsStoreThemAsData(String text, String engine) throws SQLException {
    try (TestDatabase database = open(engine)) {
      String value = literal(text);
      database.run(
          ":create notes {k: Int => v: String default " + value + "}",
          "?[k] <- [[1]] :put notes {k}",
          "INSERT INTO notes (k) VALUES 2",
          "{\"insert\": {\"@id\": \"urn:a\", \"urn:says\": " + value + "}}");
      for (String query :
          List.of(
              "SELECT DISTINCT v FROM notes",
              "?[v] := *notes{v}, v == " + value,
              "SELECT object FROM fluree_triples",
              "relation r(v: text)\nrule r(v) :- notes(_, v), v = " + value + ".",
              ".decl notes(k: number, v: symbol) .input notes .decl r(v: symbol) .output r r(v) :- notes(_, v), v = "
                  + value
                  + ".")) {
        assertThat(database.rows(query)).as(query).containsExactly(text);
      }
      assertThat(
              database.rows(
                  "{\"select\": [\"?s\"], \"where\": {\"@id\": \"?s\", \"urn:says\": "
                      + value
                      + "}}"))
          .containsExactly("urn:a");
    }
  }

  @ParameterizedTest
  @MethodSource("texts")
  void aRacketTheoryKeepsThemAsData(String text) throws SQLException {
    try (TestDatabase database = open("memory")) {
      database.run("#lang datalog/sexp\n(! (said " + literal(text) + "))");
      assertThat(database.rows("#lang datalog/sexp\n(? (said X))")).containsExactly(text);
    }
  }

  @Test
  void aNameMatchesWhatSqlFoldsItTo() throws SQLException {
    try (TestDatabase database = open("memory")) {
      database.run(
          "CREATE TABLE straße (maß INT) AS VALUES 4",
          "+größe(fuß: 5, `low`: 6).",
          "CREATE RULES r AS $$ groß(spaß: N) :- straße(maß: N). $$");
      assertThat(database.rows("?- groß(spaß: N), größe(fuß: A, `low`: B)."))
          .containsExactly("4|5|6");
      assertThat(database.rows("SELECT spaß FROM groß")).containsExactly("4");
    }
  }
}
