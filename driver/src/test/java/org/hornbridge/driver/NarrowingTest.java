package org.hornbridge.driver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Types;
import java.time.Instant;
import java.time.LocalDate;
import java.util.Calendar;
import java.util.GregorianCalendar;
import java.util.TimeZone;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Values cross JDBC unchanged, or with an error. */
class NarrowingTest {
  private TestDatabase database;

  @BeforeEach
  void open() throws SQLException {
    database = TestDatabase.open("");
  }

  @AfterEach
  void close() throws SQLException {
    database.close();
  }

  private ResultSet value(String expression) throws SQLException {
    ResultSet row =
        database.connection().createStatement().executeQuery("?- X = " + expression + ".");
    assertThat(row.next()).isTrue();
    return row;
  }

  private static void assertOutOfRange(ThrowingCallable call) {
    assertThat(catchThrowableOfType(SQLException.class, call).getSQLState()).isEqualTo("22003");
  }

  @Test
  void aGetterRefusesWhatItsClassCannotReach() throws SQLException {
    assertOutOfRange(() -> value("2147483648").getInt(1));
    assertOutOfRange(() -> value("1e39").getFloat(1));
    ResultSet far = value("date \"+999999999-01-01\"");
    assertOutOfRange(() -> far.getDate(1));
    assertOutOfRange(() -> far.getObject(1));
    assertOutOfRange(() -> far.getTimestamp(1, new GregorianCalendar()));
    assertThat(far.getObject(1, LocalDate.class)).isEqualTo(LocalDate.of(999_999_999, 1, 1));
  }

  @Test
  void aTinyDecimalIsNotZero() throws SQLException {
    String tiny = "0." + "0".repeat(400) + "1";
    assertThat(value("boolean(" + tiny + ")").getBoolean(1)).isTrue();
    database.refuses("?- X = double(" + tiny + ").", "22003");
  }

  @Test
  void aCalendarChoosesTheDayOfAnInstant() throws SQLException {
    Calendar honolulu = new GregorianCalendar(TimeZone.getTimeZone("Pacific/Honolulu"));
    assertThat(value("timestamp \"2026-01-31 03:00:00+00\"").getDate(1, honolulu).getTime())
        .isEqualTo(Instant.parse("2026-01-30T10:00:00Z").toEpochMilli());
  }

  @Test
  void aDateKeepsItsEra() throws SQLException {
    assertThat(database.rows("?- X = ?.", value("date \"-0043-03-15\"").getDate(1)))
        .containsExactly("-0043-03-15");
  }

  @Test
  void aParameterIsNotRoundedToItsPlace() throws SQLException {
    database.run("CREATE TABLE t (n INT, r REAL) AS VALUES (3, 0.1)");
    assertThat(database.rows("?- t(N, ?).", "0.1")).containsExactly("3");
    assertThat(database.rows("?- t(N, ?).", "0.100000001")).isEmpty();
    try (PreparedStatement ask = database.connection().prepareStatement("?- t(?, R).")) {
      assertOutOfRange(() -> ask.setObject(1, "2.5", Types.INTEGER));
    }
  }

  @Test
  void aViewShowsARowsOwnOffsetOrUtc() throws SQLException {
    database.run(
        "CREATE TABLE ev (id INT, at TIMESTAMP WITH TIME ZONE)",
        "INSERT INTO ev VALUES (1, '2020-01-01 23:00:00-05'), (2, '2020-01-02 13:00:00+09'), (3, '2021-01-01 00:00:00+01')",
        "CREATE RULES r AS $$ v(Id, At) :- ev(Id, At). $$");
    String query = "SELECT at, EXTRACT(DAY FROM at) FROM v WHERE id + 0 = ?";
    assertThat(database.rows(query, 2)).containsExactly("2020-01-02 04:00:00+00|2");
    assertThat(database.rows(query, 3)).containsExactly("2021-01-01 00:00:00+01|1");
  }
}
