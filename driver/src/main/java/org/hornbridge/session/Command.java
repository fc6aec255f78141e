package org.hornbridge.session;

import java.sql.PreparedStatement;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.OptionalLong;
import org.hornbridge.algebra.Column;
import org.hornbridge.backend.RowCursor;
import org.hornbridge.budget.StatementBudget;
import org.hornbridge.diagnostic.Diagnostic;
import org.hornbridge.value.Type;
import org.jspecify.annotations.Nullable;

/** A statement that the driver runs itself. Call it only inside {@link Session#runLocked}. */
public interface Command {
  /** The shape of the statement's parameters and results. Nothing is evaluated. */
  Description describe() throws SQLException;

  /** Runs the statement with a value for each parameter. */
  Outcome execute(List<@Nullable Object> parameters, RunContext run) throws SQLException;

  /** False if it is sure to give no result set, so that {@code executeQuery} must not run it. */
  default boolean mayReturnRows() throws SQLException {
    return true;
  }

  /**
   * What the JDBC statement supplies to a run: its budget, and a way to prepare statements on the
   * backend.
   */
  record RunContext(StatementBudget budget, Preparer preparer) {}

  /**
   * Prepares SQL on the backend with the caller's options, such as generated keys and the row
   * limit.
   */
  interface Preparer {
    PreparedStatement prepare(String sql) throws SQLException;
  }

  /**
   * The types of a statement's parameters and results. A parameter that takes any value has the
   * type NULL.
   *
   * @param backendMetaData the result's metadata, if the backend produces the result
   */
  record Description(
      List<Type> parameters, List<Heading> results, @Nullable ResultSetMetaData backendMetaData) {
    public Description(List<Type> parameters, List<Heading> results) {
      this(parameters, results, null);
    }
  }

  /** The name and columns of a result set. */
  record Heading(String name, List<Column> columns) {}

  /** One of the things that {@code getMoreResults} steps through. */
  sealed interface Result extends AutoCloseable {
    @Override
    void close() throws SQLException;
  }

  /**
   * Rows that the driver computed.
   *
   * @param updateCount what {@code executeUpdate} returns instead, if the rows only report a
   *     successful write
   */
  record Rows(Heading heading, RowCursor rows, OptionalLong updateCount) implements Result {
    public Rows(Heading heading, RowCursor rows) {
      this(heading, rows, OptionalLong.empty());
    }

    @Override
    public void close() throws SQLException {
      rows.close();
    }
  }

  /** An update count. */
  record UpdateCount(long rows) implements Result {
    @Override
    public void close() {}
  }

  /** The result of a statement that the backend executed. */
  record BackendResult(Statement statement) implements Result {
    @Override
    public void close() throws SQLException {
      statement.close();
    }
  }

  /** The results and warnings of a statement. */
  record Outcome(List<Result> results, List<Diagnostic> warnings) {
    public static Outcome of(Result result) {
      return new Outcome(List.of(result), List.of());
    }
  }
}
