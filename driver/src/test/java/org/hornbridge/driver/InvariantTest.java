package org.hornbridge.driver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.FutureTask;
import org.assertj.core.api.ThrowableAssert;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** No way to commit through the driver gets past a stored invariant. */
class InvariantTest {
  private static final String SECOND = "INSERT INTO booking VALUES ('Bo', 9)";
  private TestDatabase database;
  private Connection connection;

  @BeforeEach
  void open() throws SQLException {
    database =
        TestDatabase.open("LOCK_TIMEOUT=10000")
            .run(
                "CREATE TABLE booking (guest VARCHAR PRIMARY KEY, slot INT)",
                "INSERT INTO booking VALUES ('Al', 9)",
                "CREATE RULES clinic AS $$ relation booking(guest: text, slot: int)\n rule taken(slot) :- booking(_, slot).\n invariant one_guest(slot) :- count booking(_, slot) <= 1. $$");
    connection = database.connection();
  }

  @AfterEach
  void close() throws SQLException {
    database.close();
  }

  private void isRefused(ThrowableAssert.ThrowingCallable commit) throws SQLException {
    SQLException error = catchThrowableOfType(SQLException.class, commit);
    assertThat(error.getSQLState() + error.getMessage())
        .startsWith("23513")
        .contains("one_guest", "slot = 9");
    assertThat(database.rows("SELECT * FROM booking")).containsExactly("Al|9");
  }

  @Test
  void aDoubleBookingByPlainSqlIsRefusedAtCommitWithNothingStored() throws SQLException {
    connection.setAutoCommit(false);
    database.run("INSERT INTO booking VALUES ('Cy', 10)", SECOND);
    isRefused(connection::commit);
    database.run(SECOND, "SET @moving = 1", "UPDATE booking SET slot = 11 WHERE guest = 'Al'");
    connection.commit();
    assertThat(database.rows("SELECT * FROM booking")).containsExactly("Al|11", "Bo|9");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        SECOND,
        "MERGE INTO booking VALUES ('Bo', 9)",
        "SELECT * FROM FINAL TABLE (" + SECOND + ")",
        SECOND + "; COMMIT",
        "BEGIN; " + SECOND + "; COMMIT",
        "INSERT INTO booking SELECT 'Bo', slot FROM taken",
        "EXECUTE IMMEDIATE 'INSERT INTO booking VALUES (''Bo'', 9)'",
        "+booking(\"Bo\", 9).",
        "?[guest, slot] <- [['Bo', 9]] :put booking {guest => slot}"
      })
  void aStatementThatCommitsItselfIsChecked(String text) throws SQLException {
    isRefused(() -> database.run(text));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "COMMIT",
        "SET AUTOCOMMIT TRUE",
        "CREATE TABLE other (a INT)",
        ":create other {a}"
      })
  void aStatementThatCommitsEarlierOnesIsChecked(String text) throws SQLException {
    connection.setAutoCommit(false);
    database.run(SECOND);
    isRefused(() -> database.run(text));
  }

  @Test
  void everyOtherWayOfJdbcIsChecked() throws SQLException {
    try (PreparedStatement insert =
            connection.prepareStatement("INSERT INTO booking VALUES (?, 9)");
        Statement statement =
            connection.createStatement(ResultSet.TYPE_FORWARD_ONLY, ResultSet.CONCUR_UPDATABLE)) {
      insert.setString(1, "Bo");
      isRefused(insert::executeUpdate);
      insert.addBatch();
      isRefused(insert::executeBatch);
      statement.addBatch(SECOND);
      isRefused(statement::executeBatch);
      ResultSet rows = statement.executeQuery("SELECT * FROM booking");
      rows.moveToInsertRow();
      rows.updateString(1, "Bo");
      rows.updateInt(2, 9);
      isRefused(rows::insertRow);
      connection.setAutoCommit(false);
      insert.execute();
      isRefused(() -> connection.setAutoCommit(true));
      insert.execute();
      isRefused(() -> connection.setTransactionIsolation(Connection.TRANSACTION_SERIALIZABLE));
    }
    database.refuses("TRUNCATE TABLE booking", "42000", "DELETE");
  }

  @ParameterizedTest
  @ValueSource(
      ints = {
        Connection.TRANSACTION_READ_COMMITTED,
        Connection.TRANSACTION_REPEATABLE_READ,
        Connection.TRANSACTION_SERIALIZABLE
      })
  void twoTransactionsCannotBreakItTogether(int isolation) throws Exception {
    for (int slot = 10; slot < 30; slot++) {
      try (TestDatabase first = database.another();
          TestDatabase second = database.another()) {
        List<Callable<Boolean>> commits = new ArrayList<>();
        for (TestDatabase each : List.of(first, second)) {
          each.connection().setTransactionIsolation(isolation);
          each.connection().setAutoCommit(false);
          each.rows("SELECT * FROM booking");
          each.run("INSERT INTO booking VALUES (RANDOM_UUID(), " + slot + ")");
          commits.add(
              () -> catchThrowableOfType(SQLException.class, each.connection()::commit) == null);
        }
        FutureTask<Boolean> other = new FutureTask<>(commits.get(0));
        new Thread(other).start();
        assertThat(List.of(commits.get(1).call(), other.get()))
            .containsExactlyInAnyOrder(true, false);
        assertThat(database.rows("SELECT COUNT(*) FROM booking WHERE slot = ?", slot))
            .containsExactly("1");
      }
    }
  }

  @Test
  void theStandardDialectForbidsAMatch() throws SQLException {
    database.refuses(
        "invariant early :- booking(Guest, Slot), Slot < 10. ?- booking(G, _).",
        "23513",
        "early",
        "Guest = \"Al\", Slot = 9");
    database.refuses(
        "+booking(\"Cy\", 23). invariant late :- booking(_, 23).", "23513", "late is violated");
    database.refuses(
        "CREATE RULES hours AS $$ invariant early :- booking(_, Slot), Slot < 10. $$",
        "23513",
        "early");
    database.run("CREATE RULES hours AS $$ invariant late :- booking(_, Slot), Slot > 17. $$");
    database.refuses("UPDATE booking SET slot = 18", "23513", "late", "Slot = 18");
    assertThat(database.rows("invariant(1). ?- invariant(X), booking(_, 9).")).containsExactly("1");
    database.run("DROP TABLE booking", "CREATE TABLE other (a INT)");
    database.run("INSERT INTO other VALUES 1", "DROP RULES hours", "DROP RULES clinic");
    assertThat(database.rows("?- other(A).")).containsExactly("1");
  }
}
