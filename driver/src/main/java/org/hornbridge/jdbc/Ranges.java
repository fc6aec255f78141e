package org.hornbridge.jdbc;

import com.google.common.reflect.Reflection;
import java.lang.reflect.InvocationTargetException;
import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.SQLDataException;
import java.sql.SQLException;

/** The checks of arguments that JDBC asks for and Avatica's base classes leave out. */
final class Ranges {
  private Ranges() {}

  static void checkSize(int size) throws SQLException {
    if (size < 0) {
      throw new SQLDataException("a size cannot be negative", "22023");
    }
  }

  static void checkDirection(int direction) throws SQLException {
    if (direction < ResultSet.FETCH_FORWARD || direction > ResultSet.FETCH_UNKNOWN) {
      throw new SQLDataException(direction + " is not a direction", "22023");
    }
  }

  static void checkColumn(int column, int count) throws SQLException {
    if (column < 1 || column > count) {
      throw new SQLDataException("there is no column " + column, "07009");
    }
  }

  /** Every method of the interface that takes a number takes that of a column. */
  static ResultSetMetaData checking(ResultSetMetaData plain) {
    return Reflection.newProxy(
        ResultSetMetaData.class,
        (proxy, method, arguments) -> {
          if (arguments != null && method.getParameterTypes()[0] == int.class) {
            checkColumn((Integer) arguments[0], plain.getColumnCount());
          }
          try {
            return method.getName().equals("equals")
                ? (Object) (proxy == arguments[0])
                : method.invoke(plain, arguments);
          } catch (InvocationTargetException e) {
            throw e.getTargetException();
          }
        });
  }
}
