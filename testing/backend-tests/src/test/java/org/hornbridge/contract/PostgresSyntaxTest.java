package org.hornbridge.contract;

import static org.assertj.core.api.Assertions.assertThat;

import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import org.hornbridge.driver.TestDatabase;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;

/** PostgreSQL's own syntax works beside a rule view. */
@EnabledIfSystemProperty(named = "postgres.url", matches = ".+")
class PostgresSyntaxTest {
  private TestDatabase database;

  @BeforeEach
  void open() throws SQLException {
    database =
        PostgresRecursiveSqlTest.emptyDatabase("")
            .run(
                "CREATE TABLE lease (id int, j jsonb)",
                "INSERT INTO lease VALUES (1, '{\"a\": 1}'), (2, '{\"a\": 2, \"b\": 2}'), (3, '{}')",
                "CREATE RULES g AS $$ ids(Id) :- lease(Id, _). late(Id) :- lease(Id, _), Id > 1. $$");
  }

  @AfterEach
  void close() throws SQLException {
    database.close();
  }

  private List<String> plain(String text) throws SQLException {
    try (Statement statement = database.connection().createStatement()) {
      return TestDatabase.rows(statement.executeQuery(text)).stream().sorted().toList();
    }
  }

  private int update(String text) throws SQLException {
    try (Statement statement = database.connection().createStatement()) {
      return statement.executeUpdate(text);
    }
  }

  @Test
  void aQuestionMarkIsAnOperatorInAPlainStatement() throws SQLException {
    String where = "SELECT l.id FROM lease l JOIN ids USING (id) WHERE ";
    assertThat(plain(where + "j ? 'a'")).containsExactly("1", "2");
    assertThat(plain(where + "j?'b' AND '?' <> '??'")).containsExactly("2");
    assertThat(plain(where + "j ?? 'b'")).containsExactly("2");
    assertThat(plain(where + "j ?| ARRAY['b', 'c']")).containsExactly("2");
    assertThat(plain(where + "j ?& ARRAY['a', 'b']")).containsExactly("2");
    assertThat(plain(where + "j @? '$.a ? (@ < 2)'")).containsExactly("1");
    database.refuses(where + "id = ?", "42601");
    database.refuses("SELECT * FROM TABLE(DATALOG($$ ?- ids(?). $$))", "07001");
  }

  @Test
  void twoAreOneInAPreparedStatement() throws SQLException {
    String where = "SELECT l.id FROM lease l JOIN ids USING (id) WHERE ";
    assertThat(database.rows(where + "j ?? 'a'")).containsExactly("1", "2");
    assertThat(database.rows(where + "j ?? ? AND id > ?", "a", 1)).containsExactly("2");
    assertThat(database.rows(where + "j ??| ARRAY['b', ?]", "c")).containsExactly("2");
    assertThat(database.rows(where + "id <> ? AND j ??& ARRAY['a']", 2)).containsExactly("1");
    assertThat(database.rows(where + "j ???", "b")).containsExactly("2");
  }

  @Test
  void textStillTakesTheTypeOfItsPlace() throws SQLException {
    assertThat(database.rows("SELECT id + 0 FROM ids WHERE id = ?", "2")).containsExactly("2");
  }

  @Test
  void deletesUsingAView() throws SQLException {
    assertThat(update("DELETE FROM lease USING ids WHERE ids.id = lease.id AND false")).isZero();
    assertThat(
            update(
                "DELETE FROM lease USING ids a, late WHERE a.id = lease.id AND late.id = a.id + 2"))
        .isOne();
    assertThat(
            plain(
                "DELETE FROM ONLY lease l USING ids JOIN late USING (id) WHERE late.id = l.id + 1 RETURNING l.id"))
        .containsExactly("2");
    assertThat(
            plain(
                "WITH gone AS (DELETE FROM lease USING (TABLE late) t WHERE t.id = lease.id RETURNING 1) SELECT count(*) FROM gone"))
        .containsExactly("1");
    assertThat(plain("SELECT * FROM lease")).isEmpty();
    database.refuses("DELETE FROM ONLY ids USING lease", "42000", "can only read");
  }

  @Test
  void updatesAndMergesFromAView() throws SQLException {
    assertThat(
            update(
                "UPDATE lease SET j = '1' FROM late, ids WHERE late.id = lease.id AND ids.id = 1"))
        .isEqualTo(2);
    assertThat(
            update(
                "MERGE INTO lease l USING late ON l.id = late.id + 1 WHEN MATCHED THEN DELETE"
                    + " WHEN NOT MATCHED THEN INSERT (id, j) VALUES (late.id * 10, '2')"))
        .isEqualTo(2);
    assertThat(
            update(
                "MERGE INTO lease l USING ids i JOIN late USING (id) ON l.id = i.id AND l.id < 9 WHEN MATCHED THEN UPDATE SET j = '3', id = 4"))
        .isOne();
    assertThat(plain("SELECT * FROM lease")).containsExactly("1|{\"a\": 1}", "30|2", "4|3");
  }

  @Test
  void tableNamesAView() throws SQLException {
    assertThat(plain("TABLE ids")).containsExactly("1", "2", "3");
    assertThat(plain("TABLE ONLY public.ids ORDER BY id DESC LIMIT 1")).containsExactly("3");
    assertThat(plain("TABLE ids EXCEPT TABLE late")).containsExactly("1");
    assertThat(plain("SELECT id FROM ONLY late WHERE id IN (TABLE ids)")).containsExactly("2", "3");
    database.run("CREATE TABLE copy AS TABLE late", "INSERT INTO copy TABLE late");
    assertThat(plain("TABLE copy")).containsExactly("2", "2", "3", "3");
  }
}
