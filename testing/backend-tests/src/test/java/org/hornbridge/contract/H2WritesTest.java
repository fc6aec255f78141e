package org.hornbridge.contract;

import static org.assertj.core.api.Assertions.assertThat;

import java.sql.SQLException;
import java.util.concurrent.atomic.AtomicInteger;
import org.hornbridge.driver.TestDatabase;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Writes to H2, embedded and through a server. */
class H2WritesTest {
  private static final AtomicInteger DATABASES = new AtomicInteger();

  private abstract static class H2Writes extends WritesContract {
    /** The backend's URL for a new database. */
    String backendUrl() throws SQLException {
      return "jdbc:h2:mem:writes" + DATABASES.incrementAndGet();
    }

    @Override
    String create() throws SQLException {
      return backendUrl().replace("jdbc:", "jdbc:datalog:");
    }

    @Override
    String blindText() {
      return "VARCHAR_IGNORECASE";
    }

    @Test
    void refusesWhatItsOwnTypesWouldChange() throws SQLException {
      assertRefused("DECFLOAT(3)", "1234", "22003");
      assertRefused("BINARY(3)", "\"ab\"", "22003");
      assertRefused("INT ARRAY[1]", "[1, 2]", "22");
      assertRefused("ENUM('a')", "\"b\"", "22018");
      assertRefused("DATE", "date \"infinity\"", "22003");
    }

    @Test
    void refusesByNameAValueThatRulesDoNotHave() throws SQLException {
      table("n DECFLOAT, d DATE").run("INSERT INTO t VALUES ('NaN', '1000000000-01-01')");
      database.refuses("?- t(N, _).", "22003", "DECFLOAT NaN");
      database.refuses("?- t(_, D).", "22003", "date 1000000000-01-01");
    }

    @Test
    void doesNotHideATemporaryTableWithANewOne() throws SQLException {
      try (TestDatabase session = database.another()) {
        session.run("CREATE LOCAL TEMPORARY TABLE own (a INT)");
        session.refuses("+public.own(1).", "42S01", "temporary");
      }
    }

    @ParameterizedTest
    @ValueSource(strings = {"SET COLLATION ENGLISH STRENGTH PRIMARY", "SET IGNORECASE TRUE"})
    void keepsApartInItsOwnTablesWhatTheDatabaseDoesNot(String setting) throws SQLException {
      try (TestDatabase session = new TestDatabase(create()).run(setting)) {
        assertThat(session.rows("+w(\"a\"). +w(\"A\"). ?- w(X).")).containsExactly("A", "a");
        session.run("(! (p \"a\")) (! (p \"A\"))", "(~ (p \"a\"))");
        assertThat(session.rows("(? (p X))")).containsExactly("A");
        session.run(
            "{\"insert\": {\"@id\": \"urn:a\", \"urn:p\": [\"x\", \"X\"]}}",
            "{\"delete\": {\"@id\": \"urn:a\", \"urn:p\": \"x\"}}");
        assertThat(session.rows("{\"select\": \"?v\", \"where\": {\"urn:p\": \"?v\"}}"))
            .containsExactly("X");
      }
    }

    @ParameterizedTest
    @CsvSource({"NONE, memory", "NONE, database", "NUMBERS, memory", "NUMBERS, database"})
    void needsNoLiterals(String allowed, String engine) throws SQLException {
      String columns =
          "(id INT PRIMARY KEY, s VARCHAR(9), c CHAR(3), d DECIMAL(9, 2), t TIMESTAMP(9), j JSON, l DECIMAL(3, 1) ARRAY)";
      String time = "timestamp \"2026-01-31 10:00:00.123456789\"";
      try (TestDatabase session = new TestDatabase(create() + ";engine=" + engine)) {
        session.run(
            "CREATE TABLE a " + columns,
            "CREATE TABLE b " + columns,
            "INSERT INTO a SELECT x, 'n' || x, 'US', x / 2.0, '2026-01-31 10:00:00.123456789', JSON '[1]', ARRAY[1.0] FROM SYSTEM_RANGE(1, 3000)");
        String filter =
            "?- a(id: I, s: _S, d: _D, t: "
                + time
                + "), _S in [\"n3\", \"n4\"], _D > 1.75, I < ?, ? > 0.5.";
        assertThat(session.rows(filter, 9, 0.75)).containsExactly("4");
        session.run("SET ALLOW_LITERALS " + allowed);
        assertThat(session.rows(filter, 9, 0.75)).containsExactly("4");
        assertThat(session.rows("?- a(id: 7, s: S), a(id: 8, d: D), not b(_, _, _, _, _, _, _)."))
            .containsExactly("n7|4.00");
        session.run(
            "+b(I, S, C, D, T, J, L) :- a(I, S, C, D, T, J, L), I <= 100.",
            "-b(I, S, C, D, T, J, L) :- a(I, S, C, D, T, J, L), I > 1.",
            "+fresh(\"a\", 1.5, D) :- a(id: 1, d: D).",
            "?[id, s] <- [[1, 'one']] :update b {id => s}");
        assertThat(session.rows("?- fresh(S, 1.5, 0.5).")).containsExactly("a");
        String expected = "1|one|US |0.50|2026-01-31 10:00:00.123456789|[1]|[1.0]";
        assertThat(session.rows("SELECT * FROM b")).containsExactly(expected);
        assertThat(
                session.rows(
                    "SELECT r.* FROM TABLE(DATALOG($$ ?- b(I, S, C, D, T, J, L). $$)) r JOIN a ON a.id = r.i"))
            .containsExactly(expected);
        session.refuses("?- sql($$SELECT 'x'$$, X).", "90116");
      }
    }
  }

  @Nested
  class Embedded extends H2Writes {}

  @Nested
  class ThroughAServer extends H2Writes {
    private final H2Server server = new H2Server();

    @Override
    String backendUrl() throws SQLException {
      return server.share(super.backendUrl());
    }

    @Override
    @AfterAll
    void close() throws SQLException {
      super.close();
      server.close();
    }
  }
}
