package org.hornbridge.contract;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.sql.Statement;
import java.sql.Types;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.hornbridge.driver.TestDatabase;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** SQL over a rule view must give what the same backend gives over a table with the view's rows. */
class RuleViewSqlTest {
  private static final int STATEMENTS = Integer.getInteger("view.statements", 500);

  /** PostgreSQL's driver has its own codes for these types. */
  private static final Map<Integer, Integer> SYNONYMS =
      Map.of(Types.BIT, Types.BOOLEAN, Types.NUMERIC, Types.DECIMAL);

  private static final String TABLES =
      """
      CREATE TABLE edge (a INT, b INT);
      INSERT INTO edge VALUES (1, 2), (2, 3), (3, 2), (4, 5), (6, NULL), (NULL, 4);
      CREATE TABLE node (id BIGINT PRIMARY KEY, name VARCHAR(9), code CHAR(3), price DECIMAL(6, 2), weight DOUBLE PRECISION, sold DATE, fresh BOOLEAN);
      INSERT INTO node VALUES (1, 'ann', 'ab', 1, 1.5, '2024-01-01', TRUE), (2, 'Bob', 'ann', 2.5, 2, '2024-01-02', FALSE),
        (3, 'bob', NULL, 2.5, NULL, '2024-01-02', NULL), (4, 'ab', 'ab', NULL, 0.5, NULL, TRUE), (5, 'ab ', 'Bob', 4, 3, '2024-01-05', FALSE),
        (6, NULL, 'o''k', 1.5, 1, '2024-01-07', TRUE), (3000000000, '', 'ab', 6, 6, '2024-01-03', TRUE);
      CREATE TABLE item_rows AS SELECT * FROM node;
      CREATE TABLE reach_rows (a INT, member INT);
      INSERT INTO reach_rows VALUES (1, 2), (1, 3), (2, 2), (2, 3), (3, 2), (3, 3), (4, 5), (6, NULL), (NULL, 4), (NULL, 5)""";

  private static final String RULES =
      """
      CREATE RULES graph AS $$
        reach(A, Member) :- edge(A, Member).
        reach(A, C) :- reach(A, B), edge(B, C).
        item(Id, Name, Code, Price, Weight, Sold, Fresh) :- node(Id, Name, Code, Price, Weight, Sold, Fresh).
      $$""";

  private static final String CHAIN =
      """
      CREATE TABLE nest (g INT PRIMARY KEY, m INT);
      INSERT INTO nest SELECT x, x + 1 FROM %s;
      CREATE TABLE team (id INT PRIMARY KEY, title VARCHAR(9) UNIQUE, dept INT);
      INSERT INTO team SELECT g, 't' || g, g FROM nest;
      CREATE TABLE dept (id INT PRIMARY KEY, head VARCHAR(9));
      INSERT INTO dept VALUES (2998, 'ann'), (2999, 'bob');
      CREATE RULES s AS $$ inside(Team, Member) :- nest(Team, Member). inside(T, M) :- inside(T, X), nest(X, M). $$""";

  private final H2Server server = new H2Server();

  @AfterEach
  void stopServer() throws SQLException {
    server.close();
  }

