package org.hornbridge.driver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import java.io.StringReader;
import java.sql.BatchUpdateException;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class WritesTest {
  private TestDatabase database;

  @BeforeEach
  void open() throws SQLException {
    database =
        TestDatabase.open("")
            .run(
                "CREATE TABLE stock (item VARCHAR(5) PRIMARY KEY, n INT DEFAULT 0) AS VALUES ('nut', 3)");
  }

  @AfterEach
  void close() throws SQLException {
    database.close();
  }

  private int update(String text) throws SQLException {
    try (Statement statement = database.connection().createStatement()) {
      return statement.executeUpdate(text);
    }
  }

  @Test
  void createsATableAndInsertsWhatIsAbsent() throws SQLException {
    assertThat(update("+parent(john, douglas). +parent(bob, john). +parent(bob, null)."))
        .isEqualTo(3);
    assertThat(update("+parent(john, douglas). +parent(bob, null).")).isZero();
    assertThat(update("-parent(bob, _). -parent(nobody, john).")).isEqualTo(2);
    assertThat(database.rows("SELECT column1, column2 FROM parent"))
        .containsExactly("john|douglas");
  }

  @Test
  void queriesSeeTheWritesOfTheirStatement() throws SQLException {
    assertThat(database.rows("+age(who: ann, years: ?). old(W) :- age(W, Y), Y > 5. ?- old(W).", 9))
        .containsExactly("ann");
    database.refuses("+fresh(1). ?- fresh(X), X = a.", "42804", "type clash");
    database.refuses("?- fresh(X).", "42S02", "fresh");
  }

  @Test
  void allBodiesReadTheStateBeforeTheStatement() throws SQLException {
    assertThat(
            update(
                "+stock(I, N + 1) :- stock(I, N). -stock(I, N) :- stock(I, N). +stock(item: bolt)."))
        .isEqualTo(3);
    assertThat(database.rows("SELECT * FROM stock")).containsExactly("bolt|0", "nut|4");
    assertThat(update("-stock(nut, 3.6).")).isZero();
  }

  @Test
  void writesManyRows() throws SQLException {
    String numbers = "n(1). n(N + 1) :- n(N), N < 500. ";
    assertThat(update(numbers + "+big(N, null) :- n(N), N > 100.")).isEqualTo(400);
    assertThat(update(numbers + "+big(N, null) :- n(N).")).isEqualTo(100);
    assertThat(update(numbers + "-big(N, null) :- n(N), N > 2.")).isEqualTo(498);
    assertThat(database.rows("SELECT n FROM big")).containsExactly("1", "2");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aFailedStatementLeavesNothing(boolean autoCommit) throws SQLException {
    database.connection().setAutoCommit(autoCommit);
    database.run("+stock(kept, 1).");
    database.refuses("+other(1). -stock(kept, _). +stock(nut, 9).", "23505", "nut");
    database.refuses("+stock(toolong, 1).", "22001", "toolong");
    assertThat(database.rows("SELECT item FROM stock")).containsExactly("kept", "nut");
    database.refuses("?- other(X).", "42S02", "other");
  }

  @Test
  void aNewTableDoesNotCommitTheTransaction() throws SQLException {
    database.connection().setAutoCommit(false);
    database.run("DELETE FROM stock", "+other(1).");
    database.connection().rollback();
    assertThat(database.rows("SELECT item FROM stock")).containsExactly("nut");
    assertThat(database.rows("?- other(X).")).isEmpty();
  }

  @Test
  void refusesToWriteWhenReadOnlyOrAskedForRows() throws SQLException {
    assertThatThrownBy(() -> database.rows("+stock(a, 1).")).hasMessageContaining("no result set");
    database.connection().setReadOnly(true);
    database.refuses("+stock(a, 1).", "25006", "read-only");
    assertThat(database.rows("?- stock(I, _).")).containsExactly("nut");
  }

  @Test
  void batchesReportEachEntry() throws SQLException {
    try (PreparedStatement insert = database.connection().prepareStatement("+stock(?, ?).")) {
      for (String item : List.of("a'\"", "nut", "b")) {
        insert.setCharacterStream(1, new StringReader(item));
        insert.setInt(2, 1);
        insert.addBatch();
      }
      assertThat(
              catchThrowableOfType(BatchUpdateException.class, insert::executeBatch)
                  .getUpdateCounts())
          .containsExactly(1, Statement.EXECUTE_FAILED, 1);
    }
    assertThat(database.rows("SELECT item FROM stock")).containsExactly("a'\"", "b", "nut");
  }
}
