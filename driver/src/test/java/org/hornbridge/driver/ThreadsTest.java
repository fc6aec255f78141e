package org.hornbridge.driver;

import static org.assertj.core.api.Assertions.assertThat;

import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.StringJoiner;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Joins large enough to be shared among threads, against sums worked out here. */
class ThreadsTest {
  private static final int NODES = 500;
  private final boolean[][] edge = new boolean[NODES][NODES];

  /** A skewed graph, with its nodes far apart so that sets are hashed and not bitmaps. */
  private TestDatabase graph(String settings, int spread) throws SQLException {
    Random random = new Random(1);
    StringJoiner rows = new StringJoiner(", ");
    for (int i = 0; i < 12 * NODES; i++) {
      int a = (int) (NODES * Math.pow(random.nextDouble(), 3));
      int b = random.nextInt(NODES);
      edge[a][b] = true;
      rows.add("(" + a * spread + ", " + b * spread + ")");
    }
    return TestDatabase.open("cache=off;" + settings)
        .run("CREATE TABLE edge (a INT, b INT) AS VALUES " + rows);
  }

  private List<String> pairsJoinedBy(int steps, int spread) {
    List<String> pairs = new ArrayList<>();
    for (int start = 0; start < NODES; start++) {
      Set<Integer> reached = Set.of(start);
      Set<Integer> all = new TreeSet<>();
      for (int step = 0; step < steps && !reached.isEmpty(); step++) {
        Set<Integer> from = reached;
        reached =
            IntStream.range(0, NODES)
                .filter(b -> !all.contains(b) && from.stream().anyMatch(a -> edge[a][b]))
                .boxed()
                .collect(Collectors.toSet());
        all.addAll(reached);
      }
      for (int end : all) {
        pairs.add(start * spread + "|" + end * spread);
      }
    }
    return pairs;
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 100_003})
  void giveTheSameRowsInTheSameOrder(int spread) throws SQLException {
    String program = "p(A, B) :- edge(A, B). p(A, C) :- p(A, B), edge(B, C). ?- p(A, B).";
    List<List<String>> results = new ArrayList<>();
    for (int threads : List.of(1, 4, 4)) {
      try (TestDatabase database = graph("threads=" + threads, spread);
          Statement statement = database.connection().createStatement()) {
        results.add(TestDatabase.rows(statement.executeQuery(program)));
      }
    }
    assertThat(Set.copyOf(results)).hasSize(1);
    assertThat(results.get(0).stream().sorted().toList())
        .isEqualTo(pairsJoinedBy(NODES, spread).stream().sorted().toList());
  }

  @Test
  void aLargeDeltaMayBeJoinedLast() throws SQLException {
    try (TestDatabase database = graph("threads=4", 1)) {
      String rules =
          "p(A, B) :- edge(A, B). p(A, C) :- p(A, B), edge(B, C). p(A, D) :- edge(A, B), p(B, C), p(C, D), A < 40. ";
      assertThat(database.rows(rules + "?- p(A, B)."))
          .isEqualTo(pairsJoinedBy(NODES, 1).stream().sorted().toList());
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 100_003})
  void findEveryTriangle(int spread) throws SQLException {
    try (TestDatabase database = graph("threads=4", spread)) {
      long expected =
          IntStream.range(0, NODES * NODES)
              .filter(i -> edge[i / NODES][i % NODES])
              .mapToLong(
                  i ->
                      IntStream.range(0, NODES)
                          .filter(c -> edge[i % NODES][c] && edge[i / NODES][c])
                          .count())
              .sum();
      assertThat(
              database.rows(
                  "t(A, B, C) :- edge(A, B), edge(B, C), edge(A, C). n(count(*)) :- t(_, _, _). n(N)?"))
          .containsExactly(String.valueOf(expected));
    }
  }

  @Test
  void aFailureInAnyThreadIsTheStatementsOnlyIfNothingGuardsIt() throws SQLException {
    try (TestDatabase database = graph("threads=4", 1)) {
      String body = "q(A, Q) :- edge(A, B), edge(B, C), edge(C, D), Q = 1000 / (D - 499)";
      database.refuses(body + ". ?- q(A, Q).", "22012", "division by zero");
      assertThat(database.rows(body + ", not last(D), Q < -999. last(499). ?- q(_, Q)."))
          .containsExactly("-1000");
    }
  }
}
