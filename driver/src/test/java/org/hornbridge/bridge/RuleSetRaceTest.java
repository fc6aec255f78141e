package org.hornbridge.bridge;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.sql.SQLException;
import org.hornbridge.driver.TestDatabase;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Changes of rule sets on embedded H2 that meet the DDL of another connection. */
class RuleSetRaceTest {
  private static final String SETS = "SELECT schema_name, name FROM hornbridge.rule_sets";

  @TempDir Path folder;

  private TestDatabase open() throws SQLException {
    return new TestDatabase("jdbc:datalog:h2:" + folder.resolve("db") + ";LOCK_TIMEOUT=50");
  }

  private TestDatabase create() throws SQLException {
    return open().run("CREATE SCHEMA s", "CREATE RULES s.k AS $$ k(1). $$");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "DROP VIEW s.k",
        "DROP VIEW IF EXISTS s.k CASCADE",
        "DROP SCHEMA s CASCADE",
        "ALTER SCHEMA s RENAME TO r",
        "SELECT 1; DROP SCHEMA s CASCADE",
        "EXECUTE IMMEDIATE 'DROP VIEW s.k'"
      })
  void ddlOnASetTimesOutWhileAnotherIsBeingChanged(String ddl) throws SQLException {
    try (TestDatabase writer = create();
        TestDatabase other = open()) {
      writer.connection().setAutoCommit(false);
      writer.run("CREATE RULES y AS $$ y(1). $$");
      other.refuses(ddl, "HYT00", "changing the rule sets");
      assertThat(other.rows("SELECT * FROM s.k")).containsExactly("1");
      other.run("CREATE VIEW k AS SELECT 1", "DROP VIEW k", "CREATE SCHEMA t", "DROP SCHEMA t");
      // The transaction does not wait for itself.
      writer.run(ddl).connection().commit();
    }
    try (TestDatabase database = open()) {
      assertThat(database.rows(SETS)).contains("PUBLIC|Y").doesNotContain("S|K");
    }
  }

  @Test
  void aDropThatTheDriverDidNotSeeIsStoredOnceTheStoreIsFree() throws SQLException {
    try (TestDatabase writer = create()) {
      writer.connection().setAutoCommit(false);
      writer.run("CREATE RULES y AS $$ y(1). $$");
      try (TestDatabase plain = new TestDatabase(writer.url().replace("datalog:", ""));
          TestDatabase other = open()) {
        plain.run("DROP SCHEMA s CASCADE");
        // A statement that waited for the writer would never end.
        other.run("SET LOCK_TIMEOUT 100000000");
        assertThat(other.rows("SELECT 1")).containsExactly("1");
      }
      writer.refuses("CREATE RULES z AS $$ z(1). $$", "40001", "try again");
    }
    try (TestDatabase database = open()) {
      assertThat(database.rows(SETS)).isEmpty();
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "CREATE TABLE t.p (x INT) | COMMIT | 42S01",
        "CREATE VIEW t.p AS SELECT 2 | CREATE TABLE unrelated (x INT) | 42S01",
        "CREATE SYNONYM t.p FOR s.k | SET AUTOCOMMIT TRUE | 42S01",
        "DROP SCHEMA t | COMMIT | 42S02"
      })
  void aSetIsNotCommittedIfDdlHasTakenItsPlace(String ddl, String commit, String state)
      throws SQLException {
    try (TestDatabase writer = create().run("CREATE SCHEMA t");
        TestDatabase other = open()) {
      writer.connection().setAutoCommit(false);
      writer.run("CREATE RULES t.g AS $$ p(1). q(A) :- p(A). $$");
      other.run(ddl);
      writer.refuses(commit, state, "rule set g");
      assertThat(writer.rows(SETS)).containsExactly("S|K");
    }
  }
}
