package org.hornbridge.benchmarks;

import com.google.common.collect.ImmutableMap;
import java.io.IOException;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.Map;
import java.util.Random;

/**
 * Measures a point query, for the ancestors of one node in a large indexed tree, against H2's own
 * recursive query.
 */
final class PointBenchmark {
  private static final int NODES = 1_000_000;
  private static final int QUESTIONS = 20_000;
  private static final String FIRST = "%s(X, Y) :- tree(id: X, parent: Y), Y is not null.\n";
  private static final String BY_HAND =
      """
      WITH RECURSIVE up (id) AS (
        SELECT parent FROM tree WHERE id = ? AND parent IS NOT NULL
        UNION ALL
        SELECT t.parent FROM up JOIN tree t ON t.id = up.id WHERE t.parent IS NOT NULL)
      SELECT id FROM up""";

  private PointBenchmark() {}

  static void run() throws SQLException, IOException, InterruptedException {
    Map<String, String> forms =
        ImmutableMap.of(
            "left_linear", "%1$s(X, Z) :- %1$s(X, Y), tree(id: Y, parent: Z), Z is not null.",
            "right_linear", "%1$s(X, Z) :- tree(id: X, parent: Y), %1$s(Y, Z).",
            "non_linear", "%1$s(X, Z) :- %1$s(X, Y), %1$s(Y, Z).");
    try (Connection ours = DriverManager.getConnection("jdbc:datalog:h2:mem:point;cache=off");
        Connection plain = DriverManager.getConnection("jdbc:h2:mem:point");
        Statement statement = ours.createStatement()) {
      statement.execute(
          "CREATE TABLE tree (id INT PRIMARY KEY, parent INT) AS SELECT x, NULLIF(x / 2, 0) FROM SYSTEM_RANGE(1, "
              + NODES
              + ")");
      MarkdownTable.start(
          "rules",
          "H2, µs",
          "Datalog, µs",
          "times as long",
          "SQL on the view, µs",
          "times as long");
      for (Map.Entry<String, String> form : forms.entrySet()) {
        String rules = FIRST + form.getValue();
        statement.execute(
            "CREATE RULES " + form.getKey() + " AS $$" + rules.formatted(form.getKey()) + "$$");
        List<Timing> times =
            Timing.inTurns(
                List.of(
                    () -> askMany(plain, BY_HAND),
                    () -> askMany(ours, rules.formatted("ancestor") + " ?- ancestor(?, Y)."),
                    () -> askMany(ours, "SELECT y FROM " + form.getKey() + " WHERE x = ?")));
        Timing peer = times.get(0);
        Timing datalog = times.get(1);
        Timing view = times.get(2);
        MarkdownTable.row(
            form.getKey(),
            micros(peer),
            micros(datalog),
            peer.speedUpOver(datalog),
            micros(view),
            peer.speedUpOver(view));
      }
    }
  }

  private static double micros(Timing timing) {
    return timing.seconds() * 1e6 / QUESTIONS;
  }

  private static long askMany(Connection connection, String text) throws SQLException {
    try (PreparedStatement ask = connection.prepareStatement(text)) {
      long sum = 0;
      for (int node : new Random(1).ints(QUESTIONS, 1, NODES + 1).toArray()) {
        ask.setInt(1, node);
        try (ResultSet rows = ask.executeQuery()) {
          while (rows.next()) {
            sum += rows.getInt(1);
          }
        }
      }
      return sum;
    }
  }
}
