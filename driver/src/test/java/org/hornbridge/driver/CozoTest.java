package org.hornbridge.driver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.sql.PreparedStatement;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** CozoScript together with SQL and JDBC. */
class CozoTest {
  private TestDatabase database;

  @BeforeEach
  void open() throws SQLException {
    database = TestDatabase.open("timeout=60");
  }

  @AfterEach
  void close() throws SQLException {
    database.close();
  }

  @Test
  void readsWhatSqlChanged() throws SQLException {
    database.run(
        ":create stock {item: String => count: Int, note default 'none'}",
        "?[item, count] <- [['nail', 10], ['bolt', 4]] :put stock {item => count}",
        "UPDATE stock SET count = count - 3, note = JSON '[1, 2.0]' WHERE item = 'nail'",
        "INSERT INTO stock (item, count) VALUES ('nut', 1)");
    assertThat(database.rows("?[i, c, n] := *stock[i, c, n]"))
        .containsExactly("bolt|4|none", "nail|7|[1, 2.0]", "nut|1|none");
    assertThat(database.rows("SELECT SUM(count) FROM stock")).containsExactly("12");
  }

  @Test
  void aWriteGivesExecuteUpdateItsCount() throws SQLException {
    try (Statement statement = database.connection().createStatement();
        PreparedStatement put =
            database.connection().prepareStatement("?[k, v] <- [[$k, $v]] :put shelf {k => v}")) {
      assertThat(statement.executeUpdate(":create shelf {k: Int => v: String}")).isZero();
      for (int key = 1; key <= 3; key++) {
        put.setInt(1, key);
        put.setString(2, "jar");
        put.addBatch();
      }
      assertThat(put.executeBatch()).containsExactly(1, 1, 1);
      assertThat(
              statement.executeUpdate(
                  "{?[k] <- [[1], [9]] :rm shelf {k}} {?[k, v] <- [[2, 'tin']] :put shelf {k => v}}"))
          .isEqualTo(2);
      assertThat(statement.getResultSet()).isNull();
      assertThatThrownBy(() -> statement.executeUpdate("?[k] := *shelf{k}"))
          .hasMessageContaining("gave a result set");
    }
    assertThat(database.rows("?[k, v] := *shelf[k, v]")).containsExactly("2|tin", "3|jar");
  }

  @Test
  void findsTheShortestFlightTwoWays() throws SQLException {
    try (TestDatabase flights =
        TestDatabase.open("files=" + TestDatabase.shared("data/air-routes"))) {
      flights.run(
          """
          nodes[] <~ CsvReader(url: 'file://nodes.csv', types: ['Int', 'String', 'String', 'String'])
          edges[] <~ CsvReader(url: 'file://edges.csv', types: ['Int', 'Int', 'Int', 'String', 'Float?'])
          ?[src, dst, miles] := edges[_, a, b, 'route', miles], nodes[a, _, _, src], nodes[b, _, _, dst]
          :replace route {src: String, dst: String => miles: Float}""");
      assertThat(flights.rows("SELECT COUNT(*) FROM route")).containsExactly("50637");
      assertThat(
              flights.rows(
                  """
          far[to, min(d)] := *route{src: 'AUS', dst: to, miles: d}
          far[to, min(d)] := far[via, before], *route{src: via, dst: to, miles}, d = before + miles
          ?[d] := far['WLG', d]"""))
          .containsExactly("7856.0");
      assertThat(
              flights.rows(
                  """
          start[] <- [['AUS']]
          goal[] <- [['WLG']]
          way[] <~ ShortestPathDijkstra(*route[], start[], goal[])
          ?[d] := way[_, _, d, _]"""))
          .containsExactly("7856.0");
    }
  }

  @Test
  void aChainThatFailsLeavesNothing() throws SQLException {
    database.run("?[k] <- [[1]] :create kept {k: Int}", "?[k] <- [[5]] :create old {k: Int}");
    database.refuses(
        """
        {?[k] <- [[2]] :put kept {k}}
        {?[k] <- [[3]] :create fresh {k: Int}}
        {?[k] <- [['x']] :replace old {k: String}}
        {?[k] := *fresh[k] :assert none}""",
        "23000",
        "[3]");
    assertThat(
            database.rows(
                "SELECT table_name FROM information_schema.tables WHERE table_schema = 'PUBLIC'"))
        .containsExactly("KEPT", "OLD");
    assertThat(database.rows("SELECT * FROM kept, old")).containsExactly("1|5");
  }

  @Test
  void aRelationWithoutAKeyHoldsOneRow() throws SQLException {
    database.run("?[v] <- [[1]] :create setting {=> v: Int}", "?[v] <- [[2]] :put setting {=> v}");
    assertThat(database.rows("SELECT * FROM setting")).containsExactly("2");
  }

