package org.hornbridge.cli.server;

import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.sql.SQLFeatureNotSupportedException;
import java.sql.SQLNonTransientException;
import java.sql.Statement;
import java.time.Duration;
import java.util.List;
import org.apache.calcite.avatica.Meta;
import org.apache.calcite.avatica.remote.TypedValue;
import org.hornbridge.budget.StatementBudget;
import org.hornbridge.value.Type;
import org.jspecify.annotations.Nullable;

/** A client's statement, and the result that it is paging through. */
final class OpenStatement implements AutoCloseable {
  private final ClientConnection client;
  private final Statement statement;
  private final String preparedText;
  private @Nullable ResultPager pager;
  private long lastUsedNanos = System.nanoTime();

  OpenStatement(ClientConnection client, Statement statement, String preparedText) {
    this.client = client;
    this.statement = statement;
    this.preparedText = preparedText;
  }

  Statement statement() {
    return statement;
  }

  String preparedText() {
    return preparedText;
  }

  void touch() {
    lastUsedNanos = System.nanoTime();
  }

  boolean isIdleFor(Duration limit) {
    return System.nanoTime() - lastUsedNanos > limit.toNanos();
  }

  PreparedStatement bind(List<@Nullable TypedValue> values) throws SQLException {
    if (!(statement instanceof PreparedStatement prepared)) {
      throw new SQLNonTransientException("the statement was not prepared", "26000");
    }
    prepared.clearParameters();
    for (int i = 0; i < values.size(); i++) {
      TypedValue value = values.get(i);
      if (value == null) {
        continue;
      }
      Object bound = WireTypes.fromWire(value.type, value.componentType, value.value);
      if (bound instanceof String) {
        // Text is all that a client can send for a UUID, an enum or JSON.
        client.backend().syntax().bind(prepared, i + 1, bound, Type.ANY);
      } else {
        prepared.setObject(i + 1, bound);
      }
    }
    return prepared;
  }

  /**
   * Makes a call that executes {@code text} on this statement. Gives its one result set, or else
   * the rows that it changed.
   */
  Meta.ExecuteResult execute(
      Meta.StatementHandle handle,
      String text,
      StatementBudget.SqlCallable<Boolean> call,
      int wanted)
      throws SQLException {
    closePager();
    Meta.MetaResultSet result = null;
    try {
      long changed = client.streamer().run(statement, text, () -> collectResults(call.call()));
      result =
          pager == null
              ? Meta.MetaResultSet.count(handle.connectionId, handle.id, changed)
              : Meta.MetaResultSet.create(
                  handle.connectionId, handle.id, true, pager.signature(), pager.next(0, wanted));
      return new Meta.ExecuteResult(List.of(result));
    } finally {
      touch();
      if (result == null) {
        closePager();
      }
    }
  }

  /** Opens a pager on the result set, if there is one. Returns the number of rows changed. */
  private long collectResults(boolean firstIsRows) throws SQLException {
    long changed = 0;
    for (boolean isRows = firstIsRows;
        isRows || statement.getLargeUpdateCount() >= 0;
        isRows =
            statement.getMoreResults(
                isRows ? Statement.KEEP_CURRENT_RESULT : Statement.CLOSE_CURRENT_RESULT)) {
      if (isRows && pager != null) {
        throw new SQLFeatureNotSupportedException(
            "the statement ran, but gave several result sets, and Avatica's client shows only one. Ask one query at a time.",
            "0A000");
      }
      if (isRows) {
        pager = client.newPager(statement.getResultSet());
      } else {
        changed += statement.getLargeUpdateCount();
      }
    }
    if (pager != null) {
      client.streamer().readAhead(pager);
    }
    return changed;
  }

  Meta.Frame fetch(long offset, int wanted) throws SQLException {
    if (pager == null) {
      throw new SQLNonTransientException("the statement has no open result", "24000");
    }
    return pager.next(offset, wanted);
  }

  private void closePager() {
    ClientConnection.closeQuietly(pager);
    pager = null;
  }

  void cancel() {
    try {
      statement.cancel();
    } catch (SQLException e) {
      // It is closed already.
    }
  }

  @Override
  public void close() throws SQLException {
    closePager();
    statement.close();
  }
}
