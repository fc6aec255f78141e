package org.hornbridge.bridge;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import org.hornbridge.driver.TestDatabase;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Who may read a rule view on embedded H2. */
class RuleViewRightsTest {
  private static final String DENIED = "90096";
  private TestDatabase admin;
  private TestDatabase ann;

  @BeforeEach
  void open() throws SQLException {
    admin =
        TestDatabase.open("")
            .run(
                RuleViewCatalogTest.EDGES,
                RuleViewCatalogTest.PATHS,
                "CREATE TABLE secret AS SELECT 42 AS a, 43 AS b",
                "CREATE USER ann PASSWORD 'p'");
    ann = new TestDatabase(admin.url() + ";USER=ann;PASSWORD=p");
  }

  @AfterEach
  void close() throws SQLException {
    ann.close();
    admin.close();
  }

  @Test
  void aGrantOpensTheViewAndNothingElse() throws SQLException {
    admin.run("GRANT SELECT ON path TO ann");
    for (String query :
        List.of(
            "SELECT b FROM path WHERE a = 1",
            "?- path(1, B).",
            "SELECT * FROM TABLE(DATALOG('?- path(1, B).'))",
            "?[b] := *path{a: 1, b}")) {
      assertThat(ann.rows(query)).containsExactly("2", "3");
    }
    assertThat(ann.rows("SELECT * FROM path")).hasSize(3);
    // Each of these finds a plan, a table or a result that reading the view has left in a cache.
    for (String query :
        List.of(
            "SELECT * FROM \"PUBLIC\".\"EDGE\"",
            "SELECT TRUE, EXISTS (SELECT * FROM \"PUBLIC\".\"EDGE\")",
            "?- edge(A, B).",
            "?- path(A, B), edge(A, B).",
            "?- path(A, B), not edge(A, B).",
            "?- path(A, _), sql($$SELECT a FROM edge$$, A).",
            "p(A, B) :- edge(A, B). p(A, C) :- p(A, B), edge(B, C). ?- p(A, B).",
            "EXPLAIN WHY ?- path(1, 3).")) {
      ann.refuses(query, DENIED);
    }
    admin.run("REVOKE SELECT ON path FROM ann");
    ann.refuses("SELECT b FROM path WHERE a = 1", DENIED);
    ann.refuses("SELECT * FROM path", DENIED);
    ann.refuses("?- path(1, B).", DENIED);
  }

  @Test
  void aGrantOnAViewAboveDoesNotOpenTheOneBelow() throws SQLException {
    admin.run(
        "CREATE VIEW far AS SELECT * FROM path WHERE b - a > 1",
        "CREATE RULES more AS $$ start(A) :- path(A, 3). $$",
        "GRANT SELECT ON far, start TO ann");
    assertThat(ann.rows("SELECT * FROM far")).containsExactly("1|3");
    assertThat(ann.rows("?- start(A).")).containsExactly("1", "2");
    ann.refuses("SELECT * FROM far, path", DENIED);
    ann.refuses("?- start(A), path(A, B).", DENIED);
  }

  @Test
  void aGrantOutlivesAReplacementButNotADrop() throws SQLException {
    admin.run(
        "GRANT SELECT ON path TO ann",
        "CREATE OR REPLACE RULES paths AS $$ path(A, B) :- secret(A, B). $$");
    assertThat(ann.rows("SELECT * FROM path")).containsExactly("42|43");
    admin.run("DROP RULES paths", RuleViewCatalogTest.PATHS);
    ann.refuses("SELECT * FROM path", DENIED);
  }

  @Test
  void storingASetGivesNoRight() throws SQLException {
    admin.run(
        "GRANT SELECT, INSERT, UPDATE, DELETE ON SCHEMA hornbridge TO ann",
        "CREATE SCHEMA own AUTHORIZATION ann",
        "GRANT SELECT ON path TO ann");
    ann.refuses("CREATE RULES own.leak AS $$ leak(A) :- public.secret(A, _). $$", DENIED);
    ann.run(
        "CREATE TABLE own.t (a INT, b INT)",
        "CREATE RULES own.leak AS $$ leak(A) :- t(A, _). $$",
        "DROP TABLE own.t",
        "CREATE SYNONYM own.t FOR public.secret");
    ann.refuses("SELECT * FROM own.leak", DENIED);
    ann.run(
        "UPDATE hornbridge.stored_rules SET text = 'path(A, B) :- secret(A, B).' WHERE name = 'PATHS'",
        "UPDATE hornbridge.format SET stamp = 'x', version = 1");
    ann.refuses("SELECT * FROM path WHERE a = 42", DENIED);
    ann.refuses("?- path(A, B).", DENIED);
  }

