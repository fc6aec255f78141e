package org.hornbridge.bridge;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.sql.PreparedStatement;
import java.sql.SQLException;
import org.hornbridge.driver.TestDatabase;
import org.junit.jupiter.api.Test;

/** Invariants that read a rule view through an SQL view, on embedded H2. */
class InvariantOverViewTest {
  private static TestDatabase open() throws SQLException {
    return TestDatabase.open("")
        .run(
            "CREATE TABLE t (a INT)",
            "CREATE TABLE other (a INT)",
            "CREATE RULES f AS $$ base(A) :- t(A). $$",
            "CREATE VIEW w AS SELECT * FROM base",
            "CREATE RULES g AS $$ p(A) :- w(A). $$",
            "CREATE VIEW v AS SELECT * FROM p",
            "CREATE RULES i AS $$ invariant small :- v(A), A > 50. $$");
  }

  @Test
  void guardOnlyTheTablesThatTheRulesRead() throws SQLException {
    try (TestDatabase database = open()) {
      database.run(
          "TRUNCATE TABLE other",
          "CREATE VIEW unrelated AS SELECT 1 x",
          "CREATE TABLE copy AS SELECT * FROM other");
      database.refuses("INSERT INTO t VALUES (51)", "23513", "small");
      database.refuses("TRUNCATE TABLE t", "42000", "small");
      database.run("CREATE OR REPLACE RULES f AS $$ base(A) :- other(A). $$", "TRUNCATE TABLE t");
      database.refuses("INSERT INTO other VALUES (51)", "23513", "small");
    }
  }

  @Test
  void areCheckedWhenTheRulesBeneathGetWiderOrMoreColumns() throws SQLException {
    try (TestDatabase database = open().run("INSERT INTO t VALUES (49)")) {
      database.refuses(
          "CREATE OR REPLACE RULES g AS $$ p(A) :- t(B), A = B + 2. $$", "23513", "small");
      database.refuses(
          "CREATE OR REPLACE RULES g AS $$ p(A) :- t(B), A = B + 4294967296. $$", "22");
      database.run("CREATE OR REPLACE RULES g AS $$ p(A) :- t(B), A = B + 1. $$");
      assertThat(database.rows("SELECT * FROM v")).containsExactly("50");
      database.run("CREATE OR REPLACE RULES g AS $$ p(A, B) :- t(B), A = B - 1. $$");
      assertThat(database.rows("SELECT * FROM v")).containsExactly("48");
      database.refuses(
          "CREATE OR REPLACE RULES g AS $$ p(A, B) :- t(B), A = B * 0.5. $$",
          "42000",
          "drop that invariant");
    }
  }

  @Test
  void aPreparedStatementDoesNotLeaveOutANewColumn() throws SQLException {
    try (TestDatabase database = open();
        PreparedStatement all =
            database.connection().prepareStatement("SELECT * FROM p WHERE a = 1")) {
      database.run("SET AUTOCOMMIT FALSE", "CREATE OR REPLACE RULES g AS $$ p(A, A) :- t(A). $$");
      assertThatThrownBy(() -> all.executeQuery().next())
          .hasMessageContaining("changes the columns");
    }
  }
}
