package org.hornbridge.jdbc;

import com.google.common.reflect.Reflection;
import java.lang.reflect.InvocationTargetException;
import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.SQLDataException;
import java.sql.SQLException;
import java.sql.SQLFeatureNotSupportedException;
import java.sql.SQLNonTransientException;
import java.sql.Statement;
import org.jspecify.annotations.Nullable;

/**
 * The checks that JDBC asks for, where Avatica's base classes leave them out or give no SQLState.
 */
final class JdbcChecks {
  private JdbcChecks() {}

  static void checkSize(long size) throws SQLException {
    if (size < 0) {
      throw new SQLDataException("a size or a timeout cannot be negative", "22023");
    }
  }

  static void checkDirection(int direction) throws SQLException {
    if (direction < ResultSet.FETCH_FORWARD || direction > ResultSet.FETCH_UNKNOWN) {
      throw new SQLDataException(direction + " is not a direction", "22023");
    }
  }

  static void checkColumn(int column, int count) throws SQLException {
    if (column < 1 || column > count) {
      throw noColumn(column);
    }
  }

  static SQLException noColumn(int column) {
    return new SQLDataException("there is no column " + column, "07009");
  }

  static void checkOpen(Statement statement) throws SQLException {
    if (statement.isClosed()) {
      throw new SQLNonTransientException("the statement is closed", "HY010");
    }
  }

  static SQLException unsupported(String what) {
    return new SQLFeatureNotSupportedException(what, "0A000");
  }

  /** For an object that wraps no other. */
  static <T> T unwrap(Object wrapper, @Nullable Class<T> type) throws SQLException {
    if (type == null || !type.isInstance(wrapper)) {
      throw new SQLDataException("this object is not a wrapper for " + type, "22023");
    }
    return type.cast(wrapper);
  }

  /**
   * Wraps metadata to check column numbers. Every int parameter of that interface is a column
   * number.
   */
  static ResultSetMetaData withColumnChecks(ResultSetMetaData delegate) {
    return Reflection.newProxy(
        ResultSetMetaData.class,
        (proxy, method, arguments) -> {
          if (arguments != null && method.getParameterTypes()[0] == int.class) {
            checkColumn((Integer) arguments[0], delegate.getColumnCount());
          }
          if (arguments != null && method.getName().equals("unwrap")) {
            return unwrap(
                delegate.isWrapperFor((Class<?>) arguments[0])
                    ? delegate.unwrap((Class<?>) arguments[0])
                    : proxy,
                (Class<?>) arguments[0]);
          }
          try {
            return method.getName().equals("equals")
                ? (Object) (proxy == arguments[0])
                : method.invoke(delegate, arguments);
          } catch (InvocationTargetException e) {
            throw e.getTargetException();
          }
        });
  }
}
