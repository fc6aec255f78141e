package org.hornbridge.driver;

import static org.assertj.core.api.Assertions.assertThat;

import java.sql.SQLException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A bound on the facts shows that only what was asked for is computed. */
class DemandTest {
  /** A chain of 5,000 nodes, whose whole closure has 12 million rows. */
  private static final String CHAIN =
      "CREATE TABLE edge (a INT PRIMARY KEY, b INT) AS SELECT x, x + 1 FROM SYSTEM_RANGE(1, 4999)";

  private static final String BASE = "path(A, B) :- edge(A, B). ";

  @ParameterizedTest
  @ValueSource(
      strings = {
        "path(A, C) :- path(A, B), edge(B, C).",
        "path(A, C) :- edge(A, B), path(B, C).",
        "path(A, C) :- path(A, B), path(B, C).",
        "path(A, C) :- path(A, B), edge(B, C). path(A, C) :- edge(A, B), path(B, C)."
      })
  void everyFormOfClosureCostsOnlyItsAnswer(String step) throws SQLException {
    try (TestDatabase database = TestDatabase.open("maxFacts=25000").run(CHAIN)) {
      assertThat(database.rows(BASE + step + "?- path(?, B).", 1000))
          .hasSize(4000)
          .contains("1001", "5000");
      assertThat(database.rows(BASE + step + "?- path(A, 4000)."))
          .hasSize(3999)
          .contains("1", "3999");
      assertThat(database.rows(BASE + step + "?- edge(10, _A), path(_A, B).")).hasSize(4989);
      assertThat(database.rows(BASE + step + "?- A in [4997, 4999], path(A, B)."))
          .containsExactly("4997|4998", "4997|4999", "4997|5000", "4999|5000");
      database.run("CREATE RULES graph AS $$" + BASE + step + "$$");
      assertThat(database.rows("SELECT COUNT(*) FROM path WHERE a IN (?, 4990)", 4000))
          .containsExactly("1010");
      database.refuses("SELECT COUNT(*) FROM path", "54000", "maxFacts");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"memory", "database"})
  void passesThroughNegationAggregatesAndRecursiveMinima(String engine) throws SQLException {
    String rules =
        BASE
            + """
        path(A, C) :- path(A, B), edge(B, C).
        reach(A, count(B)) :- path(A, B).
        hops(A, B, min(1)) :- edge(A, B).
        hops(A, C, min(N + 1)) :- hops(A, B, N), edge(B, C).
        """;
    try (TestDatabase database = TestDatabase.open("maxFacts=500;engine=" + engine).run(CHAIN)) {
      assertThat(
              database.rows(
                  rules + "?- reach(4980, N), hops(4980, 4995, H), not path(4990, 4985)."))
          .containsExactly("20|15");
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"s(A, B, D), leg(B, C, E)", "leg(A, B, D), s(B, C, E)", "s(A, B, D), s(B, C, E)"})
  void everyFormOfShortestPathCostsOnlyItsAnswer(String step) throws SQLException {
    String rules = "s(A, B, min(D)) :- leg(A, B, D). s(A, C, min(D + E)) :- " + step + ". ";
    try (TestDatabase database =
        TestDatabase.open("maxFacts=5000")
            .run(
                "CREATE TABLE leg (a INT, b INT, d INT) AS SELECT x, x + 1, 2 FROM SYSTEM_RANGE(1, 999)")) {
      assertThat(database.rows(rules + "?- s(1, 1000, D).")).containsExactly("1998");
      assertThat(database.rows(rules + "?- s(1, B, D).")).hasSize(999).contains("11|20");
      assertThat(database.rows(rules + "n(count(A)) :- s(A, 900, _). ?- n(N)."))
          .containsExactly("899");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"memory", "database"})
  void aNegativeCycleFailsANonLinearMinimumOnlyIfItIsOnTheWay(String engine) throws SQLException {
    String rules =
        "s(A, B, min(D)) :- leg(A, B, D). s(A, C, min(D + E)) :- s(A, B, D), s(B, C, E). ";
    try (TestDatabase database =
        TestDatabase.open("maxIterations=500;engine=" + engine)
            .run(
                "CREATE TABLE leg (a INT, b INT, d INT) AS VALUES (1, 2, 5), (2, 3, 1), (3, 2, -2), (7, 8, -4), (8, 9, -3)")) {
      database.refuses(rules + "?- s(1, 3, D).", "22003", "");
      assertThat(database.rows(rules + "?- s(7, 9, D).")).containsExactly("-7");
    }
  }

  @Test
  void manyKeysDoNotEachWalkTheWholeGraph() throws SQLException {
    try (TestDatabase database =
        TestDatabase.open("maxFacts=25000")
            .run(CHAIN, "CREATE TABLE kind (k INT, a INT) AS SELECT 1, a FROM edge")) {
      assertThat(
              database.rows(
                  "up(A, 0) :- edge(A, 5000). up(A, R) :- edge(A, B), up(B, R). ?- kind(1, A), up(A, R)."))
          .hasSize(4999);
    }
  }

