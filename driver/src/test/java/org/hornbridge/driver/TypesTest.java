package org.hornbridge.driver;

import static org.assertj.core.api.Assertions.assertThat;

import java.sql.Array;
import java.sql.Date;
import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.LocalDate;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** H2 is the peer: a column must arrive through a rule as it does through SQL. */
class TypesTest {
  @ParameterizedTest(name = "{0}")
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
      BOOLEAN | TRUE
      TINYINT | -128
      SMALLINT | 32767
      INTEGER | -2147483648
      BIGINT | 9223372036854775807
      DECIMAL(40, 10) | 123456789012345678901234567890.0123456789
      REAL | 0.1
      DOUBLE PRECISION | 1e-300
      DOUBLE PRECISION | 'NaN'
      CHAR(4) | 'ab'
      VARCHAR(9) | 'ä😀 '
      VARBINARY(4) | X'00ff'
      DATE | '1500-03-01'
      TIME(3) | '23:59:58.125'
      TIMESTAMP(9) | '2026-03-29 02:30:00.123456789'
      TIMESTAMP(6) WITH TIME ZONE | '2026-01-31 10:00:00+05:30'
      UUID | 'f81d4fae-7dec-11d0-a765-00a0c91e6bf6'
      INTEGER ARRAY | ARRAY[1, NULL, 3]
      """)
  void arrivesUnchanged(String type, String literal) throws SQLException {
    compare("memory", type, literal);
    compare("database", type, literal);
  }

  private static void compare(String engine, String type, String literal) throws SQLException {
    try (TestDatabase database =
            TestDatabase.open("engine=" + engine)
                .run(
                    "CREATE TABLE t (x " + type + ")",
                    "INSERT INTO t VALUES (" + literal + "), (NULL)");
        Statement first = database.connection().createStatement();
        Statement second = database.connection().createStatement()) {
      ResultSet peer = first.executeQuery("SELECT x FROM t WHERE x IS NOT NULL");
      ResultSet ours = second.executeQuery("r(X) :- t(X). r(X) :- r(X), t(X). ?- r(X), t(X).");
      assertThat(shape(ours.getMetaData())).isEqualTo(shape(peer.getMetaData()));
      assertThat(peer.next() && ours.next()).isTrue();
      assertThat(value(ours)).isEqualTo(value(peer));
      if (!type.startsWith("VARBINARY")) {
        assertThat(ours.getString("x")).isEqualTo(peer.getString(1));
      }
      assertThat(ours.next()).isFalse();
    }
  }

  private static Object value(ResultSet rows) throws SQLException {
    if (rows.getObject(1) instanceof Date) {
      return rows.getObject(1, LocalDate.class);
    }
    return rows.getObject(1) instanceof Array array ? array.getArray() : rows.getObject(1);
  }

  static List<Object> shape(ResultSetMetaData column) throws SQLException {
    return List.of(
        column.getColumnType(1),
        column.getColumnTypeName(1),
        column.getColumnClassName(1),
        column.getPrecision(1),
        column.getScale(1));
  }

  @Test
  void refusesAnUnreadableColumnOnlyWhenItIsUsed() throws SQLException {
    try (TestDatabase database =
        TestDatabase.open("")
            .run("CREATE TABLE t (n INT, span INTERVAL DAY) AS VALUES (1, INTERVAL '1' DAY)")) {
      assertThat(database.rows("?- t(N, _).")).containsExactly("1");
      database.refuses("?- t(_, S).", "42000", "t.span", "INTERVAL");
    }
  }

  @Test
  void comparesTextByItsCharactersWhateverTheColumnSays() throws SQLException {
    try (TestDatabase database =
        TestDatabase.open("").run("CREATE TABLE t (s VARCHAR_IGNORECASE) AS VALUES 'a', 'A'")) {
      assertThat(database.rows("?- t(S), S = \"a\".")).containsExactly("a");
      assertThat(database.rows("?- t(S).")).containsExactly("A", "a");
    }
  }
}
