package org.hornbridge.contract;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.Lists;
import com.google.common.collect.Multiset;
import com.google.common.util.concurrent.Uninterruptibles;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;
import org.assertj.core.api.ThrowableAssert;
import org.hornbridge.api.DatalogConnection;
import org.hornbridge.api.RuleFunction;
import org.hornbridge.driver.TestDatabase;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * No commit through the driver breaks an invariant, on any backend that can store one. A plain
 * connection, which knows nothing of rules, says what was committed.
 */
abstract class InvariantContract {
  static final String OVERDRAW = "INSERT INTO acct VALUES (9, -1)";

  private String plainUrl;

  TestDatabase database;
  private final List<TestDatabase> opened = new ArrayList<>();

  /** Makes a new, empty database, and gives the backend's own URL for it. */
  abstract String create() throws SQLException;

  /** Makes a user without rights, and gives what a URL needs to log in as them. */
  abstract String createUser(String name) throws SQLException;

  /** A query that inserts a row of acct, and gives its id. */
  abstract String writingQuery(int id, int balance);

  /** Statements of the backend's own that write a row or commit in a way that is easy to miss. */
  abstract List<String> oddStatements(int id, int balance);

  /** Has a session wait no longer than this for a lock. */
  abstract String lockTimeout(int millis);

  @BeforeEach
  void createTables() throws SQLException {
    plainUrl = create();
    database =
        open("")
            .run(
                "CREATE TABLE acct (id INT PRIMARY KEY, bal INT)",
                "CREATE TABLE parent (id INT)",
                "CREATE TABLE child (p INT)",
                "CREATE TABLE other (a INT)",
                "INSERT INTO acct VALUES (1, 10)",
                "INSERT INTO parent VALUES (1)",
                "INSERT INTO child VALUES (1)");
  }

  @AfterEach
  void closeAll() throws SQLException {
    for (TestDatabase each : Lists.reverse(opened)) {
      each.close();
    }
  }

  TestDatabase open(String settings) throws SQLException {
    return track(new TestDatabase(plainUrl.replace("jdbc:", "jdbc:datalog:") + settings));
  }

  TestDatabase plain(String settings) throws SQLException {
    return track(new TestDatabase(plainUrl + settings));
  }

  private TestDatabase track(TestDatabase connection) {
    opened.add(connection);
    return connection;
  }

  TestDatabase begin(int isolation) throws SQLException {
    TestDatabase session = open("");
    session.connection().setTransactionIsolation(isolation);
    session.connection().setAutoCommit(false);
    return session;
  }

  void storeRules() throws SQLException {
    database.run(
        "CREATE RULES money AS $$ rich(I) :- acct(I, B), B > 5. invariant solvent :- acct(I, B), B < 0. $$",
        "CREATE RULES family AS $$ invariant orphan :- child(P), not parent(P). $$");
  }

  static String state(ThrowableAssert.ThrowingCallable call) {
    SQLException error = catchThrowableOfType(SQLException.class, call);
    return error == null ? "none" : error.getSQLState();
  }

  static List<String> violations(TestDatabase plain) throws SQLException {
    return plain.rows(
        "SELECT 'overdrawn', id FROM acct WHERE bal < 0 UNION ALL"
            + " SELECT 'orphan', p FROM child WHERE NOT EXISTS (SELECT * FROM parent WHERE id = p)");
  }

  void assertNothingIsBroken() throws SQLException {
    assertThat(violations(plain(""))).isEmpty();
  }

