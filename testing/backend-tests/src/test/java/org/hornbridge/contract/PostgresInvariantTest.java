package org.hornbridge.contract;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.io.Resources;
import java.io.StringReader;
import java.io.StringWriter;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import org.hornbridge.driver.TestDatabase;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.postgresql.PGConnection;
import org.postgresql.copy.CopyManager;
import org.postgresql.core.BaseConnection;

/** The contract on PostgreSQL, and the ways to commit that only it has. */
@EnabledIfSystemProperty(named = "postgres.url", matches = ".+")
class PostgresInvariantTest extends InvariantContract {
  @Override
  String create() throws SQLException {
    String server = System.getProperty("postgres.url");
    try (TestDatabase admin = new TestDatabase(server)) {
      admin.run(
          "DROP DATABASE IF EXISTS hornbridge_invariants WITH (FORCE)",
          "CREATE DATABASE hornbridge_invariants");
    }
    return server.replaceFirst("/\\w*(?=\\?|$)", "/hornbridge_invariants")
        + (server.contains("?") ? "" : "?ssl=false");
  }

  @Override
  String createUser(String name) throws SQLException {
    database.run("DROP ROLE IF EXISTS " + name, "CREATE ROLE " + name + " LOGIN PASSWORD 'p'");
    return "&user=" + name + "&password=p";
  }

  @BeforeEach
  void createFunction() throws SQLException {
    database.run(
        "CREATE FUNCTION put(i int, b int) RETURNS int LANGUAGE sql AS 'INSERT INTO acct VALUES (i, b) RETURNING id'");
  }

  @Override
  String writingQuery(int id, int balance) {
    return "SELECT put(" + id + ", " + balance + ")";
  }

  @Override
  List<String> oddStatements(int id, int balance) {
    String insert = "INSERT INTO acct VALUES (" + id + ", " + balance + ")";
    return List.of(
        "CREATE TEMP TABLE moved ON COMMIT DROP AS WITH w AS ("
            + insert
            + " RETURNING id) SELECT * FROM w",
        "DO $$ BEGIN " + insert + "; END $$",
        "EXPLAIN ANALYZE " + insert,
        "DEALLOCATE ALL; PREPARE p AS " + insert + "; EXECUTE p",
        "ROLLBACK; " + insert,
        "BEGIN; " + insert + "; END",
        "START TRANSACTION; " + insert + "; /* /* */ */ COMMIT AND CHAIN",
        "COPY acct FROM PROGRAM 'echo " + id + "," + balance + "' (FORMAT csv)");
  }

  @Override
  String lockTimeout(int millis) {
    return "SET lock_timeout = " + millis;
  }

  @Test
  void copyFromTheClientIsChecked() throws Exception {
    storeRules();
    PGConnection unwrapped = database.connection().unwrap(PGConnection.class);
    for (CopyManager copy :
        List.of(unwrapped.getCopyAPI(), new CopyManager((BaseConnection) unwrapped))) {
      assertThat(state(() -> copy.copyIn("COPY acct FROM STDIN", new StringReader("9\t-1\n"))))
          .isEqualTo("23513");
      assertThat(
              state(
                  () ->
                      copy.copyOut(
                          "COPY (" + OVERDRAW + " RETURNING id) TO STDOUT", new StringWriter())))
          .isEqualTo("23513");
      assertThat(state(() -> copy.copyIn("COPY acct FROM STDIN", new StringReader("x\n"))))
          .isEqualTo("22P02");
      assertThat(copy.copyIn("COPY parent FROM STDIN", new StringReader("5\n"))).isEqualTo(1);
    }
    assertThat(plain("").rows("SELECT * FROM parent")).containsExactly("1", "5", "5");
    database.connection().setAutoCommit(false);
    unwrapped.getCopyAPI().copyIn("COPY acct FROM STDIN", new StringReader("9\t-1\n"));
    assertThat(state(((Connection) unwrapped)::commit)).isEqualTo("23513");
    assertNothingIsBroken();
  }

  @Test
  void whatRunsDuringTheCommitCannotBreakAnInvariant() throws SQLException {
    storeRules();
    database.run(
        "CREATE FUNCTION late() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN "
            + OVERDRAW
            + "; RETURN NULL; END $$",
        "CREATE CONSTRAINT TRIGGER late AFTER INSERT ON other INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION late()");
    database.refuses("INSERT INTO other VALUES (1)", "23513");
    database.refuses("DECLARE c CURSOR WITH HOLD FOR " + writingQuery(9, -1), "25006");
    assertNothingIsBroken();
  }

  @Test
  void aRoutineThatCommitsRunsUnlessItMayTouchAGuardedTable() throws SQLException {
    storeRules();
    database.run(
        "CREATE PROCEDURE batch() LANGUAGE plpgsql AS $$ BEGIN INSERT INTO other VALUES (1); COMMIT; END $$",
        "CREATE PROCEDURE sly() LANGUAGE plpgsql AS $$ BEGIN COMMIT; PERFORM put(9, -1); END $$",
        "CALL batch()",
        "VACUUM acct",
        "CREATE INDEX CONCURRENTLY ON acct (bal)");
    assertThat(plain("").rows("SELECT * FROM other")).containsExactly("1");
    database.refuses("CALL sly()", "42000", "solvent");
    database.refuses("DO $$ BEGIN COMMIT; EXECUTE 'DELETE FROM par' || 'ent'; END $$", "42000");
    database.run(
        "CREATE FUNCTION spread() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN DELETE FROM \"parent\"; RETURN NULL; END $$",
        "CREATE TRIGGER spread AFTER INSERT ON other EXECUTE FUNCTION spread()");
    database.refuses("CALL batch()", "42000", "orphan");
    assertNothingIsBroken();
  }

