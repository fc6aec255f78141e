package org.hornbridge.contract;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.sql.SQLException;
import java.time.LocalDateTime;
import java.util.List;
import org.hornbridge.cli.Main;
import org.hornbridge.driver.TestDatabase;
import org.hornbridge.driver.Transcript;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Runs under the profile postgres, in a database of its own whose collation is not that of code
 * points.
 */
@EnabledIfSystemProperty(named = "postgres.url", matches = ".+")
class PostgresTest extends TransactionalContract {
  @Override
  String create() throws SQLException {
    String server = System.getProperty("postgres.url");
    try (TestDatabase admin = new TestDatabase(server)) {
      admin.run(
          "DROP DATABASE IF EXISTS hornbridge_test WITH (FORCE)",
          "DROP ROLE IF EXISTS hornbridge_reader",
          "CREATE DATABASE hornbridge_test TEMPLATE template0 ENCODING 'UTF8' LOCALE_PROVIDER icu ICU_LOCALE 'en'");
    }
    return server
        .replace("jdbc:", "jdbc:datalog:")
        .replaceFirst("/\\w*(?=\\?|$)", "/hornbridge_test");
  }

  @Override
  String adapt(String sql) {
    return sql.replace("ARRAY[]", "'{}'");
  }

  /** PostgreSQL has no nanoseconds to compute with. */
  @Override
  boolean runs(String name, String engine) {
    return !(name.equals("values/nanoseconds") && engine.equals("database"));
  }

  @Override
  long scratchTables(TestDatabase session) throws SQLException {
    return session
        .rows(
            "SELECT relname FROM pg_class WHERE relnamespace = pg_my_temp_schema() UNION ALL SELECT name FROM pg_cursors WHERE name <> ''")
        .size();
  }

  @ParameterizedTest
  @ValueSource(strings = {"memory", "database"})
  void readsAndWritesItsTypes(String engine) throws SQLException {
    try (TestDatabase session = open("engine=" + engine)) {
      session.connection().setAutoCommit(false);
      session.run(
          "CREATE SCHEMA \"Far\"",
          "SET search_path = \"Far\", public",
          "SET TIME ZONE 'Asia/Tokyo'",
          "CREATE TYPE mood AS ENUM ('sad', 'glad')",
          "CREATE DOMAIN price AS numeric(6, 2)",
          "CREATE TABLE \"Mixed Bag\" (n numeric, p price, u uuid, t timestamptz, m mood, ms mood[], r real, c char(4), b bytea, shifted int[], g point)",
          "INSERT INTO \"Mixed Bag\" VALUES (1.500, 2, '00000000-0000-0000-0000-00000000000a', '2026-01-31 23:00+00', 'sad', '{glad,NULL}', 0.1, 'ab', '\\x01', '[5:6]={7,8}', '(1,1)')");
      assertThat(
              session.rows(
                  "?- `Mixed Bag`(N, P, U, T, M, Ms, R, C, _B, _S, _), D = day(T), R = 0.1e0, C = \"ab\", M > \"glad\", L = length(_B), F = element(_S, 1), employee(id: 1)."))
          .containsExactly(
              "1.5|2.00|00000000-0000-0000-0000-00000000000a|2026-01-31 23:00:00+00|sad|[glad, null]|0.1|ab  |31|1|7");
      session.refuses("?- `Mixed Bag`(g: G).", "42000", "point");
      session.run(
          "+`Mixed Bag`(m: \"glad\", ms: [\"sad\"], t: timestamp \"2026-01-01 00:00:00+02\"). -`Mixed Bag`(m: \"sad\").");
      assertThat(session.rows("SELECT m, ms, t = '2025-12-31 22:00+00' FROM \"Mixed Bag\""))
          .containsExactly("glad|{sad}|t");
      session.connection().rollback();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"memory", "database"})
  void comparesTextByCodePointUnderAnyCollation(String engine) throws SQLException {
    try (TestDatabase session = open("engine=" + engine)) {
      session.connection().setAutoCommit(false);
      session.run(
          "CREATE COLLATION blind (provider = icu, locale = 'und-u-ks-level1', deterministic = false)",
          "CREATE TABLE word (plain text, blind text COLLATE blind)",
          "INSERT INTO word VALUES ('a', 'a'), ('B', 'A'), ('é', 'á')");
      assertThat(session.rows("?- word(W, _), W < \"a\".")).containsExactly("B");
      assertThat(session.rows("?- word(W, \"a\").")).containsExactly("a");
      assertThat(
              session.rows("ends(min(W), max(W), count_distinct(V)) :- word(W, V). ends(A, B, C)?"))
          .containsExactly("B|é|3");
      assertThat(session.rows("?- word(W, _), \"B\" < \"a\" order by W limit 1."))
          .containsExactly("B");
      session.connection().rollback();
    }
  }