  @Test
  void writesArePartOfTheTransaction() throws SQLException {
    database.run(":create t {k: Int}").connection().setAutoCommit(false);
    database.run("?[k] <- [[1]] :put t {k}");
    database.refuses("{?[k] <- [[2]] :put t {k}} {?[k] <- [[1]] :insert t {k}}", "23505");
    assertThat(database.rows("SELECT * FROM t")).containsExactly("1");
    database.connection().rollback();
    assertThat(database.rows("SELECT * FROM t")).isEmpty();
  }

  @Test
  void bindsParametersInOrderOfFirstUse() throws SQLException {
    assertThat(
            database.rows("?[x] := x in $all, x > $least, x != $least + 1", List.of(1, 2, 3, 4), 1))
        .containsExactly("3", "4");
    database.run(":create t {k: Int => v: String}");
    database.rows("?[k, v] <- $rows :put t {k => v}", List.of(List.of(1, "it's")));
    assertThat(database.rows("?[v] := *t{k: $k, v}", 1)).containsExactly("it's");
  }

  @Test
  void givesAColumnOfOneTypeItsJdbcType() throws SQLException {
    try (Statement statement = database.connection().createStatement()) {
      ResultSetMetaData shape =
          statement
              .executeQuery("?[i, f, s, m] <- [[1, 1.5, 'a', 1], [2, 2.5, 'b', 'x']]")
              .getMetaData();
      assertThat(
              List.of(
                  shape.getColumnType(1),
                  shape.getColumnType(2),
                  shape.getColumnType(3),
                  shape.getColumnType(4)))
          .containsExactly(
              java.sql.Types.BIGINT,
              java.sql.Types.DOUBLE,
              java.sql.Types.VARCHAR,
              java.sql.Types.JAVA_OBJECT);
    }
  }

  @Test
  void readsAndMakesRuleViews() throws SQLException {
    database.run(
        "CREATE TABLE edge (a INT, b INT) AS VALUES (1, 2), (2, 3)",
        "CREATE RULES hops AS $$ hop(From, To) :- edge(From, To). $$",
        "CREATE RULES paths DIALECT cozo AS $$ path[a, b] := *hop{from: a, to: b}\n path[a, b] := path[a, c], *edge[c, b] $$");
    assertThat(database.rows("SELECT b FROM path WHERE a = 1")).containsExactly("2", "3");
    assertThat(database.rows("SELECT n FROM TABLE(DATALOG($$ ?[n] := *path[n, 3] $$))"))
        .containsExactly("1", "2");
    assertThat(database.rows("EXPLAIN ?[a] := *path[a, _]").get(0)).contains("RecursiveUnion");
    database.refuses("EXPLAIN ?[a, b] <- [[7, 8]] :put edge {a, b}", "42000", "::explain");
  }

  @Test
  void stopsAnEndlessRelation() throws SQLException {
    String endless = "n[x] := x = 0\nn[x] := n[y], x = y + 1\n";
    assertThat(database.rows(endless + "?[x] := n[x] :limit 3")).containsExactly("0", "1", "2");
    database.refuses(endless + "?[count(x)] := n[x] :timeout 0.1", "57014");
  }

  @Test
  void killsAnotherConnectionsStatement() throws Exception {
    try (TestDatabase other = database.another()) {
      CompletableFuture<SQLException> sleeper =
          CompletableFuture.supplyAsync(() -> other.error("?[x] <- [[1]] :sleep 50"));
      List<String> running = List.of();
      while (running.isEmpty() && !sleeper.isDone()) {
        running = database.rows("::running");
      }
      assertThat(database.rows("::kill " + running.get(0).replaceFirst("\\|.*", "")))
          .containsExactly("KILLING");
      assertThat(sleeper.get().getSQLState() + sleeper.get().getMessage())
          .startsWith("57014")
          .contains("cancel");
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      ::hnsw create t:v {dim: 2}                | vector index
      ::fts create t:f {extractor: v}           | full-text
      ::lsh create t:l {extractor: v}           | LSH
      ::set_triggers t on put { ?[a] <- [[1]] } | trigger
      :create h {k, at: Validity}               | time travel
      ?[k] := *t{k @ 1}                         | time travel
      %if {?[a] <- [[1]]} %then %return %end    | imperative
      """)
  void refusesByName(String script, String name) throws SQLException {
    database.run(":create t {k}").refuses(script, "42000", name, "not supported");
  }

  @Test
  void leavesJdbcEscapesToTheBackend() throws SQLException {
    assertThat(database.rows("{call ABS(-3)}")).containsExactly("3");
  }
}
