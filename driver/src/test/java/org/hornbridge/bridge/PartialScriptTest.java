package org.hornbridge.bridge;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import org.hornbridge.driver.TestDatabase;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Rule sets in scripts that lack the rows of the store, and in schemas that look empty. */
class PartialScriptTest {
  private static final String SETS = "SELECT name FROM hornbridge.rule_sets";

  @TempDir Path folder;

  private String script(String form) throws SQLException {
    String file = "'" + folder.resolve("dump.sql") + "'";
    try (TestDatabase source = TestDatabase.open("")) {
      source.run(
          "CREATE TABLE t (a INT)",
          "CREATE RULES e AS $$ early(1). $$",
          "CREATE RULES g AS $$ p(A) :- t(A). q('it''s é'). invariant pos :- t(A), A < 0. $$",
          "CREATE OR REPLACE RULES e AS $$ early(A) :- p(A). $$",
          "CREATE VIEW v AS SELECT * FROM p",
          "CREATE USER ann PASSWORD 'p'",
          "GRANT SELECT ON p TO ann",
          form.formatted(file));
    }
    return "RUNSCRIPT FROM " + file;
  }

  private static void assertRestored(TestDatabase copy) throws SQLException {
    copy.run("INSERT INTO t VALUES (7)").refuses("INSERT INTO t VALUES (-1)", "23513", "pos");
    assertThat(copy.rows("SELECT * FROM v, early, q")).containsExactly("7|7|it's é");
    try (TestDatabase ann = new TestDatabase(copy.url() + ";USER=ann;PASSWORD=p")) {
      assertThat(ann.rows("SELECT * FROM p")).containsExactly("7");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"SCRIPT NODATA TO %s", "SCRIPT TO %s SCHEMA public"})
  void runscriptRestoresTheSets(String form) throws SQLException {
    try (TestDatabase copy = TestDatabase.open("").run(script(form))) {
      assertRestored(copy);
    }
  }

  @Test
  void aScriptOfASchemaReplacesItsSetsAndKeepsOthers() throws SQLException {
    String restore = script("SCRIPT DROP TO %s SCHEMA public");
    try (TestDatabase copy = TestDatabase.open("")) {
      assertRestored(copy.run("CREATE RULES own AS $$ own(1). $$", restore, restore));
      assertThat(copy.rows(SETS)).containsExactly("E", "G", "OWN");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"SCRIPT NODATA TO %s", "SCRIPT TO %s SCHEMA public"})
  void whatPlainH2HasRestoredGetsItsSetsOnOpening(String form) throws SQLException {
    String url = "h2:" + folder.resolve("db");
    new TestDatabase("jdbc:" + url).run(script(form)).close();
    try (TestDatabase copy = new TestDatabase("jdbc:datalog:" + url)) {
      assertRestored(copy);
    }
  }

  @Test
  void aViewWhoseSetIsMissingSaysSo() throws Exception {
    script("SCRIPT TO %s SCHEMA public");
    try (TestDatabase copy =
        TestDatabase.open("").run(Files.readString(folder.resolve("dump.sql")))) {
      copy.refuses("SELECT * FROM v", "55000", "not stored", "RUNSCRIPT");
    }
  }

  @Test
  void aSetWithoutViewsIsNotLostSilently() throws SQLException {
    try (TestDatabase database =
        TestDatabase.open("")
            .run(
                "CREATE TABLE t (a INT)",
                "CREATE SCHEMA s",
                "CREATE RULES s.i AS $$ invariant pos :- public.t(A), A < 0. $$")) {
      for (String drop :
          List.of(
              "DROP SCHEMA s RESTRICT",
              "DROP SCHEMA IF EXISTS s",
              "EXECUTE IMMEDIATE 'DROP SCHEMA s'")) {
        database.refuses(drop, "90107", "rule set I");
      }
      database.refuses("SCRIPT NODATA", "42000", "rule set i", "no view");
      database.refuses("SCRIPT SCHEMA public, s", "42000", "rule set i");
      database.run(
          "SCRIPT", "SCRIPT SCHEMA public", "SCRIPT SCHEMA s, hornbridge", "SCRIPT NODATA TABLE t");
      assertThat(database.run("DROP SCHEMA s CASCADE").rows(SETS)).isEmpty();
    }
  }
}
