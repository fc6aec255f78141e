package org.hornbridge.driver;

import static org.assertj.core.api.Assertions.assertThat;

import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.LocalDate;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class PreparedTest {
  private TestDatabase database;

  @BeforeEach
  void open() throws SQLException {
    database =
        TestDatabase.open("")
            .run(
                "CREATE TABLE t (n INT, name VARCHAR(9), born DATE)",
                "INSERT INTO t VALUES (1, 'a', '2001-01-01'), (2, 'b''?', '2002-01-01'), (3, 'c', NULL)");
  }

  @AfterEach
  void close() throws SQLException {
    database.close();
  }

  @Test
  void takesNewValuesEachTime() throws SQLException {
    try (PreparedStatement statement =
        database
            .connection()
            .prepareStatement("?- t(n: N), N > ?, \"?\" != ? order by N limit ?.")) {
      statement.setString(2, "x");
      statement.setInt(3, 2);
      statement.setInt(1, 0);
      assertThat(TestDatabase.rows(statement.executeQuery())).containsExactly("1", "2");
      statement.setDouble(1, 2.5);
      assertThat(TestDatabase.rows(statement.executeQuery())).containsExactly("3");
      statement.setNull(1, java.sql.Types.INTEGER);
      assertThat(TestDatabase.rows(statement.executeQuery())).isEmpty();
    }
  }

  @Test
  void bindsTextDatesAndLists() throws SQLException {
    assertThat(database.rows("?- t(N, ?, _).", "b'?")).containsExactly("2");
    assertThat(database.rows("?- t(?, Name, _).", "3")).containsExactly("c");
    assertThat(database.rows("?- t(N, _, ?).", LocalDate.of(2001, 1, 1))).containsExactly("1");
    assertThat(database.rows("?- t(n: N), N in ? .", List.of(1, 3, 7))).containsExactly("1", "3");
    assertThat(database.rows("seed(?). ?- seed(X).", 5L)).containsExactly("5");
  }

  @Test
  void describesItselfWithoutRunning() throws SQLException {
    try (PreparedStatement statement =
        database.connection().prepareStatement("n(0). n(N + 1) :- n(N). ?- n(N), t(N, Name, ?).")) {
      assertThat(statement.getMetaData().getColumnType(1)).isEqualTo(java.sql.Types.BIGINT);
      assertThat(statement.getMetaData().getPrecision(2)).isEqualTo(9);
      assertThat(statement.getParameterMetaData().getParameterType(1))
          .isEqualTo(java.sql.Types.DATE);
    }
  }

  @Test
  void followsAChangedTable() throws SQLException {
    try (PreparedStatement statement =
        database.connection().prepareStatement("?- t(n: N), N < 2.")) {
      assertThat(TestDatabase.rows(statement.executeQuery())).containsExactly("1");
      database.run("ALTER TABLE t ALTER COLUMN n DECIMAL(4, 1)", "INSERT INTO t (n) VALUES 0.5");
      assertThat(TestDatabase.rows(statement.executeQuery()))
          .containsExactlyInAnyOrder("1.0", "0.5");
    }
  }

  @Test
  void givesEachQueryAResult() throws SQLException {
    try (Statement statement = database.connection().createStatement()) {
      assertThat(statement.execute("?- X = 1. ?- X = 2.")).isTrue();
      ResultSet first = statement.getResultSet();
      assertThat(statement.getMoreResults()).isTrue();
      assertThat(first.isClosed()).isTrue();
      assertThat(TestDatabase.rows(statement.getResultSet())).containsExactly("2");
      assertThat(statement.getMoreResults()).isFalse();
      assertThat(statement.getUpdateCount()).isEqualTo(-1);
    }
  }
}
