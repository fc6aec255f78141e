package org.hornbridge.contract;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.hornbridge.driver.TestDatabase;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The ways to commit that H2 has, embedded or on a server. */
abstract class H2InvariantContract extends InvariantContract {
  private static final AtomicInteger COUNT = new AtomicInteger();

  @TempDir Path folder;

  /** What comes between {@code jdbc:h2:} and the database's name. */
  abstract String location();

  @Override
  String create() {
    return "jdbc:h2:" + location() + "mem:invariants" + COUNT.incrementAndGet();
  }

  @Override
  String createUser(String name) throws SQLException {
    database.run("CREATE USER " + name + " PASSWORD 'p'");
    return ";USER=" + name + ";PASSWORD=p";
  }

  @Override
  String writingQuery(int id, int balance) {
    return "SELECT id FROM FINAL TABLE (INSERT INTO acct VALUES (" + id + ", " + balance + "))";
  }

  @Override
  List<String> oddStatements(int id, int balance) {
    String insert = "INSERT INTO acct VALUES (" + id + ", " + balance + ")";
    String query = writingQuery(id, balance);
    return List.of(
        "SET @id = (" + query + ")",
        "SET MAX_MEMORY_ROWS (" + query + ")",
        "CALL (" + query + ")",
        "{call (" + query + ")}",
        "EXPLAIN ANALYZE " + insert,
        "MERGE INTO acct KEY (id) VALUES (" + id + ", " + balance + ")",
        "EXECUTE IMMEDIATE 'INSERT INTO ' || 'acct VALUES (" + id + ", " + balance + ")'",
        "EXECUTE IMMEDIATE 'SET @id = ' || (" + query + ")",
        "CREATE LOCAL TEMPORARY TABLE moved AS " + query,
        "CREATE TABLE moved AS " + query,
        "ALTER TABLE acct ADD CHECK ((" + query + ") > 0)",
        "CREATE CONSTANT k VALUE (" + query + ")",
        "RUNSCRIPT FROM '" + script(insert + "; COMMIT;") + "'",
        "RUNSCRIPT FROM '" + script(insert + "; CREATE TABLE IF NOT EXISTS other (a INT);") + "'",
        "RUNSCRIPT FROM '" + script("SET AUTOCOMMIT TRUE; " + insert) + "'");
  }

  @Override
  String lockTimeout(int millis) {
    return "SET LOCK_TIMEOUT " + millis;
  }

  private Path script(String text) {
    try {
      return Files.writeString(folder.resolve(Integer.toHexString(text.hashCode()) + ".sql"), text);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "SET TRANSACTION ISOLATION LEVEL SERIALIZABLE",
        "SET SESSION CHARACTERISTICS AS TRANSACTION ISOLATION LEVEL READ COMMITTED",
        "SET MODE MySQL",
        "SET AUTOCOMMIT ON",
        "/* /* */ SELECT */ COMMIT",
        "EXECUTE IMMEDIATE 'COM' || 'MIT'",
        "ANALYZE",
        "SCRIPT",
        "COMMENT ON TABLE other IS 'a'",
        "SHUTDOWN"
      })
  void whateverCommitsEarlierWritesChecksThem(String text) throws SQLException {
    storeRules();
    database.run("SET AUTOCOMMIT OFF", OVERDRAW).refuses(text, "23513");
    assertNothingIsBroken();
  }