  @Test
  void everyWayToWriteIsChecked() throws SQLException {
    storeRules();
    List<String> texts = new ArrayList<>(oddStatements(9, -1));
    texts.add("/* a /* b */ c */ " + OVERDRAW);
    texts.add("/* a /* b */ ' */ SELECT 1; " + OVERDRAW + "; COMMIT; -- '");
    texts.add("BEGIN; " + OVERDRAW + "; COMMIT");
    texts.add("INSERT INTO acct SELECT 9, -i FROM rich");
    texts.add(writingQuery(9, -1));
    texts.add("?- sql($$" + writingQuery(9, -1) + "$$, Id).");
    texts.add("SELECT * FROM TABLE(DATALOG('?- sql($$" + writingQuery(9, -1) + "$$, Id).'))");
    texts.add("+acct(9, -1).");
    for (String text : texts) {
      assertThat(state(() -> database.run(text))).as(text).isEqualTo("23513");
    }
    assertNothingIsBroken();
  }

  @Test
  void theSameWaysWorkWhenNothingIsBroken() throws SQLException {
    storeRules();
    assertThat(database.rows("?- sql($$" + writingQuery(2, 1) + "$$, Id).")).containsExactly("2");
    database.run(
        "/* a /* b */ c */ INSERT INTO acct VALUES (3, 1)",
        "CREATE TABLE copy AS SELECT * FROM rich");
    assertThat(plain("").rows("SELECT id FROM acct")).containsExactly("1", "2", "3");
    assertThat(plain("").rows("SELECT * FROM copy")).containsExactly("1");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aWriteInsideAProgramObeysReadOnly(boolean autoCommit) throws SQLException {
    TestDatabase reader = open("");
    reader.connection().setReadOnly(true);
    reader.connection().setAutoCommit(autoCommit);
    assertThat(reader.connection().isReadOnly()).isTrue();
    reader.refuses("?- sql($$" + writingQuery(2, 1) + "$$, Id).", "25006");
    reader.connection().setAutoCommit(true);
    reader.refuses(
        "SELECT COUNT(*) FROM TABLE(DATALOG('?- sql($$" + writingQuery(2, 1) + "$$, Id).'))",
        "25006");
    assertThat(reader.rows("?- acct(Id, _).")).containsExactly("1");
    reader.connection().setReadOnly(false);
    assertThat(reader.connection().isReadOnly()).isFalse();
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 4, 8})
  void aTransactionOlderThanTheInvariantCannotBreakIt(int isolation) throws SQLException {
    TestDatabase beforeAny = begin(isolation);
    beforeAny.rows("SELECT * FROM acct");
    database.run("CREATE RULES money AS $$ invariant solvent :- acct(I, B), B < 0. $$");
    beforeAny.run(OVERDRAW);
    assertThat(state(beforeAny.connection()::commit)).isIn("23513", "40001", "42000");

    TestDatabase beforeThis = begin(isolation);
    beforeThis.run("INSERT INTO child VALUES (7)");
    database.run("CREATE RULES family AS $$ invariant orphan :- child(P), not parent(P). $$");
    assertThat(state(beforeThis.connection()::commit)).isIn("23513", "40001", "42000");
    assertNothingIsBroken();
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 4, 8})
  void aNewInvariantIsCheckedAgainstWhatOthersHaveCommitted(int isolation) throws SQLException {
    database.run("CREATE RULES first AS $$ invariant huge :- other(A), A > 99. $$");
    TestDatabase author = begin(isolation);
    author.rows("SELECT * FROM acct");
    database.run(OVERDRAW);
    String create = "CREATE RULES money AS $$ invariant solvent :- acct(I, B), B < 0. $$";
    assertThat(state(() -> author.run(create).connection().commit())).isIn("23513", "42000");
    author.connection().rollback();
    author.connection().setAutoCommit(true);
    author.refuses(create, "23513");
    database.run("DELETE FROM acct WHERE bal < 0");
    author.run(create).refuses(OVERDRAW, "23513");
    assertThat(author.connection().getTransactionIsolation()).isEqualTo(isolation);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 4, 8})
  void aCheckRestsNeitherOnUncommittedRowsNorOnOldOnes(int isolation) throws SQLException {
    storeRules();
    database.run("INSERT INTO parent VALUES (3)");
    TestDatabase other =
        begin(Connection.TRANSACTION_READ_COMMITTED).run("INSERT INTO parent VALUES (2)");
    TestDatabase writer = begin(isolation).run("INSERT INTO child VALUES (2)");
    assertThat(state(writer.connection()::commit)).isIn("23513", "42000");
    other.connection().rollback();

    writer.rows("SELECT * FROM parent, child");
    database.run("DELETE FROM parent WHERE id = 3");
    writer.run("INSERT INTO child VALUES (3)");
    assertThat(state(writer.connection()::commit)).isIn("23513", "40001", "42000");
    assertNothingIsBroken();
  }

  @Test
  void otherTablesAreNotHeldToInvariants() throws SQLException {
    storeRules();
    TestDatabase clerk = open(createUser("clerk"));
    database.run("GRANT SELECT, INSERT ON other TO clerk", "GRANT SELECT, INSERT ON acct TO clerk");
    clerk.run("INSERT INTO other VALUES (1)", "INSERT INTO acct VALUES (2, 2)");
    plain("").run(OVERDRAW);
    database.run(
        "INSERT INTO other VALUES (2)",
        "TRUNCATE TABLE other",
        "ALTER TABLE other ALTER COLUMN a SET DATA TYPE BIGINT",
        "DROP TABLE other",
        "CREATE TABLE other AS SELECT * FROM acct",
        "CREATE INDEX ON other (id)",
        "INSERT INTO parent VALUES (5)");
    database.refuses("INSERT INTO acct VALUES (3, 3)", "23513");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "TRUNCATE TABLE parent",
        "DROP TABLE parent",
        "DROP TABLE IF EXISTS other, public.parent CASCADE",
        "ALTER TABLE parent RENAME TO former",
        "DROP TABLE acct; CREATE TABLE acct AS SELECT 9 AS id, -1 AS bal",
        "DROP TABLE acct; CREATE VIEW acct AS SELECT 9 AS id, -1 AS bal",
        "CREATE TABLE next AS SELECT 9 AS id, -1 AS bal; DROP TABLE acct; ALTER TABLE next RENAME TO acct",
        "ALTER TABLE acct ALTER COLUMN bal SET DATA TYPE BIGINT USING -bal",
        "ALTER TABLE acct ADD COLUMN debt INT DEFAULT -1; ALTER TABLE acct DROP COLUMN bal",
        "?[id] <- [[5]] :replace parent {id: Int}",
        "::remove parent"
      })
  void ddlCannotBreakAnInvariant(String text) throws SQLException {
    storeRules();
    assertThat(state(() -> database.run(text))).isIn("23513", "42000");
    assertThat(plain("").rows("SELECT * FROM parent")).containsExactly("1");
    database.run("CREATE TABLE IF NOT EXISTS acct (id INT, bal INT)");
    assertNothingIsBroken();
  }

  @Test
  void aGuardedTableCanBeDroppedAndMadeAgain() throws SQLException {
    storeRules();
    database.run(
        "DROP TABLE child",
        "DROP TABLE parent",
        "INSERT INTO other VALUES (1)",
        "CREATE TABLE child (p INT)");
    database.refuses("INSERT INTO child VALUES (1)", "23513", "orphan");
    database.run(
        "?[id] <- [[5]] :replace parent {id: Int}",
        "INSERT INTO child VALUES (5)",
        "CREATE INDEX ON child (p)",
        "ALTER TABLE acct ADD COLUMN note VARCHAR");
    database.refuses("INSERT INTO acct VALUES (2, 2, 'a')", "42802");
    database.run(
        "CREATE OR REPLACE RULES money AS $$ invariant solvent :- acct(bal: B), B < 0. $$",
        "ALTER TABLE acct DROP COLUMN note");
    database.refuses(OVERDRAW, "23513");
  }

  @Test
  void tablesAreGuardedThroughViewsQueriesAndOtherRuleSets() throws SQLException {
    database.run(
        "CREATE VIEW inner_view AS SELECT id FROM acct WHERE bal < 0",
        "CREATE VIEW outer_view AS SELECT 1 AS one WHERE EXISTS (SELECT * FROM inner_view)",
        "CREATE RULES kin AS $$ known(P) :- parent(P). $$",
        "CREATE RULES a AS $$ invariant solvent :- outer_view(_). invariant orphan :- child(P), not known(P). $$");
    database.refuses(OVERDRAW, "23513", "solvent");
    database.refuses("DELETE FROM parent", "23513", "orphan");
    database.refuses("CREATE OR REPLACE RULES kin AS $$ known(P) :- other(P). $$", "23513");
    assertThat(
            state(() -> database.run("CREATE OR REPLACE VIEW inner_view AS SELECT id FROM acct")))
        .isIn("23513", "42000");
    database.run(
        "TRUNCATE TABLE other",
        "CREATE RULES b AS 'invariant small :- sql($$SELECT a FROM other$$, A), A > 9.'");
    database.refuses("INSERT INTO other VALUES (10)", "23513", "small");
    database.run("CREATE TABLE more (a INT)", "TRUNCATE TABLE more");
  }

  @Test
  void aReaderCannotHoldUpOrBreakCommits() throws SQLException {
    storeRules();
    TestDatabase reader = open(createUser("reader"));
    database.run("GRANT SELECT ON acct TO reader", lockTimeout(300));
    int id = 2;
    for (boolean autoCommit : List.of(true, false)) {
      reader.connection().setAutoCommit(autoCommit);
      for (String text :
          List.of(
              "UPDATE hornbridge.commits SET turn = 9223372036854775807",
              "SELECT * FROM hornbridge.commits FOR UPDATE",
              "LOCK TABLE hornbridge.commits",
              "DELETE FROM hornbridge.commits",
              "SELECT pg_advisory_xact_lock(1215263342, 0)")) {
        state(() -> reader.run(text));
        database.run("INSERT INTO acct VALUES (" + id++ + ", 1)", "INSERT INTO other VALUES (1)");
        if (!autoCommit) {
          reader.connection().rollback();
        }
      }
    }
    database.refuses("UPDATE acct SET bal = -1", "23513");
  }

  @Test
  void aWaitForTheTurnObeysTimeoutsAndCancel() throws Exception {
    CountDownLatch checking = new CountDownLatch(1);
    CountDownLatch proceed = new CountDownLatch(1);
    RuleFunction slow =
        RuleFunction.of(
            "slow",
            Long.class,
            Boolean.class,
            a -> {
              if (a == 1) {
                checking.countDown();
                Uninterruptibles.awaitUninterruptibly(proceed);
              }
              return false;
            });
    database.connection().unwrap(DatalogConnection.class).register(slow);
    storeRules();
    database.run("CREATE RULES lazy AS $$ invariant never :- other(A), slow(A). $$");
    FutureTask<TestDatabase> holder =
        new FutureTask<>(() -> database.run("INSERT INTO other VALUES (1)"));
    new Thread(holder).start();
    try {
      checking.await();
      String insert = "INSERT INTO acct VALUES (2, 2)";
      open(";timeout=200ms").run(lockTimeout(600_000)).refuses(insert, "57014");
      assertThat(open("").run(lockTimeout(200)).error(insert).getSQLState()).isIn("HYT00", "55P03");
      Connection patient = open("").run(lockTimeout(600_000)).connection();
      try (Statement statement = patient.createStatement()) {
        statement.setQueryTimeout(1);
        assertThat(state(() -> statement.execute(insert))).isEqualTo("57014");
      }
      try (PreparedStatement statement = patient.prepareStatement(insert)) {
        FutureTask<String> waiter = new FutureTask<>(() -> state(statement::execute));
        new Thread(waiter).start();
        while (!waiter.isDone()) {
          Thread.sleep(100);
          statement.cancel();
        }
        assertThat(waiter.get()).isEqualTo("57014");
      }
    } finally {
      proceed.countDown();
      holder.get();
    }
    assertThat(plain("").rows("SELECT id FROM acct")).containsExactly("1");
  }

  @Test
  void writesThatRaceWithTheFirstInvariantDoNotSlipPast() throws Exception {
    AtomicBoolean stop = new AtomicBoolean();
    TestDatabase writer = open("");
    FutureTask<Boolean> writes =
        new FutureTask<>(
            () -> {
              while (!stop.get() && state(() -> writer.run(OVERDRAW)).equals("none")) {
                writer.run("DELETE FROM acct WHERE id = 9");
                Thread.sleep(2);
              }
              return true;
            });
    new Thread(writes).start();
    TestDatabase witness = plain("");
    try {
      String create = "CREATE RULES money AS $$ invariant solvent :- acct(I, B), B < 0. $$";
      for (String state = ""; !state.equals("none"); state = state(() -> database.run(create))) {
        assertThat(state).isIn("", "23513");
      }
      for (int i = 0; i < 200; i++) {
        assertThat(violations(witness)).isEmpty();
      }
    } finally {
      stop.set(true);
      writes.get();
    }
  }

  /** The seed is in the message. {@code -Dinvariants.steps} makes it run longer. */
  @ParameterizedTest
  @ValueSource(ints = {1, 2, 4, 8})
  void noRandomSequenceOfCallsBreaksAnInvariant(int isolation) throws Exception {
    long seed = Long.getLong("invariants.seed", 15) * 10 + isolation;
    storeRules();
    TestDatabase witness = plain("").run(lockTimeout(10));
    List<RandomCalls> players = new ArrayList<>();
    Random random = new Random(seed);
    for (int i = 0; i < 2; i++) {
      TestDatabase player = open("").run(lockTimeout(10));
      player.connection().setTransactionIsolation(isolation);
      players.add(new RandomCalls(player.connection(), random, this));
    }
    Deque<String> history = new ArrayDeque<>();
    Multiset<String> outcomes = HashMultiset.create();
    Set<List<String>> states = new HashSet<>();
    for (int step = Integer.getInteger("invariants.steps", 400); step > 0; step--) {
      int who = random.nextInt(2);
      RandomCalls.Call call = players.get(who).next();
      String outcome = play(call, players.get(1 - who));
      outcomes.add(String.valueOf(outcome));
      history.add(who + ": " + call.text() + " -> " + outcome);
      if (history.size() > 25) {
        history.remove();
      }
      assertThat(outcome)
          .as("seed %s, after %s", seed, String.join("\n", history))
          .isNotNull()
          .isNotEqualTo("XX000");
      // On PostgreSQL a TRUNCATE keeps readers out until its transaction ends.
      if (state(() -> witness.rows("SELECT * FROM parent")).equals("none")) {
        assertThat(violations(witness))
            .as("seed %s, after %s", seed, String.join("\n", history))
            .isEmpty();
        states.add(
            witness.rows(
                "SELECT id, bal FROM acct UNION ALL SELECT id, NULL FROM parent UNION ALL SELECT NULL, p FROM child"));
      }
    }
    // Neither refusing everything nor never trying would pass.
    assertThat(outcomes.count("23513")).isGreaterThan(10);
    assertThat(states).hasSizeGreaterThan(15);
  }

  /** H2 ignores its lock timeout behind a transaction that has rolled back to a savepoint. */
  private static String play(RandomCalls.Call call, RandomCalls other) throws Exception {
    FutureTask<String> outcome = new FutureTask<>(() -> state(call.action()::run));
    new Thread(outcome).start();
    try {
      return outcome.get(500, TimeUnit.MILLISECONDS);
    } catch (TimeoutException e) {
      state(other::commit);
      return outcome.get();
    }
  }
}
