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
import org.jspecify.annotations.Nullable;

/** A client's statement, and the result that it is paging through. */
final class OpenStatement implements AutoCloseable {
  private final Statement statement;
  private final String preparedText;
  private @Nullable Pages pages;
  private long used = System.nanoTime();

  OpenStatement(Statement statement, String preparedText) {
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
    used = System.nanoTime();
  }

  boolean isIdleFor(Duration limit) {
    return System.nanoTime() - used > limit.toNanos();
  }

  PreparedStatement bind(List<@Nullable TypedValue> values) throws SQLException {
    if (!(statement instanceof PreparedStatement prepared)) {
      throw new SQLNonTransientException("the statement was not prepared", "26000");
    }
    prepared.clearParameters();
    for (int i = 0; i < values.size(); i++) {
      TypedValue value = values.get(i);
      if (value != null) {
        prepared.setObject(i + 1, WireTypes.fromWire(value.type, value.componentType, value.value));
      }
    }
    return prepared;
  }

  /** What the statement gave: its one result set, or else the rows that it changed. */
  Meta.ExecuteResult result(Meta.StatementHandle handle, boolean firstIsRows, int wanted)
      throws SQLException {
    pages = null;
    long changed = 0;
    for (boolean isRows = firstIsRows;
        isRows || statement.getLargeUpdateCount() >= 0;
        isRows =
            statement.getMoreResults(
                isRows ? Statement.KEEP_CURRENT_RESULT : Statement.CLOSE_CURRENT_RESULT)) {
      if (isRows && pages != null) {
        throw new SQLFeatureNotSupportedException(
            "the statement ran, but gave several result sets, and Avatica's client shows only one. Ask one query at a time.",
            "0A000");
      }
      if (isRows) {
        pages = new Pages(statement.getResultSet());
      } else {
        changed += statement.getLargeUpdateCount();
      }
    }
    touch();
    return new Meta.ExecuteResult(
        List.of(
            pages == null
                ? Meta.MetaResultSet.count(handle.connectionId, handle.id, changed)
                : Meta.MetaResultSet.create(
                    handle.connectionId,
                    handle.id,
                    true,
                    pages.signature(),
                    pages.next(0, wanted))));
  }

  Meta.Frame fetch(long offset, int wanted) throws SQLException {
    if (pages == null) {
      throw new SQLNonTransientException("the statement has no open result", "24000");
    }
    return pages.next(offset, wanted);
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
    statement.close();
  }
}
