package org.hornbridge.bridge;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.hornbridge.driver.TestDatabase;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** H2 is the peer: SQL over a rule view must give what it gives over a table of the same rows. */
class SameAsH2Test {
  private static final String TABLES =
      """
      CREATE TABLE employee (id INT PRIMARY KEY, name VARCHAR(20), manager_id INT, salary DECIMAL(8, 2), hired DATE, score DOUBLE PRECISION);
      INSERT INTO employee VALUES (1, 'ann', NULL, 100, '2020-01-31', 1.5), (2, 'Bob', 1, 50.5, '2021-02-28', NULL), (3, 'cy ', 1, 50.5, '2021-12-01', 2),
        (4, 'dee''s', 2, NULL, NULL, 0.25), (5, 'Ève', 4, 20.25, '2024-02-29', -1), (6, NULL, 4, 7, '2024-03-01', 2)""";
  private static TestDatabase rules;
  private static TestDatabase plain;

  @BeforeAll
  static void open() throws SQLException {
    rules =
        TestDatabase.open("")
            .run(
                TABLES,
                """
        CREATE RULES org AS $$
          reports_to(Employee, Boss) :- employee(id: Employee, manager_id: Boss), Boss is not null.
          reports_to(E, B) :- reports_to(E, M), reports_to(M, B).
          staff(Id, Name, Salary, Hired, Score) :- employee(Id, Name, _, Salary, Hired, Score).
        $$""");
    plain =
        new TestDatabase(rules.url().replace("datalog:", "").replace("test", "peer"))
            .run(
                TABLES,
                "CREATE TABLE reports_to (employee INT, boss INT) AS VALUES (2, 1), (3, 1), (4, 2), (4, 1), (5, 4), (5, 2), (5, 1), (6, 4), (6, 2), (6, 1)",
                "CREATE TABLE staff AS SELECT id, name, salary, hired, score FROM employee");
  }

  @AfterAll
  static void close() throws SQLException {
    rules.close();
    plain.close();
  }

  static List<String> queries() throws IOException {
    return Files.readAllLines(Path.of("src/test/resources/same-as-h2.sql"));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("queries")
  void givesTheSameRowsLabelsAndTypes(String query) throws SQLException {
    assertThat(answer(rules, query)).isEqualTo(answer(plain, query));
  }

  private static List<String> answer(TestDatabase database, String query) throws SQLException {
    try (PreparedStatement statement = database.connection().prepareStatement(query)) {
      for (int i = 1; i <= statement.getParameterMetaData().getParameterCount(); i++) {
        statement.setInt(i, i);
      }
      int described = statement.getMetaData().getColumnCount();
      ResultSet result = statement.executeQuery();
      ResultSetMetaData shape = result.getMetaData();
      List<String> lines = new ArrayList<>(List.of(described + " columns"));
      for (int i = 1; i <= shape.getColumnCount(); i++) {
        lines.add(
            List.of(
                    shape.getColumnLabel(i),
                    shape.getColumnType(i),
                    shape.getColumnTypeName(i),
                    shape.getColumnClassName(i),
                    shape.getScale(i))
                .toString());
      }
      Stream<String> rows = TestDatabase.rows(result).stream();
      (query.matches(".*ORDER BY [^)]*") ? rows : rows.sorted()).forEach(lines::add);
      return lines;
    }
  }
}