  /** Any other {@code backend} is the settings of an embedded database. */
  private TestDatabase open(String backend, String settings) throws SQLException {
    if (backend.equals("postgres")) {
      assumeTrue(
          !System.getProperty("postgres.url", "").isEmpty(), "no PostgreSQL server was named");
      return PostgresRecursiveSqlTest.emptyDatabase(settings);
    }
    return backend.equals("server")
        ? new TestDatabase(
            server.share("jdbc:datalog:h2:mem:views" + UUID.randomUUID()) + ";" + settings)
        : TestDatabase.open(backend + ";" + settings);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "MODE=REGULAR",
        "MODE=PostgreSQL;DATABASE_TO_LOWER=TRUE",
        "MODE=MySQL",
        "IGNORECASE=TRUE",
        "server",
        "postgres"
      })
  void randomStatementsGiveTheSameRowsLabelsTypesAndErrors(String backend) throws SQLException {
    try (TestDatabase database = open(backend, "").run(TABLES, RULES)) {
      int answered = 0;
      int count = backend.startsWith("MODE") ? STATEMENTS : STATEMENTS / 2;
      for (int seed = 0; seed < count; seed++) {
        ViewStatements.Sample sample = ViewStatements.of(seed + 1_000_000L * backend.length());
        // On a server the rows are in an indexed table, where H2 refuses a key that is out of
        // range.
        String query =
            backend.equals("server") ? sample.sql().replace("3000000000", "30") : sample.sql();
        List<String> expected =
            answer(database, query.replaceAll("\\{(\\w+)}", "$1_rows"), sample.parameters());
        assertThat(answer(database, query.replaceAll("[{}]", ""), sample.parameters()))
            .as("%s", sample)
            .isEqualTo(expected);
        answered += expected.size() > 1 ? 1 : 0;
      }
      assertThat(answered).isGreaterThan(count / 2);
    }
  }

  private static List<String> answer(TestDatabase database, String query, List<Object> parameters) {
    try (PreparedStatement statement = database.connection().prepareStatement(query)) {
      for (int i = 0; i < parameters.size(); i++) {
        statement.setObject(i + 1, parameters.get(i));
      }
      ResultSet result = statement.executeQuery();
      ResultSetMetaData shape = result.getMetaData();
      List<String> heading = new ArrayList<>();
      for (int i = 1; i <= shape.getColumnCount(); i++) {
        heading.add(
            shape.getColumnLabel(i)
                + " "
                + SYNONYMS.getOrDefault(shape.getColumnType(i), shape.getColumnType(i))
                + " "
                + shape.getColumnClassName(i));
      }
      List<String> rows = new ArrayList<>();
      while (result.next()) {
        List<Object> row = new ArrayList<>();
        for (int i = 1; i <= heading.size(); i++) {
          row.add(result.getObject(i));
        }
        rows.add(row.toString());
      }
      Collections.sort(rows);
      rows.add(0, heading.toString());
      return rows;
    } catch (SQLException e) {
      return List.of("error " + e.getSQLState());
    }
  }

  /** The whole of this view has 4.5 million rows. */
  private TestDatabase openChain(String backend) throws SQLException {
    return open(backend, "maxFacts=5000")
        .run(
            CHAIN.formatted(
                backend.equals("postgres")
                    ? "generate_series(1, 3000) x"
                    : "SYSTEM_RANGE(1, 3000)"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"MODE=REGULAR", "server", "postgres"})
  void keysRestrictTheView(String backend) throws SQLException {
    try (TestDatabase database = openChain(backend)) {
      for (String query :
          List.of(
              "SELECT COUNT(*) AS count FROM inside WHERE team IN (2998, 2999) AND member > 0",
              "SELECT COUNT(member) FROM inside i JOIN team t ON t.id = i.team WHERE t.title IN ('t2998', 't2999')",
              "SELECT COUNT(*) FROM team t, inside i WHERE t.id = i.team AND t.id BETWEEN 2998 AND 2999",
              "SELECT COUNT(*) FROM dept d LEFT JOIN inside i ON i.team = d.id",
              "SELECT COUNT(*) FROM inside i JOIN team t ON t.id = i.team JOIN dept d ON d.id = t.dept WHERE d.head LIKE '%n%' OR d.head = 'bob'",
              "SELECT COUNT(*) FROM inside WHERE team IN (SELECT id FROM dept)",
              "SELECT SUM((SELECT COUNT(*) FROM inside i WHERE i.team = d.id)) FROM dept d",
              "SELECT 3 + COUNT(*) FROM dept d WHERE EXISTS (SELECT 1 FROM inside i WHERE i.team = d.id)",
              "SELECT 2 + COUNT(*) FROM inside x JOIN inside y ON y.team = x.member WHERE x.team = 2998",
              "SELECT COUNT(*) FROM dept d JOIN TABLE(DATALOG($$ ?- inside(T, M). $$)) p ON p.t = d.id")) {
        assertThat(answer(database, query, List.of())).as(query).endsWith("[5]");
      }
      database.run(
          "DELETE FROM team WHERE id IN (SELECT member FROM inside WHERE team = 2998)",
          "UPDATE team SET dept = 0 WHERE id IN (SELECT team FROM inside WHERE team = 2998)");
      assertThat(database.rows("SELECT id, dept FROM team WHERE id > 2996"))
          .containsExactly("2997|2997", "2998|0");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"server", "postgres"})
  void theBridgeWarnsOfAConditionThatItCannotUse(String backend) throws SQLException {
    try (TestDatabase database = open(backend, "").run(TABLES, RULES);
        Statement statement = database.connection().createStatement()) {
      statement.executeQuery("SELECT a FROM reach WHERE a = 1 AND RANDOM() < 2");
      assertThat(statement.getWarnings().getMessage()).contains("reach is computed in full");
      statement.executeQuery("SELECT COUNT(*) FROM reach");
      assertThat((Throwable) statement.getWarnings()).isNull();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"MODE=REGULAR", "server", "postgres"})
  void calciteDoesNotDecideTheAnswer(String backend) throws SQLException {
    try (TestDatabase database =
        open(backend, "")
            .run(
                TABLES,
                RULES,
                "CREATE SCHEMA arch",
                "CREATE TABLE arch.reach AS SELECT * FROM reach_rows WHERE a > 1")) {
      String aggregate = backend.equals("postgres") ? "json_agg" : "MEDIAN";
      assertThat(
              database.rows(
                  "SELECT COUNT(*) FROM (SELECT "
                      + aggregate
                      + "(a) m FROM edge WHERE 1 = 0) s, reach"))
          .containsExactly("10");
      assertThat(
              database.rows(
                  "SELECT member FROM public.reach WHERE a > 0 AND NOT EXISTS (SELECT 1 FROM arch.reach WHERE arch.reach.a = public.reach.a)"))
          .containsExactly("2", "3");
      String grouped = "SELECT member a FROM %s GROUP BY member, a HAVING a = 2";
      assertThat(answer(database, grouped.formatted("reach"), List.of()))
          .isEqualTo(answer(database, grouped.formatted("reach_rows"), List.of()));
    }
  }
}
