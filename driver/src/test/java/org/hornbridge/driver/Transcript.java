package org.hornbridge.driver;

import static java.util.stream.Collectors.joining;

import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;
import java.util.stream.Stream;

/** Renders all that a program gives: its results, or its error. */
public final class Transcript {
  private Transcript() {}

  /** Rows are sorted, unless the program orders them. */
  public static String run(Connection connection, String program) {
    List<String> results = new ArrayList<>();
    try (Statement statement = connection.createStatement()) {
      for (boolean more = statement.execute(program); more; more = statement.getMoreResults()) {
        ResultSet result = statement.getResultSet();
        ResultSetMetaData shape = result.getMetaData();
        StringJoiner header =
            new StringJoiner(
                "|", shape.getTableName(1).isEmpty() ? "" : shape.getTableName(1) + ": ", "\n");
        for (int column = 1; column <= shape.getColumnCount(); column++) {
          header.add(shape.getColumnLabel(column));
        }
        Stream<String> rows = TestDatabase.rows(result).stream();
        results.add(
            header
                + (program.contains("order by") ? rows : rows.sorted())
                    .map(row -> row + "\n")
                    .collect(joining()));
      }
    } catch (SQLException e) {
      return "error " + e.getSQLState() + "\n" + e.getMessage() + "\n";
    }
    return String.join("\n", results);
  }
}