  /** Plain H2 says whether each statement commits. */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "SET @a = 1",
        "SET SCHEMA public",
        "SET SCHEMA_SEARCH_PATH public",
        "SET TIME ZONE LOCAL",
        "SET QUERY_TIMEOUT 0",
        "SET LOCK_TIMEOUT 900",
        "SET THROTTLE 0",
        "SET NON_KEYWORDS KEY",
        "SET LAZY_QUERY_EXECUTION 0",
        "SET VARIABLE_BINARY 0",
        "SET TRUNCATE_LARGE_LENGTH 0",
        "SET TRACE_LEVEL_FILE 0",
        "SET WRITE_DELAY 0",
        "SET RETENTION_TIME 9",
        "SET CACHE_SIZE 900",
        "SET MAX_MEMORY_ROWS 900",
        "CHECKPOINT",
        "HELP SET",
        "SHOW TABLES",
        "CREATE SEQUENCE s",
        "CREATE LOCAL TEMPORARY TABLE t (a INT) TRANSACTIONAL",
        "CREATE LOCAL TEMPORARY TABLE t TRANSACTIONAL AS SELECT 1 AS a",
        "CREATE LOCAL TEMPORARY TABLE t AS SELECT 1 AS transactional",
        "CREATE TABLE transactional (a INT)",
        "ALTER TABLE other SET REFERENTIAL_INTEGRITY TRUE"
      })
  void theGuardCommitsJustWhenH2Would(String text) throws SQLException {
    storeRules();
    try (TestDatabase peer = new TestDatabase("jdbc:h2:mem:").run("CREATE TABLE other (a INT)")) {
      for (TestDatabase each : List.of(peer, database)) {
        each.run(
            "BEGIN",
            "INSERT INTO other VALUES (1)",
            text,
            "INSERT INTO other VALUES (2)",
            "ROLLBACK");
      }
      assertThat(database.rows("SELECT * FROM other")).isEqualTo(peer.rows("SELECT * FROM other"));
    }
  }

  @Test
  void aScriptRunsIfItKeepsTheInvariants() throws SQLException {
    storeRules();
    Path file =
        script(
            "\uFEFFINSERT INTO child VALUES (2); INSERT INTO parent VALUES (2); -- ;\nTRUNCATE TABLE other; CREATE INDEX ON acct (bal)");
    try (PreparedStatement run =
        database.connection().prepareStatement("RUNSCRIPT FROM ? CHARSET 'UTF-8'")) {
      run.setString(1, file.toString());
      assertThat(run.executeUpdate()).isEqualTo(4);
    }
    assertThat(plain("").rows("SELECT * FROM child")).containsExactly("1", "2");
    Path packed = folder.resolve("other.gz");
    database.run(
        "INSERT INTO other VALUES (4)",
            "SCRIPT NOPASSWORDS NOSETTINGS TO '" + packed + "' COMPRESSION GZIP TABLE other",
        "DROP TABLE other", "RUNSCRIPT FROM '" + packed + "' COMPRESSION GZIP");
    assertThat(database.rows("SELECT * FROM other")).containsExactly("4");
    database.refuses("RUNSCRIPT FROM '" + script("TRUNCATE TABLE parent") + "'", "42000", "orphan");
    database.refuses("RUNSCRIPT FROM 'a' CIPHER AES PASSWORD 'b'", "42000", "CIPHER");
  }

  @Test
  void aTableIsKnownHoweverItsNameIsSpelt() throws SQLException {
    storeRules();
    database.run(
        "CREATE SYNONYM elder FOR parent",
        "CREATE SCHEMA far",
        "CREATE TABLE far.parent (id INT)",
        "PREPARE p AS TRUNCATE TABLE parent");
    for (String text :
        List.of(
            "TRUNCATE TABLE elder",
            "TRUNCATE TABLE U&\"P\\0041RENT\"",
            "TRUNCATE /* /* */ TABLE other */ TABLE public . \"PARENT\"",
            "EXECUTE IMMEDIATE 'TRUNCATE TABLE par' || 'ent'",
            "EXECUTE p")) {
      database.refuses(text, "42000");
    }
    database.run(
        "TRUNCATE TABLE far.parent",
        "SET SCHEMA far",
        "TRUNCATE TABLE parent",
        "DROP TABLE parent",
        "SET SCHEMA_SEARCH_PATH public");
    database.refuses("TRUNCATE TABLE parent", "42000");
    assertNothingIsBroken();
  }

  @Test
  void aWriteCannotHideInAViewOrInPreparing() throws SQLException {
    database.run("CREATE VIEW writes AS " + writingQuery(9, -1));
    storeRules();
    for (String text :
        List.of(
            "SELECT * FROM writes",
            "?- writes(Id).",
            "CREATE TABLE moved AS SELECT * FROM writes")) {
      database.refuses(text, "23513");
    }
    String reads = "SELECT * FROM CSVREAD('nowhere' || (" + writingQuery(9, -1) + "))";
    database.error(reads);
    database.error("?- sql($$" + reads + "$$, A).");
    assertThat(state(() -> database.connection().prepareStatement(reads))).isNotEqualTo("none");
    database.run("SET LAZY_QUERY_EXECUTION TRUE");
    assertThat(
            state(
                () ->
                    database.rows(
                        "SELECT x FROM SYSTEM_RANGE(1, 500) UNION ALL " + writingQuery(9, -1))))
        .isEqualTo("23513");
    assertNothingIsBroken();
  }

  @Test
  void aPreparedCommitIsRefusedOnlyForGuardedTables() throws SQLException {
    storeRules();
    database
        .run("SET AUTOCOMMIT OFF", "INSERT INTO acct VALUES (2, 2)")
        .refuses("PREPARE COMMIT t", "42000", "solvent");
    database.run("INSERT INTO other VALUES (1)", "PREPARE COMMIT t", "COMMIT TRANSACTION t");
    assertThat(plain("").rows("SELECT * FROM other")).containsExactly("1");
  }

  @Test
  void invariantsHoldWithoutLocks() throws SQLException {
    storeRules();
    database.run("SET LOCK_MODE 0").refuses(OVERDRAW, "23513");
  }

  @Test
  void rulesCanBeStoredWithAutocommitOffInTheUrl() throws SQLException {
    TestDatabase manual = open(";AUTOCOMMIT=OFF");
    manual
        .run("CREATE RULES money AS $$ invariant solvent :- acct(I, B), B < 0. $$")
        .connection()
        .commit();
    database.refuses(OVERDRAW, "23513");
  }

  @Test
  void aChangedPasswordStopsWorkingAtOnce() throws SQLException {
    String login = createUser("ann");
    open(login);
    open(login).close();
    plain("").run("ALTER USER ann SET PASSWORD 'new'");
    assertThat(state(() -> open(login))).isEqualTo("28000");
    open(";USER=ann;PASSWORD=new").close();
  }

  @Test
  void aGuardedColumnCanBeWidenedButNotConverted() throws SQLException {
    database.run("CREATE TABLE item (price NUMERIC(5, 2), note VARCHAR(4)) AS VALUES (0.4, 'a')");
    database.run("CREATE RULES priced AS $$ invariant free :- item(price: 0). $$");
    storeRules();
    database.run(
        "ALTER TABLE acct ALTER COLUMN bal BIGINT",
        "ALTER TABLE item ALTER note VARCHAR(100) NOT NULL",
        "ALTER TABLE item ALTER COLUMN price SET DATA TYPE NUMERIC(9, 2);");
    database.refuses("ALTER TABLE item ALTER COLUMN price NUMERIC(9, 0)", "42000", "free");
    database.refuses("ALTER TABLE item ALTER COLUMN price INT", "42000", "free");
    database.refuses("ALTER TABLE acct ALTER COLUMN bal SET DATA TYPE BIGINT USING -bal", "42000");
    assertThat(database.rows("TABLE item")).containsExactly("0.40|a");
  }
}
