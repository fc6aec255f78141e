package org.hornbridge.jdbc;

import com.google.common.primitives.Ints;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLDataException;
import java.sql.SQLException;
import java.sql.SQLNonTransientException;
import java.sql.SQLWarning;
import java.sql.Statement;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.stream.Stream;
import org.apache.calcite.avatica.AvaticaStatement;
import org.hornbridge.backend.BackendException;
import org.hornbridge.budget.ResourceLimits;
import org.hornbridge.budget.StatementBudget;
import org.hornbridge.diagnostic.Diagnostic;
import org.hornbridge.session.Command;
import org.hornbridge.session.ProcessList;
import org.hornbridge.session.Session;
import org.hornbridge.session.SqlExceptions;
import org.jspecify.annotations.Nullable;

/** Runs commands for one statement, and holds their results and warnings. */
final class CommandRunner {
  private final HornbridgeConnection connection;
  private final AvaticaStatement statement;
  private final Deque<Command.Result> pendingResults = new ArrayDeque<>();
  private final List<ResultSet> openResults = new ArrayList<>();
  private final List<Statement> backendStatements = new ArrayList<>();
  private volatile @Nullable StatementBudget runningBudget;
  private @Nullable ResultSet current;
  private long updateCount = -1;
  private @Nullable SQLWarning warnings;

  CommandRunner(HornbridgeConnection connection, AvaticaStatement statement) {
    this.connection = connection;
    this.statement = statement;
  }

  /**
   * Tells whether the first result is a result set. {@code preparer} makes any statement that the
   * backend runs.
   */
  boolean execute(Command command, List<@Nullable Object> parameters, Command.Preparer preparer)
      throws SQLException {
    run(command, parameters, preparer);
    return advance(Statement.CLOSE_CURRENT_RESULT);
  }

  private void run(Command command, List<@Nullable Object> parameters, Command.Preparer preparer)
      throws SQLException {
    reset();
    Session session = connection.session();
    long seconds = statement.getQueryTimeout();
    try (StatementBudget budget =
            new StatementBudget(
                session
                    .options()
                    .limits()
                    .withTimeoutAtMost(seconds == 0 ? ResourceLimits.NONE : seconds * 1000));
        ProcessList.Running listed = ProcessList.start(session, budget)) {
      runningBudget = listed.budget();
      connection.runners().add(this);
      boolean commitsItself = !session.backend().inTransaction();
      Command.RunContext run =
          new Command.RunContext(
              budget,
              sql -> {
                PreparedStatement plain = preparer.prepare(sql);
                plain.setMaxRows(Ints.saturatedCast(statement.getLargeMaxRows()));
                if (commitsItself) {
                  // All rows must be fetched before the driver's own commit closes the cursor.
                  plain.setFetchSize(0);
                }
                return plain;
              });
      Command.Outcome outcome =
          session.durably(() -> session.runLocked(budget, () -> command.execute(parameters, run)));
      pendingResults.addAll(outcome.results());
      setWarnings(
          Stream.concat(outcome.warnings().stream(), session.ruleViewWarnings().stream()).toList());
    } finally {
      runningBudget = null;
    }
  }

  ResultSet query(Command command, List<@Nullable Object> parameters, Command.Preparer preparer)
      throws SQLException {
    try (StatementBudget budget = new StatementBudget(connection.session().options().limits())) {
      if (!connection.session().runLocked(budget, command::mayReturnRows)) {
        throw new SQLNonTransientException(
            "the statement gives no result set; use execute or executeUpdate", "07005");
      }
    }
    execute(command, parameters, preparer);
    while (current == null && !pendingResults.isEmpty()) {
      advance(Statement.CLOSE_CURRENT_RESULT);
    }
    if (current == null) {
      throw new SQLNonTransientException("the statement ran, but gave no result set", "07005");
    }
    return current;
  }

  long update(Command command, List<@Nullable Object> parameters, Command.Preparer preparer)
      throws SQLException {
    run(command, parameters, preparer);
    if (pendingResults.peek() instanceof Command.Rows rows && rows.updateCount().isPresent()) {
      pendingResults.remove().close();
      pendingResults.addFirst(new Command.UpdateCount(rows.updateCount().getAsLong()));
    }
    if (advance(Statement.CLOSE_CURRENT_RESULT)) {
      reset();
      throw new SQLNonTransientException(
          "the statement ran, but gave a result set; use execute or executeQuery", "07003");
    }
    return updateCount;
  }

  @Nullable ResultSet resultSet() {
    return current;
  }

  long updateCount() {
    return updateCount;
  }

  ResultSet generatedKeys() throws SQLException {
    return backendStatements.isEmpty()
        ? CursorResultSet.empty(statement)
        : ForwardingProxy.wrap(
            backendStatements.get(backendStatements.size() - 1).getGeneratedKeys(),
            connection,
            statement);
  }

  /** Moves to the next result, as {@code getMoreResults} does. */
  boolean advance(int closing) throws SQLException {
    List<ResultSet> finished =
        switch (closing) {
          case Statement.KEEP_CURRENT_RESULT -> List.of();
          case Statement.CLOSE_CURRENT_RESULT -> current == null ? List.of() : List.of(current);
          case Statement.CLOSE_ALL_RESULTS -> List.copyOf(openResults);
          default ->
              throw new SQLDataException(closing + " is not a way to close results", "22023");
        };
    Command.Result next = pendingResults.poll();
    current = null;
    updateCount = next instanceof Command.UpdateCount count ? count.rows() : -1;
    if (next instanceof Command.Rows rows) {
      current = CursorResultSet.of(statement, rows, this::onResultClosed);
    } else if (next instanceof Command.BackendResult plain) {
      backendStatements.add(plain.statement());
      ResultSet result = plain.statement().getResultSet();
      current =
          result == null
              ? null
              : ForwardingProxy.wrap(result, connection, statement, this::onResultClosed);
      updateCount = result == null ? plain.statement().getLargeUpdateCount() : -1;
    }
    if (current != null) {
      openResults.add(current);
    }
    for (ResultSet result : finished) {
      result.close();
    }
    return current != null;
  }

  private void onResultClosed(ResultSet results) {
    if (openResults.remove(results) && openResults.isEmpty() && pendingResults.isEmpty()) {
      try {
        if (!statement.isClosed() && statement.isCloseOnCompletion()) {
          statement.close();
        }
      } catch (SQLException e) {
        throw new BackendException(e);
      }
    }
  }

  @Nullable SQLWarning warnings() {
    return warnings;
  }

  void setWarnings(List<Diagnostic> diagnostics) {
    warnings = SqlExceptions.toWarnings(diagnostics);
  }

  void clearWarnings() {
    warnings = null;
  }

  @Nullable String progress() {
    StatementBudget budget = runningBudget;
    return budget == null ? null : budget.progress();
  }

  /** Stops the command that is running now, if any. Any thread may call this. */
  void cancel() {
    StatementBudget budget = runningBudget;
    if (budget != null) {
      budget.cancel();
    }
  }

  /** Closes every result. */
  void reset() throws SQLException {
    List<ResultSet> finished = List.copyOf(openResults);
    openResults.clear();
    for (ResultSet result : finished) {
      result.close();
    }
    for (Command.Result result = pendingResults.poll();
        result != null;
        result = pendingResults.poll()) {
      result.close();
    }
    for (Statement plain : backendStatements) {
      plain.close();
    }
    backendStatements.clear();
    current = null;
    updateCount = -1;
    warnings = null;
    connection.runners().remove(this);
  }
}
