package org.hornbridge.contract;

import static org.assertj.core.api.Assertions.assertThat;

import java.sql.PreparedStatement;
import java.sql.SQLException;
import org.hornbridge.driver.TestDatabase;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a backend with transactions does besides. */
abstract class TransactionalContract extends BackendContract {
  @ParameterizedTest
  @ValueSource(strings = {"memory", "database"})
  void seesItsOwnWritesAndNeverCommitsThem(String engine) throws SQLException {
    try (TestDatabase session = open("engine=" + engine)) {
      session.connection().setAutoCommit(false);
      session.run("INSERT INTO edge VALUES (4, 5, 1)", "+edge(5, 6, 1).");
      session.refuses("+edge(7, 7, 1). ?- edge(src: A), B = 1 / (A - 1).", "22012");
      assertThat(session.rows(CLOSURE + "?- path(4, B).")).containsExactly("5", "6");
      assertThat(session.rows("?- edge(7, B, _), not nothing(B).")).isEmpty();
      assertThat(database.rows(CLOSURE + "?- path(4, B).")).isEmpty();
      session.connection().rollback();
      assertThat(session.rows(CLOSURE + "?- path(4, B).")).isEmpty();
    }
  }

  @Test
  void writesManyRowsAndNulls() throws SQLException {
    database.run(
        "n(1). n(N + 1) :- n(N), N < 100. +square(n: N, text: nullif(text(N * N), \"4\"), parts: [N, null]) :- n(N).");
    database.run("-square(N, T, P) :- square(N, T, P), N != 7.");
    assertThat(database.rows("?- square(N, T, P).")).containsExactly("7|49|[7, null]");
  }

  @Test
  void storesRulesAndKeepsTheirInvariants() throws SQLException {
    database.run(
        "CREATE TABLE link (a INT, b INT)",
        "CREATE RULES links AS $r$ linked(A, B) :- link(A, B). linked(A, C) :- linked(A, B), link(B, C). invariant acyclic :- linked(A, A). $r$",
        "INSERT INTO link VALUES (1, 2), (2, 3)");
    try (TestDatabase session = open("")) {
      assertThat(session.rows("SELECT COUNT(*) FROM linked WHERE a = ?", 1)).containsExactly("2");
      session.refuses("INSERT INTO link VALUES (3, 1)", "23513", "acyclic");
      session.run("BEGIN", "INSERT INTO link VALUES (3, 1)", "+link(8, 9).");
      session.refuses("COMMIT", "23513");
      session.connection().setAutoCommit(false);
      session.run("DROP RULES links");
      session.connection().rollback();
      assertThat(session.rows("SELECT a, b FROM linked")).containsExactly("1|2", "1|3", "2|3");
    } finally {
      database.run("DROP RULES links");
    }
  }

  @Test
  void keepsWhatTheOtherDialectsStore() throws SQLException {
    database.run(
        "?[k, v, w] <- [[1, 'a', [1, 'x']]] :create kept {k: Int => v: String, w}",
        "?[k, v] <- [[1, 'b']] :update kept {k => v}",
        "(! (kept a \"b\"))",
        "{\"insert\": {\"@id\": \"urn:a\", \"urn:p\": 5}}");
    assertThat(database.rows("?[v, w] := *kept{v, w}")).containsExactly("b|[1, x]");
    assertThat(database.rows("(? (kept X Y))")).containsExactly("a|b");
    assertThat(database.rows("{\"select\": \"?v\", \"where\": {\"urn:p\": \"?v\"}}"))
        .containsExactly("5");
  }

  @Test
  void noticesAChangedTable() throws SQLException {
    database.run("CREATE TABLE shifting (a INT)", "INSERT INTO shifting VALUES (1)");
    try (TestDatabase session = open("");
        PreparedStatement ask =
            session.connection().prepareStatement("?- shifting(a: A), B = A / 2.")) {
      ask.executeQuery();
      assertThat(TestDatabase.rows(ask.executeQuery())).containsExactly("1|0");
      database.run("ALTER TABLE shifting ALTER COLUMN a SET DATA TYPE DECIMAL(3, 1)");
      assertThat(TestDatabase.rows(ask.executeQuery())).containsExactly("1.0|0.5");
    }
  }
}