  /** The memory engine, which computes in Java, is the peer here. */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "I / 2",
        "mod(I, 2)",
        "N / 7",
        "N * N - I",
        "round(N, I)",
        "round(F)",
        "trunc(F, 1)",
        "ceil(N)",
        "sign(F)",
        "integer(F)",
        "integer(N)",
        "decimal(F)",
        "double(N)",
        "text(N)",
        "text(N / 4)",
        "text(I > 0)",
        "text(date(T))",
        "left(S, I)",
        "right(S, I)",
        "substring(S, I)",
        "substring(S, I, 3)",
        "substring(S, 2, I)",
        "repeat(S, I)",
        "lpad(S, I + 4, \"xy\")",
        "rpad(S, I)",
        "upper(S)",
        "lower(S)",
        "trim(S)",
        "position(\"b\", S)",
        "replace(S, \"\", \"x\")",
        "ends_with(S, \"c\")",
        "like(S, \"_b%\")",
        "regexp_like(S, \"^.\\\\w{2}$|[é-ü]\")",
        "greatest(I, 1)",
        "nullif(I, 2)",
        "[I, 1] || [2]",
        "element([1, 2], I)",
        "(I in [2, null])",
        "week(T)",
        "day_of_week(T)",
        "second(T)",
        "dateadd(month, I, T)",
        "dateadd(hour, I, T)",
        "datediff(week, T, timestamp \"2026-01-01 00:00:00\")",
        "datediff(quarter, T, timestamp \"2026-01-01 00:00:00\")",
        "date_trunc(week, T)",
        "T - I"
      })
  void computesAsTheMemoryEngineDoes(String expression) throws SQLException {
    String program =
        """
      v(-3, -12.55, -2.5e0, " ab ", timestamp "1999-12-31 23:59:59.9"). v(0, 0.00, 0e0, "", timestamp "2024-02-29 00:00:00").
      v(2, 1000000.05, 0.30000000000000004e0, "Straße😀", timestamp "2026-01-31 12:00:00"). v(1, 0.01, 1.5e0, "abc\\n", timestamp "2027-01-03 00:00:00"). v(null, null, null, null, null).
      r(I, X) :- v(I, N, F, S, T), X = %s.
      all(count(I), sum(N), avg(N), avg(I), sum(F), list(S), min(T), max(I > 0)) :- v(I, N, F, S, T).
      r(I, X)? all(A, B, C, D, E, F, G, H)?"""
            .formatted(expression);
    try (TestDatabase inServer = open("engine=database")) {
      assertThat(Transcript.run(inServer.connection(), program))
          .isEqualTo(Transcript.run(database.connection(), program))
          .doesNotStartWith("error");
    }
  }

  @Test
  void neverRoundsAValueToAskAboutIt() throws SQLException {
    database.run(
        "CREATE TABLE moment AS SELECT timestamp '2026-01-01 00:00:00.000001' AS t, 'a' AS s");
    assertThat(
            database.rows(
                "?- moment(_T, S), _T < ?, S != ?.",
                LocalDateTime.parse("2026-01-01T00:00:00.000001001"),
                "\0"))
        .containsExactly("a");
    assertThat(database.rows("?- moment(timestamp \"2026-01-01 00:00:00.000001001\", S)."))
        .isEmpty();
    try (TestDatabase inServer = open("engine=database")) {
      inServer.refuses(
          "?- moment(T, _), T < timestamp \"2026-01-01 00:00:00.000001001\".",
          "42000",
          "cannot express the value");
      inServer.refuses("?- moment(_, S), R = regexp_replace(S, a, b).", "42000", "regexp_replace");
    }
  }

  @Test
  void probesIndexesInBatchesAndStreams() throws SQLException {
    database.run(
        "CREATE TABLE tree AS SELECT n AS id, n / 10 AS parent FROM generate_series(1, 300000) n",
        "CREATE INDEX ON tree (parent)",
        "ANALYZE tree");
    String below =
        "below(A, B) :- tree(B, A). below(A, C) :- below(A, B), tree(C, B). size(count(B)) :- below(123, B), not tree(_, B). size(N)?";
    assertThat(database.rows(below)).containsExactly("1000");
    assertThat(database.rows("EXPLAIN ANALYZE " + below).get(0))
        .containsPattern("1111 lookups in \\d round trips");
    assertThat(database.rows("SELECT count(*) FROM TABLE(DATALOG($$?- tree(I, _).$$))"))
        .containsExactly("300000");
    assertThat(scratchTables(database)).isZero();
  }

  @Test
  void aReadOnlyRoleRunsRules() throws SQLException {
    database.run(
        "CREATE RULES ways AS $$" + CLOSURE + "$$",
        "CREATE ROLE hornbridge_reader LOGIN PASSWORD 'reads'",
        "ALTER ROLE hornbridge_reader SET default_transaction_read_only = on",
        "REVOKE TEMPORARY ON DATABASE hornbridge_test FROM PUBLIC",
        "GRANT SELECT ON edge TO hornbridge_reader");
    try (TestDatabase reader =
        new TestDatabase(
            database
                .url()
                .replaceFirst("\\?.*", "?user=hornbridge_reader&password=reads&maxFacts=100"))) {
      assertThat(reader.rows("SELECT count(*) FROM path")).containsExactly("12");
      reader.refuses("?- employee(name: N).", "42501");
      reader.refuses("n(1). n(N + 1) :- n(N). n(N)?", "54000", "maxFacts=100");
    } finally {
      database.run("DROP RULES ways");
    }
  }

  @Test
  void aLostConnectionIsAnError() throws SQLException {
    try (TestDatabase session = open("")) {
      database.rows(
          "SELECT pg_terminate_backend(CAST(? AS int), 5000)",
          session.rows("SELECT pg_backend_pid()").get(0));
      assertThat(session.error("?- edge(A, _, _).").getSQLState()).matches("57P01|08.*");
      assertThat(session.connection().isValid(1)).isFalse();
    }
  }

  @Test
  void answersForTheAirRoutes(@TempDir Path folder) throws SQLException {
    writeAirRoutes(folder);
    assertThat(
            Main.run(
                System.out,
                System.err,
                "run",
                "--db",
                database.url(),
                "--load",
                "airport=" + folder.resolve("airport.csv"),
                "--load",
                "route=" + folder.resolve("route.csv")))
        .isZero();
    for (String engine : List.of("memory", "database")) {
      try (TestDatabase session = open("engine=" + engine)) {
        assertThat(session.rows(AIR_ROUTES)).containsExactly("3462|42|7856");
      }
    }
  }
}
