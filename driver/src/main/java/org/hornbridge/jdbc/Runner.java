package org.hornbridge.jdbc;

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
import org.apache.calcite.avatica.AvaticaStatement;
import org.hornbridge.backend.BackendException;
import org.hornbridge.budget.Budget;
import org.hornbridge.budget.Limits;
import org.hornbridge.session.Command;
import org.hornbridge.session.Errors;
import org.hornbridge.session.Session;
import org.jspecify.annotations.Nullable;

/** Runs commands for one statement, and holds their results and warnings. */
final class Runner {
  private final HornbridgeConnection connection;
  private final AvaticaStatement statement;
  private final Deque<Command.Result> waiting = new ArrayDeque<>();
  private final List<RowsResultSet> open = new ArrayList<>();
  private volatile @Nullable Budget running;
  private @Nullable RowsResultSet current;
  private @Nullable SQLWarning warnings;

  Runner(HornbridgeConnection connection, AvaticaStatement statement) {
    this.connection = connection;
    this.statement = statement;
  }

  /** Tells whether there is a result set. */
  boolean execute(Command command, List<@Nullable Object> parameters) throws SQLException {
    reset();
    Session session = connection.session();
    long seconds = statement.getQueryTimeout();
    Limits limits =
        session.options().limits().withTimeoutAtMost(seconds == 0 ? Limits.NONE : seconds * 1000);
    try (Budget budget = new Budget(limits)) {
      running = budget;
      connection.runners().add(this);
      Command.Outcome outcome = session.perform(budget, () -> command.execute(parameters, budget));
      waiting.addAll(outcome.results());
      warnings = Errors.toWarnings(outcome.warnings());
    } finally {
      running = null;
    }
    return advance(Statement.CLOSE_CURRENT_RESULT);
  }

  ResultSet query(Command command, List<@Nullable Object> parameters) throws SQLException {
    execute(command, parameters);
    if (current == null) {
      throw new SQLNonTransientException("the statement gives no result set; use execute", "07005");
    }
    return current;
  }

  long update(Command command, List<@Nullable Object> parameters) throws SQLException {
    if (execute(command, parameters)) {
      reset();
      throw new SQLNonTransientException(
          "the statement gives a result set; use executeQuery", "07003");
    }
    return updateCount();
  }

  @Nullable ResultSet resultSet() {
    return current;
  }

  long updateCount() {
    return -1;
  }

  /** Moves to the next result, as {@code getMoreResults} does. */
  boolean advance(int closing) throws SQLException {
    List<RowsResultSet> finished =
        switch (closing) {
          case Statement.KEEP_CURRENT_RESULT -> List.of();
          case Statement.CLOSE_CURRENT_RESULT -> current == null ? List.of() : List.of(current);
          case Statement.CLOSE_ALL_RESULTS -> List.copyOf(open);
          default ->
              throw new SQLDataException(closing + " is not a way to close results", "22023");
        };
    Command.Result next = waiting.poll();
    current = next == null ? null : RowsResultSet.of(statement, next, this::closed);
    if (current != null) {
      open.add(current);
    }
    finished.forEach(RowsResultSet::close);
    return current != null;
  }

  private void closed(RowsResultSet results) {
    if (open.remove(results) && open.isEmpty() && waiting.isEmpty()) {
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

  void clearWarnings() {
    warnings = null;
  }

  /** Stops the command that is running now, if any. Any thread may call this. */
  void cancel() {
    Budget budget = running;
    if (budget != null) {
      budget.cancel();
    }
  }

  /** Closes every result. */
  void reset() throws SQLException {
    List<RowsResultSet> finished = List.copyOf(open);
    open.clear();
    finished.forEach(RowsResultSet::close);
    for (Command.Result result = waiting.poll(); result != null; result = waiting.poll()) {
      result.rows().close();
    }
    current = null;
    warnings = null;
    connection.runners().remove(this);
  }
}
