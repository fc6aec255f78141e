package org.hornbridge.postgres;

import static java.util.Objects.requireNonNullElse;

import com.google.common.reflect.Reflection;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import org.jspecify.annotations.Nullable;
import org.postgresql.core.BaseStatement;
import org.postgresql.core.QueryExecutor;

/**
 * Keeps PostgreSQL's driver from naming statements in the server. It calls them S_1, S_2 and so on
 * for every client, so behind a pooler one client could run another's.
 */
final class UnnamedStatements {
  private static final int DESCRIBE =
      QueryExecutor.QUERY_DESCRIBE_ONLY
          | QueryExecutor.QUERY_ONESHOT
          | QueryExecutor.QUERY_SUPPRESS_BEGIN;

  private UnnamedStatements() {}

  /** Even with a prepare threshold of 0, the driver names a statement to describe its result. */
  static Connection wrap(Connection connection) {
    return Reflection.newProxy(
        Connection.class,
        (proxy, method, arguments) -> {
          Object result = call(connection, method, arguments);
          return result instanceof PreparedStatement statement
              ? wrap(statement, method.getReturnType())
              : result;
        });
  }

  private static Object wrap(PreparedStatement statement, Class<?> type) {
    return Reflection.newProxy(
        type,
        (proxy, method, arguments) ->
            method.getName().equals("getMetaData")
                ? describe(statement)
                : call(statement, method, arguments));
  }

  private static @Nullable ResultSetMetaData describe(PreparedStatement statement)
      throws SQLException {
    ResultSet current = statement.getResultSet();
    if (current != null && !current.isClosed()) {
      return current.getMetaData();
    }
    statement.unwrap(BaseStatement.class).executeWithFlags(DESCRIBE);
    try (ResultSet empty = statement.getResultSet()) {
      return empty == null ? null : empty.getMetaData();
    }
  }

  private static Object call(Object target, Method method, Object @Nullable [] arguments)
      throws Throwable {
    try {
      return method.invoke(target, arguments);
    } catch (InvocationTargetException e) {
      throw requireNonNullElse(e.getCause(), e);
    }
  }
}
