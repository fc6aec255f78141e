package org.hornbridge.spark;

import com.google.common.base.Throwables;
import com.google.common.collect.Lists;
import java.sql.SQLException;
import java.sql.SQLNonTransientConnectionException;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import org.apache.spark.SparkThrowable;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.connect.client.CloseableIterator;
import org.hornbridge.backend.BackendException;
import org.hornbridge.backend.RowCursor;
import org.hornbridge.budget.StatementBudget;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.value.Type;
import org.jspecify.annotations.Nullable;
import scala.jdk.javaapi.CollectionConverters;

/** Runs SQL on one Spark session, and translates Spark's exceptions to {@link SQLException}. */
final class SparkClient {
  private final SparkSession session;
  private final Runnable release;
  private volatile boolean closed;

  SparkClient(SparkSession session, Runnable release) {
    this.session = session;
    this.release = release;
  }

  SparkSession session() {
    return session;
  }

  /** A command has run by the time this returns. A query has only been analysed. */
  Dataset<Row> sql(String text, List<@Nullable Object> parameters) throws SQLException {
    return call(
        () ->
            parameters.isEmpty()
                ? session.sql(text)
                : session.sql(text, parameters.stream().map(SparkTypes::toSpark).toArray()));
  }

  List<Row> collect(String text) throws SQLException {
    return call(() -> session.sql(text).collectAsList());
  }

  /** Scala throws checked exceptions that it does not declare. */
  <T> T call(StatementBudget.SqlCallable<T> work) throws SQLException {
    if (closed) {
      throw new SQLNonTransientConnectionException("the connection is closed", "08003");
    }
    try {
      return work.call();
    } catch (SQLException | DatalogException | BackendException e) {
      throw e;
    } catch (Exception e) {
      // A task's failure comes wrapped in that of its job.
      Throwable cause =
          Lists.reverse(Throwables.getCausalChain(e)).stream()
              .filter(each -> each instanceof SparkThrowable known && known.getSqlState() != null)
              .findFirst()
              .orElse(e);
      throw new SQLException(
          cause.getMessage(),
          cause instanceof SparkThrowable known && known.getSqlState() != null
              ? known.getSqlState()
              : "HY000",
          e);
    }
  }

  /** Cancels the session's jobs if the statement must stop meanwhile. */
  <T> T call(StatementBudget budget, StatementBudget.SqlCallable<T> work) throws SQLException {
    budget.onStop(this::cancel);
    try {
      budget.check();
      return call(work);
    } catch (SQLException e) {
      budget.check();
      throw e;
    } finally {
      budget.onStop(null);
    }
  }

  /** Streams a result, holding one partition in memory at a time. */
  RowCursor stream(Dataset<Row> query, List<Type> types, StatementBudget budget)
      throws SQLException {
    // Spark Connect holds a result outside the heap until it is closed.
    CloseableIterator<Row> remote =
        query instanceof org.apache.spark.sql.connect.Dataset<Row> connected
            ? call(budget, () -> connected.collectResult().destructiveIterator())
            : null;
    Iterator<Row> rows =
        remote == null ? call(budget, query::toLocalIterator) : CollectionConverters.asJava(remote);
    return new RowCursor() {
      private final @Nullable Object[] values = new Object[types.size()];

      @Override
      public boolean next() throws SQLException {
        return call(
            budget,
            () -> {
              if (!rows.hasNext()) {
                return false;
              }
              Row row = rows.next();
              Arrays.setAll(values, i -> SparkTypes.fromSpark(row.get(i), types.get(i)));
              return true;
            });
      }

      @Override
      public @Nullable Object get(int column) {
        return values[column];
      }

      @Override
      public void close() throws SQLException {
        if (remote != null && !closed) {
          try {
            remote.close();
          } catch (Exception e) {
            throw new SQLException("cannot close a result: " + e.getMessage(), "HY000", e);
          }
        }
      }
    };
  }

  void cancel() {
    if (!closed) {
      session.interruptAll();
    }
  }

  boolean isClosed() {
    return closed;
  }

  synchronized void close() {
    if (!closed) {
      closed = true;
      release.run();
    }
  }
}
