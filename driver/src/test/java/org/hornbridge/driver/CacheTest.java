package org.hornbridge.driver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.List;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicInteger;
import org.hornbridge.api.DatalogConnection;
import org.hornbridge.api.RuleFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A function that counts its calls shows when a result was computed again. */
class CacheTest {
  private static final String TABLE = "CREATE TABLE t (a INT, b INT) AS VALUES (1, 10)";
  private static final String ASK = "?- t(a: A).";
  private static final String COUNTED = "?- t(a: _A), B = seen(_A).";
  private final AtomicInteger calls = new AtomicInteger();

  private TestDatabase counting(TestDatabase database) throws SQLException {
    database
        .connection()
        .unwrap(DatalogConnection.class)
        .register(
            RuleFunction.of(
                "seen",
                Integer.class,
                Integer.class,
                value -> {
                  calls.incrementAndGet();
                  return value;
                }));
    return database;
  }

  @ParameterizedTest
  @CsvSource({"on,1", "off,3"})
  void aResultIsKeptUntilItsOwnTablesChange(String cache, int expected) throws SQLException {
    try (TestDatabase database =
        counting(TestDatabase.open("cache=" + cache)).run(TABLE, "CREATE TABLE other (x INT)")) {
      database.run(COUNTED, COUNTED, "INSERT INTO other VALUES 1", COUNTED);
      assertThat(calls).hasValue(expected);
    }
  }

  @Test
  void connectionsShareTables() throws SQLException {
    try (TestDatabase first = TestDatabase.open("").run(TABLE, ASK);
        TestDatabase second = first.another()) {
      assertThat(second.rows("EXPLAIN ANALYZE " + ASK).get(0)).contains("cached");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {ASK, "SELECT a FROM v", "SELECT MAX(a) FROM v GROUP BY a"})
  void followsCommitsRollbacksAndSnapshots(String ask) throws SQLException {
    try (TestDatabase reader =
            TestDatabase.open("").run(TABLE, "CREATE RULES r AS $$ v(A) :- t(a: A). $$");
        TestDatabase writer = reader.another()) {
      assertThat(reader.rows(ask)).containsExactly("1");
      writer.connection().setAutoCommit(false);
      assertThat(writer.run("UPDATE t SET a = 2").rows(ask)).containsExactly("2");
      assertThat(reader.rows(ask)).containsExactly("1");
      assertThat(writer.rows(ask)).containsExactly("2");
      writer.connection().rollback();
      assertThat(writer.rows(ask)).containsExactly("1");
      writer.run("UPDATE t SET a = 3", "COMMIT");
      assertThat(reader.rows(ask)).containsExactly("3");

      reader.connection().setTransactionIsolation(Connection.TRANSACTION_REPEATABLE_READ);
      reader.connection().setAutoCommit(false);
      assertThat(reader.rows(ask)).containsExactly("3");
      assertThat(writer.run("UPDATE t SET a = 4", "COMMIT").rows(ask)).containsExactly("4");
      assertThat(reader.rows(ask)).containsExactly("3");
      assertThat(reader.run("COMMIT").rows(ask)).containsExactly("4");
    }
  }

  @Test
  void followsDefinitions() throws SQLException {
    try (TestDatabase reader = TestDatabase.open("").run(TABLE, ASK);
        TestDatabase other = reader.another()) {
      other.run("ALTER TABLE t RENAME COLUMN a TO c", "ALTER TABLE t RENAME COLUMN b TO a");
      assertThat(reader.rows(ASK)).containsExactly("10");
      other.run("TRUNCATE TABLE t");
      assertThat(reader.rows(ASK)).isEmpty();
      other.run("DROP TABLE t", "CREATE TABLE t (a INT) AS VALUES 5");
      for (int factor = 1; factor <= 2; factor++) {
        other.run("CREATE OR REPLACE RULES r AS $$ v(B) :- t(A), B = A * " + factor + ". $$");
        assertThat(reader.rows("SELECT * FROM v")).containsExactly(String.valueOf(5 * factor));
      }
    }
  }

  @Test
  void givesNothingToAUserWhoMayNotReadIt() throws SQLException {
    try (TestDatabase admin =
            TestDatabase.open("")
                .run(TABLE, "CREATE USER ann PASSWORD 'a'", "GRANT SELECT ON t TO ann");
        TestDatabase ann = new TestDatabase(admin.url() + ";USER=ann;PASSWORD=a");
        PreparedStatement ask = ann.connection().prepareStatement(ASK)) {
      assertThat(TestDatabase.rows(ask.executeQuery())).containsExactly("1");
      admin.run("REVOKE SELECT ON t FROM ann", ASK);
      assertThatThrownBy(ask::executeQuery).isInstanceOf(SQLException.class);
    }
  }

  @Test
  void keepsNothingThatMayChangeUnseen() throws SQLException {
    try (TestDatabase database =
        TestDatabase.open("").run("CREATE VIEW t (a) AS SELECT CAST(@x AS INT)")) {
      for (String value : List.of("1", "2")) {
        assertThat(database.run("SET @x = " + value).rows(ASK)).containsExactly(value);
      }
    }
  }

  @Test
  void tellsApartFunctionsOfOneNameAndOffsetsOfOneInstant() throws SQLException {
    try (TestDatabase first = counting(TestDatabase.open("")).run(TABLE, COUNTED);
        TestDatabase second = first.another()) {
      second
          .connection()
          .unwrap(DatalogConnection.class)
          .register(RuleFunction.of("seen", Integer.class, Integer.class, value -> -value));
      assertThat(second.rows(COUNTED)).containsExactly("-1");
      first.run(
          "CREATE TABLE z (w TIMESTAMP WITH TIME ZONE) AS VALUES TIMESTAMP WITH TIME ZONE '2026-01-01 12:00:00+00'",
          "?- z(W).");
      assertThat(
              first
                  .run("UPDATE z SET w = TIMESTAMP WITH TIME ZONE '2026-01-01 13:00:00+01'")
                  .rows("?- z(W).")
                  .get(0))
          .contains("13:00");
    }
  }

  @Test
  void twoTablesAreNeverSeenHalfCommitted() throws Exception {
    try (TestDatabase reader =
            TestDatabase.open("")
                .run(
                    "CREATE TABLE a (n INT) AS SELECT 0 FROM SYSTEM_RANGE(1, 300)",
                    "CREATE TABLE b (n INT) AS VALUES 0");
        TestDatabase writer = reader.another()) {
      writer.connection().setAutoCommit(false);
      FutureTask<Void> writes =
          new FutureTask<>(
              () -> {
                for (int i = 0; i < 300; i++) {
                  writer.run("UPDATE a SET n = n + 1", "UPDATE b SET n = n + 1", "COMMIT");
                }
                return null;
              });
      new Thread(writes).start();
      while (!writes.isDone()) {
        assertThat(reader.rows("?- a(A), b(B), A != B.")).isEmpty();
      }
      writes.get();
    }
  }
}