  @Test
  void aFunctionThatAnInvariantCallsCannotBeChangedToBreakIt() throws SQLException {
    String limit =
        "CREATE OR REPLACE FUNCTION cap() RETURNS int LANGUAGE sql STABLE AS 'SELECT %s'";
    database.run(
        limit.formatted(100),
        "CREATE VIEW caps AS SELECT cap() AS cap",
        "CREATE RULES c AS $$ invariant capped :- acct(_, B), caps(C), B > C. $$",
        limit.formatted(10));
    database.refuses(limit.formatted(9), "23513", "capped");
    assertThat(database.rows("TABLE caps")).containsExactly("10");
  }

  @Test
  void aTransactionCanStillChooseItsIsolation() throws SQLException {
    storeRules();
    database.connection().setAutoCommit(false);
    database.run("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ -- not FROM a view");
    assertThat(database.rows("SHOW transaction_isolation")).containsExactly("repeatable read");
    database.connection().rollback();
  }

  @Test
  void rowSecurityCannotHideAClash() throws SQLException {
    TestDatabase ivy = open(createUser("ivy"));
    database.run(
        "CREATE TABLE booking AS SELECT 'bob'::text AS guest, 1 AS slot",
        "ALTER TABLE booking ENABLE ROW LEVEL SECURITY",
        "CREATE POLICY own ON booking USING (guest = current_user)",
        "CREATE VIEW slots AS SELECT md5(guest) AS guest, slot FROM booking",
        "GRANT ALL ON booking, slots TO ivy",
        "CREATE RULES b AS $$ invariant one_guest :- booking(A, S), booking(B, S), A != B. $$");
    ivy.refuses("INSERT INTO booking VALUES ('ivy', 1)", "42501", "row-level security");
    database.run(
        "CREATE OR REPLACE RULES b AS $$ invariant one_guest :- slots(A, S), slots(B, S), A != B. $$");
    ivy.refuses("INSERT INTO booking VALUES ('ivy', 1)", "23513");
    ivy.run("INSERT INTO booking VALUES ('ivy', 2)");
    assertThat(ivy.rows("SELECT * FROM booking")).containsExactly("ivy|2");
  }

  @Test
  void partitionsAndRenamedSchemasAreGuarded() throws SQLException {
    database.run(
        "CREATE SCHEMA far",
        "CREATE SCHEMA next",
        "CREATE TABLE next.part AS SELECT -1 AS n",
        "CREATE TABLE far.part (n int) PARTITION BY RANGE (n)",
        "CREATE TABLE low PARTITION OF far.part FOR VALUES FROM (MINVALUE) TO (0)",
        "CREATE RULES p AS $$ invariant positive :- far.part(N), N < 0. $$");
    database.refuses("INSERT INTO low VALUES (-1)", "23513");
    database.refuses("ALTER TABLE far.part DETACH PARTITION low CONCURRENTLY", "42000");
    database
        .run("ALTER SCHEMA far RENAME TO former")
        .refuses("ALTER SCHEMA next RENAME TO far", "23513");
  }

  @Test
  void aRoleThatWritesOnlyThroughAFunctionIsChecked() throws SQLException {
    storeRules();
    TestDatabase caller = open(createUser("caller"));
    database.run("ALTER FUNCTION put SECURITY DEFINER", "GRANT SELECT ON acct TO caller");
    caller.run(writingQuery(2, 2)).refuses(writingQuery(9, -1), "23513");
  }

  @Test
  void aResultIsReadInPartsAfterItsCommit() throws SQLException {
    storeRules();
    try (Statement statement = database.connection().createStatement()) {
      statement.setFetchSize(10);
      assertThat(TestDatabase.rows(statement.executeQuery("SELECT generate_series(1, 100)")))
          .hasSize(100);
    }
  }

  @Test
  void aStoreOfFormat1IsGuardedAndIsUpgradedByItsOwner() throws Exception {
    String login = createUser("clerk");
    plain("")
        .run(
            Resources.toString(Resources.getResource("stored/postgres-1.sql"), UTF_8),
            "GRANT SELECT, INSERT ON acct TO clerk");
    open(login).run("INSERT INTO acct VALUES (2, 2)").refuses(OVERDRAW, "23513", "solvent");
    TestDatabase reader = plain(createUser("reader"));
    assertThat(reader.rows("SELECT turn FROM hornbridge.commits FOR UPDATE")).hasSize(1);

    assertThat(open("").rows("SELECT * FROM rich")).containsExactly("1");
    assertThat(reader.rows("SELECT turn FROM hornbridge.commits FOR UPDATE")).isEmpty();
    open(login).run("INSERT INTO acct VALUES (3, 3)").refuses(OVERDRAW, "23513", "solvent");
    // This is how the release that wrote the store takes its turn.
    assertThat(plain(login).rows("UPDATE hornbridge.commits SET turn = turn + 1 RETURNING 1"))
        .hasSize(1);
  }
}
