package org.hornbridge.h2;

import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.h2.jdbc.JdbcConnection;
import org.h2.jdbc.JdbcResultSet;
import org.h2.result.Row;
import org.h2.value.CompareMode;
import org.h2.value.Value;
import org.hornbridge.backend.BackendException;
import org.hornbridge.backend.DecomposedRecursiveCte;
import org.hornbridge.backend.TransientTable;
import org.hornbridge.budget.StatementBudget;

/** Evaluates a recursive CTE on an H2 server, running each round as a separate statement. */
final class RemoteCteEvaluator extends H2CteEvaluator {
  /** H2's limit for one statement. */
  private static final int MAX_PARAMETERS = 100_000;

  private static final List<String> STRENGTHS =
      List.of("PRIMARY", "SECONDARY", "TERTIARY", "IDENTICAL");

  private final JdbcConnection connection;
  private final StatementBudget budget;
  private final RemoteCteRowUploader uploader;

  private RemoteCteEvaluator(
      JdbcConnection connection, DecomposedRecursiveCte query, StatementBudget budget)
      throws SQLException {
    super(connection, collation(connection), query);
    this.connection = connection;
    this.budget = budget;
    this.uploader = new RemoteCteRowUploader(connection, cteColumns(), budget);
  }

  static TransientTable run(
      JdbcConnection connection, DecomposedRecursiveCte query, StatementBudget budget)
      throws SQLException {
    RemoteCteEvaluator evaluator = new RemoteCteEvaluator(connection, query, budget);
    return evaluator.uploader.upload(
        evaluator.fixpoint(query, budget), RemoteCteRowUploader::literal);
  }

  private static CompareMode collation(JdbcConnection connection) throws SQLException {
    String query = "SELECT SETTING_VALUE FROM INFORMATION_SCHEMA.SETTINGS WHERE SETTING_NAME = ?";
    try (PreparedStatement statement = connection.prepareStatement(query)) {
      statement.setString(1, "COLLATION");
      try (ResultSet setting = statement.executeQuery()) {
        String[] parts = (setting.next() ? setting.getString(1) : "").split(" STRENGTH ", 2);
        return parts.length == 1
            ? CompareMode.getInstance(null, 0)
            : CompareMode.getInstance(parts[0], STRENGTHS.indexOf(parts[1]));
      }
    }
  }

  /**
   * H2 infers an expression's type from the value of a user's parameter, so that is sent as a
   * literal. It infers the type of a CTE column before it sees the rows, so those are sent as
   * parameters.
   */
  @Override
  public void evaluate(
      DecomposedRecursiveCte.Part part, List<Row> delta, List<Row> all, Consumer<Row> sink)
      throws SQLException {
    List<Value> bound = new ArrayList<>();
    List<TransientTable> tables = new ArrayList<>();
    DecomposedRecursiveCte.Inputs inputs =
        new DecomposedRecursiveCte.Inputs(
            index -> RemoteCteRowUploader.literal(parameters().get(index)),
            () -> tableSql(delta, bound, tables),
            () -> tableSql(all, bound, tables));
    try (PreparedStatement statement = connection.prepareStatement(part.sql(inputs))) {
      for (int i = 0; i < bound.size(); i++) {
        statement.setObject(i + 1, bound.get(i));
      }
      try (ResultSet result = budget.runCancellable(statement, statement::executeQuery)) {
        JdbcResultSet rows = result.unwrap(JdbcResultSet.class);
        int width = rows.getMetaData().getColumnCount();
        while (rows.next()) {
          sink.accept(
              Row.get(
                  IntStream.rangeClosed(1, width).mapToObj(rows::getInternal).toArray(Value[]::new),
                  1));
        }
      }
    } finally {
      for (TransientTable table : tables) {
        table.close();
      }
    }
  }

  private String tableSql(List<Row> rows, List<Value> bound, List<TransientTable> open) {
    try {
      open.add(
          uploader.upload(
              rows,
              value ->
                  bound.size() < MAX_PARAMETERS && bound.add(value)
                      ? "?"
                      : RemoteCteRowUploader.literal(value)));
    } catch (SQLException e) {
      throw new BackendException(e);
    }
    return open.get(open.size() - 1).sql();
  }
}