  @Test
  void aGrantPassesOnOnlyTheRightsThatTheDefinerStillHas() throws SQLException {
    admin.run(
        "CREATE USER bob PASSWORD 'p'",
        "GRANT ALL ON SCHEMA hornbridge TO bob",
        "GRANT SELECT ON secret TO bob");
    try (TestDatabase bob = new TestDatabase(admin.url() + ";USER=bob;PASSWORD=p")) {
      bob.run("CREATE RULES mine AS $$ shown(A) :- secret(A, _). $$");
    }
    admin.run("GRANT SELECT ON shown TO ann");
    assertThat(ann.rows("SELECT * FROM shown WHERE a > 0")).containsExactly("42");
    admin.run("REVOKE SELECT ON secret FROM bob");
    ann.refuses("SELECT * FROM shown WHERE a > 0", DENIED);
  }

  @Test
  void theReadersSchemaCannotRedirectAQueryInASet() throws SQLException {
    admin.run(
        "CREATE RULES q AS 'listed(A) :- sql($$SELECT a FROM edge$$, A).'",
        "GRANT SELECT ON listed TO ann",
        "CREATE SCHEMA hidden",
        "CREATE TABLE hidden.edge AS TABLE secret");
    assertThat(ann.rows("SELECT * FROM listed")).containsExactly("1", "2");
    ann.run("SET SCHEMA hidden").refuses("SELECT * FROM public.listed", DENIED);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "DROP RULES paths; CREATE RULES other AS $$ path(A, B) :- secret(A, B). $$",
        "DROP RULES paths; CREATE RULES paths AS $$ path(A, B) :- secret(A, B). $$",
        "CREATE OR REPLACE RULES paths AS $$ p(1). $$; CREATE OR REPLACE RULES paths AS $$ path(A, B) :- secret(A, B). $$"
      })
  void aGrantGoesWithItsViewInsideATransactionToo(String change) throws SQLException {
    admin.run("GRANT SELECT ON path TO ann").connection().setAutoCommit(false);
    admin.run(change).connection().rollback();
    assertThat(ann.rows("SELECT * FROM path")).hasSize(3);
    admin.run(change).connection().commit();
    ann.refuses("SELECT * FROM path", DENIED);
    assertThat(admin.rows("SELECT * FROM path")).containsExactly("42|43");
  }

  @Test
  void aDefinerIsAUserAndNotAName() throws SQLException {
    admin.run(
        "CREATE USER bob PASSWORD 'p'",
        "GRANT ALL ON SCHEMA hornbridge TO bob",
        "GRANT SELECT ON secret TO bob");
    try (TestDatabase bob = new TestDatabase(admin.url() + ";USER=bob;PASSWORD=p")) {
      bob.run("CREATE RULES mine AS $$ shown(A) :- secret(A, _). $$");
    }
    admin.run("GRANT SELECT ON shown TO ann", "ALTER USER bob RENAME TO rob");
    assertThat(ann.rows("SELECT * FROM shown WHERE a > 0")).containsExactly("42");
    admin.run(
        "DROP USER rob; CREATE USER rob PASSWORD 'q' ADMIN; CREATE USER bob PASSWORD 'q' ADMIN");
    ann.refuses("SELECT * FROM shown WHERE a > 0", DENIED);
  }

  @Test
  void aGrantDoesNotPassToAnotherSetThatTookTheViewThroughAServer(@TempDir Path folder)
      throws SQLException {
    String url = "h2:" + folder.resolve("db");
    new TestDatabase("jdbc:datalog:" + url)
        .run(
            "CREATE RULES g AS $$ p(1). $$",
            "CREATE TABLE secret AS SELECT 42 AS a",
            "CREATE USER ann PASSWORD 'p'",
            "GRANT SELECT ON p TO ann")
        .close();
    new TestDatabase("jdbc:" + url)
        .run(
            "UPDATE hornbridge.stored_rules SET name = 'OTHER'",
            "UPDATE hornbridge.stored_views SET set_name = 'OTHER'")
        .close();
    try (TestDatabase owner = new TestDatabase("jdbc:datalog:" + url);
        TestDatabase reader = new TestDatabase(owner.url() + ";USER=ann;PASSWORD=p")) {
      owner.run("CREATE OR REPLACE RULES other AS $$ p(A) :- secret(A). $$");
      reader.refuses("SELECT * FROM p", DENIED);
    }
  }
}
