package org.hornbridge.driver;

import static org.assertj.core.api.Assertions.assertThat;

import java.sql.SQLException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RoutingTest {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "call(1). call(X)?",
        "update(1). ?- update(X).",
        "select(X) :- X = 1. ?- select(X).",
        "values(1).\n?- values(X);",
        "% SELECT\np(1). p(X)?",
        "/* SELECT 2 */ ?- X = 1.",
        "// note\n?- X = 1.",
        "-- note\nselect(1). select(X)?",
        "#lang standard\n?- X = 1.",
        "explain(1). explain(X)?",
        "SELECT 1",
        "select(1)",
        "call(1)",
        "/* ?- p(X). */ CALL 1",
        "VALUES (1);",
        "(SELECT 1)",
        "select (3) % 2",
        "SELECT 1 -- :- ?-",
        "{call 1}",
        "SELECT LENGTH(':-') - 1"
      })
  void reachesTheRightLanguage(String text) throws SQLException {
    try (TestDatabase database = TestDatabase.open("")) {
      assertThat(database.rows(text)).containsExactly("1");
    }
  }

  @Test
  void explainShowsStrataAndWhatIsPushedDown() throws SQLException {
    try (TestDatabase database =
        TestDatabase.open("").run("CREATE TABLE e (a INT, b INT, unused INT)")) {
      String plan =
          database
              .rows(
                  "EXPLAIN p(A, B) :- e(a: A, b: B), A > 5. p(A, C) :- p(A, B), p(B, C). ?- p(A, B), not p(B, A).")
              .get(0);
      assertThat(plan)
          .contains(
              "SELECT \"A\", \"B\" FROM",
              "WHERE (\"A\" >",
              "Stratum 1: p(",
              "RecursiveUnion",
              "delta",
              "anti")
          .doesNotContain("UNUSED");
      assertThat(database.rows("EXPLAIN SELECT a FROM e").get(0)).contains("tableScan");
    }
  }

  @Test
  void plainSqlFailsAsItDoesInH2() throws SQLException {
    try (TestDatabase database = TestDatabase.open("")) {
      assertThat(database.error("SELEC 1").getClass().getName()).startsWith("org.h2.");
    }
  }
}
