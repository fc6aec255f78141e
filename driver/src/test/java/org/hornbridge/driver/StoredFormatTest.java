package org.hornbridge.driver;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Opens files that releases have written. They must never be written again: a release that stores
 * something new adds a file. {@code stored/README.md} says what each holds.
 */
class StoredFormatTest {
  @TempDir Path folder;

  private TestDatabase open(String fixture) throws IOException, SQLException {
    return open(fixture, "");
  }

  private TestDatabase open(String fixture, String settings) throws IOException, SQLException {
    try (InputStream file =
        new GZIPInputStream(getClass().getResourceAsStream("/stored/" + fixture + ".mv.db.gz"))) {
      Files.copy(file, folder.resolve("db.mv.db"));
    }
    return new TestDatabase("jdbc:datalog:h2:" + folder.resolve("db") + settings);
  }

  @ParameterizedTest
  @ValueSource(strings = {"rules", "dialects", "views"})
  void readsAndChangesItsRuleSets(String fixture) throws Exception {
    try (TestDatabase database = open(fixture)) {
      assertThat(database.rows("SELECT * FROM path")).containsExactly("1|2", "1|3", "2|3");
      assertThat(database.rows("SELECT a, size FROM \"Other\".fan")).containsExactly("1|2", "2|1");
      assertThat(database.rows("?- sink(N).")).containsExactly("3");
      assertThat(database.rows("?- label(N, T, W).")).containsExactly("1|start|0.5");
      database.run("DROP RULES ends", "CREATE RULES short AS $$ invariant near :- path(1, 4). $$");
      database.refuses("+edge(3, 4).", "23513", "near");
    }
  }

  @Test
  void readsWhatEachDialectStored() throws Exception {
    try (TestDatabase database = open("dialects")) {
      database.refuses("INSERT INTO edge VALUES (5, 5)", "23513", "no_loop");
      assertThat(database.rows("SELECT * FROM doubled")).containsExactly("1|2", "2|4");
      assertThat(database.rows("SELECT * FROM senior")).containsExactly("ann");
      assertThat(database.rows("SELECT * FROM source")).containsExactly("1");
      assertThat(database.rows("SELECT subject, object FROM pup"))
          .containsExactly("urn:k:rex|urn:k:pip");
      assertThat(database.rows("#lang datalog\ndrinks(X)?")).containsExactly("ann");
      assertThat(
              database.rows(
                  "{\"select\": [\"?d\"], \"where\": {\"@id\": \"?d\", \"urn:k:age\": 3}}"))
          .containsExactly("urn:k:pip");
      assertThat(database.rows("?[k] := *box{k, any}, is_uuid(any) || any == [1, 'a', 2.5]"))
          .containsExactly("1", "2");
      database.run("?[k, any] <- [[3, null]] :put box {k => any}");
      assertThat(database.rows("?[k] := *box{k, size}, size == [3, 4]"))
          .containsExactly("1", "2", "3");
    }
  }

  @Test
  void guardsItsInvariantsHoweverAWriteIsSpelt() throws Exception {
    try (TestDatabase database = open("dialects")) {
      String loop = "INSERT INTO edge VALUES (5, 5)";
      database.refuses("/* /* */ SELECT */ " + loop, "23513", "no_loop");
      database.refuses("SET @n = (SELECT COUNT(*) FROM FINAL TABLE (" + loop + "))", "23513");
      database.refuses("?- sql($$SELECT 1 FROM FINAL TABLE (" + loop + ")$$, A).", "23513");
      database.connection().setAutoCommit(false);
      database.run(loop).refuses("SET TRANSACTION ISOLATION LEVEL SERIALIZABLE", "23513");
      assertThat(database.rows("SELECT * FROM edge")).containsExactly("1|2", "2|3");
    }
  }

  @Test
  void refusesANewerFormatAndLeavesItAlone() throws Exception {
    try (TestDatabase database = open("dialects")) {
      database.run("UPDATE hornbridge.format SET version = 3");
      for (String text :
          List.of(
              "?- path(A, B).",
              "DROP RULES graph",
              "CREATE RULES more AS $$ p(1). $$",
              "SELECT * FROM path")) {
        database.refuses(text, "55000", "format 3", "newer version");
      }
      assertThat(database.rows("SELECT COUNT(*) FROM hornbridge.stored_rules"))
          .containsExactly("8");
    }
  }

  @Test
  void givesAFileOfFormatOneItsViews() throws Exception {
    open("dialects").close();
    String url = "h2:" + folder.resolve("db");
    try (TestDatabase plain = new TestDatabase("jdbc:" + url)) {
      assertThat(plain.rows("SELECT version FROM hornbridge.format")).containsExactly("2");
      assertThat(
              plain.rows(
                  "SELECT table_schema, table_name FROM information_schema.views WHERE table_schema NOT IN ('HORNBRIDGE', 'INFORMATION_SCHEMA')"))
          .isEqualTo(plain.rows("SELECT schema_name, name FROM hornbridge.stored_views"))
          .contains("PUBLIC|PATH");
      plain.run("CREATE USER ann PASSWORD 'p'", "GRANT SELECT ON path TO ann");
    }
    try (TestDatabase ann = new TestDatabase("jdbc:datalog:" + url + ";USER=ann;PASSWORD=p")) {
      assertThat(ann.rows("SELECT * FROM path WHERE a = 2")).containsExactly("2|3");
    }
  }

  @Test
  void readsAReadOnlyFileOfFormatOneAsItIs() throws Exception {
    try (TestDatabase database = open("rules", ";ACCESS_MODE_DATA=r")) {
      assertThat(database.rows("SELECT COUNT(*) FROM path JOIN \"Other\".fan USING (a)"))
          .containsExactly("3");
      assertThat(database.rows("SELECT version FROM hornbridge.format")).containsExactly("1");
    }
  }

  @Test
  void keepsWhatWasBuiltOnItsViews() throws Exception {
    try (TestDatabase database = open("views");
        TestDatabase ann = new TestDatabase(database.url() + ";USER=ann;PASSWORD=p")) {
      assertThat(database.rows("SELECT * FROM far")).containsExactly("1|3");
      assertThat(ann.rows("SELECT * FROM route WHERE a = 2")).containsExactly("2|3");
      ann.refuses("SELECT * FROM edge", "90096");
    }
  }
}
