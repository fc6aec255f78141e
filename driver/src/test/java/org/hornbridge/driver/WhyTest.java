package org.hornbridge.driver;

import static org.assertj.core.api.Assertions.assertThat;

import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** EXPLAIN WHY and EXPLAIN WHY NOT. */
class WhyTest {
  private static final String PATHS =
      """
      path(A, B) :- edge(A, B).
      path(A, C) :- path(A, B), edge(B, C).
      """;

  private TestDatabase database;

  @BeforeEach
  void open() throws SQLException {
    database =
        TestDatabase.open("timeout=60")
            .run(
                "CREATE TABLE edge (a INT, b INT) AS VALUES (1, 2), (2, 3), (3, 4), (4, 1), (2, 4),"
                    + " (7, 8)");
  }

  @AfterEach
  void close() throws SQLException {
    database.close();
  }

  /** Each node's parent, fact and line. */
  private List<String> outline(String text) throws SQLException {
    return database.rows(text).stream()
        .map(row -> row.replaceFirst("^\\d+\\|([^|]*\\|[^|]*)\\|.*\\|", "$1|"))
        .toList();
  }

  @Test
  void givesTheShortestProof() throws SQLException {
    assertThat(database.rows("EXPLAIN WHY " + PATHS + "?- path(?, ?).", 1, 4))
        .containsExactly(
            "1|null|path(1, 4)|path(A, C) :- path(A, B), edge(B, C).|2",
            "2|1|path(1, 2)|path(A, B) :- edge(A, B).|1",
            "3|2|edge(1, 2)|null|null",
            "4|1|edge(2, 4)|null|null");
  }

  @Test
  void goesThroughStoredRulesNegationAndAggregates() throws SQLException {
    database.run(
        "CREATE RULES g AS $$degree(A, count(B)) :- edge(A, B).\n"
            + "fork(A) :- degree(A, N), N > 1, not edge(A, 1).$$");
    assertThat(outline("explain why fork(2)?"))
        .containsExactly(
            "null|fork(2)|2",
            "1|degree(2, 2)|1",
            "2|match (3)|1",
            "3|edge(2, 3)|null",
            "2|match (4)|1",
            "5|edge(2, 4)|null",
            "1|not edge(2, 1)|null");
  }

  @Test
  void followsARecursiveMinimum() throws SQLException {
    assertThat(
            outline(
                "EXPLAIN WHY hops(1, 0).\n"
                    + "hops(B, min(N)) :- hops(A, M), edge(A, B), N = M + 1.\n"
                    + "?- hops(4, _)."))
        .containsExactly(
            "null|hops(4, 2)|2",
            "1|hops(2, 1)|2",
            "2|hops(1, 0)|1",
            "2|edge(1, 2)|null",
            "1|edge(2, 4)|null");
  }

  @Test
  void explainsSouffle() throws SQLException {
    assertThat(
            database.rows(
                """
                EXPLAIN WHY .decl edge(a: number, b: number) .input edge
                .decl wide(a: number) .output wide
                wide(a) :- edge(a, _),
                  2 = count : { edge(a, _) }.
                ?- wide(2).\
                """))
        .anyMatch(
            row ->
                row.equals("1|null|wide(2)|wide(a) :- edge(a, _), 2 = count : { edge(a, _) }.|3"))
        .anyMatch(row -> row.contains("gives 2"))
        .anyMatch(row -> row.contains("edge(2, 3)"))
        .anyMatch(row -> row.contains("edge(2, 4)"));
  }

  @Test
  void explainsCozoScript() throws SQLException {
    String rules = "EXPLAIN WHY p[a, b] := *edge[a, b]\np[a, c] := p[a, b], *edge[b, c]\n";
    assertThat(outline(rules + "?- p(1, 3)."))
        .containsExactly("null|p(1, 3)|2", "1|p(1, 2)|1", "2|edge(1, 2)|null", "1|edge(2, 3)|null");
  }

  @Test
  void refersToAFactThatALargeProofRepeats() throws SQLException {
    List<String> rows =
        database.rows("EXPLAIN WHY n(0). n(Y) :- n(X), n(X), X < 100, Y = X + 1. ?- n(100).");
    assertThat(rows)
        .hasSize(201)
        .anyMatch(row -> row.matches("\\d+\\|1\\|n\\(99\\)\\|as node 2\\|null"));
  }

  @Test
  void provesAVeryDeepFact() throws SQLException {
    database.run("CREATE TABLE link (a INT, b INT) AS SELECT x, x + 1 FROM SYSTEM_RANGE(1, 20000)");
    assertThat(database.rows("EXPLAIN WHY at(1). at(B) :- at(A), link(A, B). ?- at(20001)."))
        .hasSize(40_001);
  }

  @Test
  void namesTheConditionThatFailsInEachRule() throws SQLException {
    assertThat(outline("EXPLAIN WHY NOT " + PATHS + "?- path(7, 1)."))
        .containsExactly(
            "null|not path(7, 1)|null", "1|edge(7, 1) fails|1", "1|edge(8, 1) fails|2");
    assertThat(
            outline(
                "EXPLAIN WHY NOT up(A) :- edge(A, B), B > 4.\n"
                    + "up(9) :- edge(_, _).\n"
                    + "up(A) :- edge(_, A), not edge(A, 3).\n"
                    + "?- up(2)."))
        .containsExactly(
            "null|not up(2)|null", "1|B > 4 fails for B = 3; B = 4|1", "1|not edge(2, 3) fails|3");
    assertThat(outline("EXPLAIN WHY NOT n(A, count(B)) :- edge(A, B). ?- n(2, 5)."))
        .contains("1|the body holds, but the row for this key is n(2, 2)|1");
    assertThat(outline("EXPLAIN WHY NOT edge(8, 7)?")).contains("1|edge(8, 7) fails|null");
  }

  @ParameterizedTest
  @CsvSource({"WHY, 7, does not hold", "WHY NOT, 1, nothing is missing"})
  void warnsWhenTheQuestionIsMistaken(String words, int from, String said) throws SQLException {
    try (Statement statement = database.connection().createStatement()) {
      assertThat(
              statement
                  .executeQuery("EXPLAIN " + words + " " + PATHS + "?- path(" + from + ", 4).")
                  .next())
          .isFalse();
      assertThat(statement.getWarnings().getMessage()).contains(said);
    }
  }

  @Test
  void refusesAnythingButOneGroundQuery() {
    database.refuses("EXPLAIN WHY " + PATHS + "?- path(1, X).", "42000", "ground");
    database.refuses("EXPLAIN WHY " + PATHS, "42000", "only query");
    database.refuses("EXPLAIN WHY ?- edge(1, 2). ?- edge(2, 3).", "42000", "only query");
  }

  @Test
  void undoesWrites() throws SQLException {
    assertThat(outline("EXPLAIN WHY +edge(5, 6). ?- edge(5, 6)."))
        .containsExactly("null|edge(5, 6)|null");
    assertThat(database.rows("SELECT * FROM edge WHERE a = 5")).isEmpty();
  }

  @Test
  void leavesARelationNamedWhyToExplain() throws SQLException {
    assertThat(database.rows("EXPLAIN why(X) :- edge(X, _). why(1)?").get(0)).contains("Stratum");
  }
}
