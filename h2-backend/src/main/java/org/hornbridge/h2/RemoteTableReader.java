package org.hornbridge.h2;

import static java.util.stream.Collectors.joining;

import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import java.util.stream.IntStream;
import org.h2.jdbc.JdbcConnection;
import org.h2.jdbc.JdbcResultSet;
import org.h2.value.Value;
import org.hornbridge.backend.TableRead;
import org.hornbridge.budget.StatementBudget;
import org.hornbridge.value.JavaValues;
import org.hornbridge.value.RowSink;
import org.hornbridge.value.Type;

/**
 * Reads tables from an H2 server. A snapshot lasts for one statement, so all the reads are sent as
 * one UNION ALL, in which each read has its own columns.
 */
final class RemoteTableReader {
  private static final int FETCH_SIZE = 10_000;

  private final JdbcConnection connection;
  private final H2Syntax syntax;
  private final StatementBudget budget;

  RemoteTableReader(JdbcConnection connection, H2Syntax syntax, StatementBudget budget) {
    this.connection = connection;
    this.syntax = syntax;
    this.budget = budget;
  }

  void read(List<TableRead> reads, List<? extends RowSink> sinks) throws SQLException {
    int[] starts = new int[reads.size() + 1];
    starts[0] = 1;
    for (int i = 0; i < reads.size(); i++) {
      starts[i + 1] = starts[i] + Math.max(1, reads.get(i).types().size());
    }
    // A single read needs no union.
    String union =
        reads.size() == 1
            ? reads.get(0).sql().replaceFirst("SELECT", "SELECT CAST(? AS INTEGER),")
            : IntStream.range(0, reads.size())
                .mapToObj(i -> branch(i, reads.get(i), starts))
                .collect(joining(" UNION ALL "));
    try (PreparedStatement statement = connection.prepareStatement(union)) {
      int parameter = 0;
      for (int i = 0; i < reads.size(); i++) {
        // The number of a branch is a parameter, since the database may allow no literals.
        statement.setInt(++parameter, i);
        for (Object value : reads.get(i).parameters()) {
          statement.setObject(++parameter, JavaValues.toJava(value, Type.ANY));
        }
      }
      statement.setFetchSize(FETCH_SIZE);
      prefetchCompatibilityMode(connection);
      try (ResultSet rows = budget.runCancellable(statement, statement::executeQuery)) {
        Value[] values = new Value[starts[reads.size()]];
        while (rows.next()) {
          int branch = rows.getInt(1);
          for (int column = starts[branch]; column < starts[branch + 1]; column++) {
            values[column] = ((JdbcResultSet) rows).getInternal(column + 1);
          }
          H2Types.emit(
              values, starts[branch], reads.get(branch).types(), sinks.get(branch), connection);
        }
      }
    }
  }

  /**
   * H2's client needs the server's compatibility mode to read an array of CHAR. If the mode is not
   * cached, as after DDL, the client requests it in the middle of the result, which breaks the
   * connection.
   */
  static void prefetchCompatibilityMode(JdbcConnection connection) {
    connection.getMode();
  }

  private String branch(int number, TableRead read, int[] starts) {
    String alias = syntax.quote("r");
    String names =
        IntStream.range(starts[number], starts[number + 1])
            .mapToObj(i -> syntax.quote("c" + i))
            .collect(joining(", "));
    return "SELECT CAST(? AS INTEGER)"
        + ", NULL".repeat(starts[number] - 1)
        + ", "
        + names
        + ", NULL".repeat(starts[starts.length - 1] - starts[number + 1])
        + " FROM (%s) AS %s (%s)".formatted(read.sql(), alias, names);
  }
}