  @Test
  void aDemandIsNeverAProductThatOutgrowsItsRelation() throws SQLException {
    String rules =
        """
        chosen(A) :- edge(A, _), mod(A, 100) = 1.
        clash(A, B) :- chosen(A), chosen(B), A + 100 = B.
        """;
    String body = "chosen(A), chosen(B), not clash(A, B), tag(A, G, 1), tag(B, G, 1).";
    try (TestDatabase database =
        TestDatabase.open("maxFacts=25000")
            .run(CHAIN, "CREATE TABLE tag (a INT, g INT, k INT) AS SELECT a, 0, 1 FROM edge")) {
      // 50 nodes are chosen, and 49 pairs of them clash.
      assertThat(database.rows(rules + "?- " + body)).hasSize(50 * 50 - 49);
      assertThat(database.rows(rules + "pair(A, B) :- " + body + " ?- pair(A, B)."))
          .hasSize(50 * 50 - 49);
    }
  }

  @Test
  void aDemandForNullFindsTheRowsThatHaveIt() throws SQLException {
    try (TestDatabase database =
        TestDatabase.open("")
            .run(
                "CREATE TABLE t (k INT, v INT) AS VALUES (NULL, 1), (2, 2), (NULL, 3)",
                "CREATE INDEX ON t (k)")) {
      String rules = "total(K, sum(V)) :- t(K, V). ";
      assertThat(database.rows(rules + "?- t(K, 3), total(K, S).")).isEmpty();
      assertThat(database.rows(rules + "?- total(K, S), K is null.")).containsExactly("null|4");
    }
  }

  @Test
  void aDemandNeverComputesWhatAGuardProtects() throws SQLException {
    try (TestDatabase database = TestDatabase.open("").run(CHAIN)) {
      assertThat(database.rows(BASE + "ok(2). ?- edge(1, B), D in [0, 2], ok(D), path(B / D, C)."))
          .containsExactly("2|2|2");
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void fewKeysAreLookedUpAndManyAreScanned(boolean remote) throws SQLException {
    org.h2.tools.Server server =
        org.h2.tools.Server.createTcpServer("-tcpPort", "0", "-ifNotExists").start();
    try (TestDatabase database =
        new TestDatabase(
                "jdbc:datalog:h2:"
                    + (remote ? "tcp://localhost:" + server.getPort() + "/" : "")
                    + "mem:lookups")
            .run(CHAIN)) {
      String program = BASE + "path(A, C) :- path(A, B), edge(B, C). ?- path(?, B).";
      assertThat(database.rows("EXPLAIN ANALYZE " + program, 4995).get(0))
          .contains("5 rows, 6 lookups", "path (5 rows): 5 rounds")
          .containsPattern(
              "5 rounds, 4 rows, [\\d.]+ ms: line 1, column 43: path\\(A, C\\) :- path");
      assertThat(database.rows("EXPLAIN ANALYZE " + program, 1).get(0))
          .contains("4999 rows, scanned after");
      assertThat(database.rows(program, 1)).hasSize(4999);
      assertThat(database.connection().getAutoCommit()).isTrue();
    } finally {
      server.stop();
    }
  }

  @Test
  void triesEachWayToBindTwoColumns() throws SQLException {
    try (TestDatabase database =
        TestDatabase.open("maxFacts=5000")
            .run(
                "CREATE TABLE tree (parent INT, child INT PRIMARY KEY) AS SELECT x / 2, x FROM SYSTEM_RANGE(2, 40000)",
                "CREATE TABLE named (id INT, name VARCHAR) AS VALUES (1, 'root'), (39999, 'leaf')")) {
      String down = "p(A, B) :- tree(A, B). p(A, C) :- p(A, B), tree(B, C). ";
      String up = "p(B, A) :- tree(A, B). p(C, A) :- p(C, B), tree(A, B). ";
      // The root has 39,999 descendants, and the leaf 15 ancestors.
      assertThat(database.rows(down + "?- p(1, 39999).")).containsExactly("TRUE");
      assertThat(database.rows(up + "?- p(39999, 1).")).containsExactly("TRUE");
      assertThat(database.rows(down + "?- named(A, \"root\"), named(B, \"leaf\"), p(A, B)."))
          .containsExactly("1|39999");
    }
  }

  @Test
  void aConstantInARulePassesThroughDerivedRelations() throws SQLException {
    try (TestDatabase database = TestDatabase.open("maxFacts=500").run(CHAIN)) {
      assertThat(
              database.rows(
                  BASE
                      + """
          path(A, C) :- path(A, B), edge(B, C).
          near(A, B) :- edge(A, B).
          near(A, C) :- edge(A, B), edge(B, C).
          beyond(C) :- near(4990, B), path(B, C).
          ?- beyond(C).
          """))
          .hasSize(9);
    }
  }
}
