package org.hornbridge.spark;

import java.lang.reflect.Method;
import java.sql.Connection;
import java.sql.DatabaseMetaData;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.SQLFeatureNotSupportedException;
import java.sql.Statement;
import org.jspecify.annotations.Nullable;

/** Implements the methods of a JDBC connection that Spark can support. */
record SparkConnection(SparkClient spark, SparkCatalog catalog) implements PartialProxy.Handler {
  static SQLException noTransactions() {
    return new SQLFeatureNotSupportedException(
        "Spark has no transactions, which Datalog's writes and CREATE RULES need too", "0A000");
  }

  @Override
  public @Nullable Object handle(Method method, Object[] arguments) throws SQLException {
    return switch (method.getName()) {
      case "createStatement" -> PartialProxy.of(Statement.class, new SparkStatement(spark, ""));
      case "prepareStatement" ->
          PartialProxy.of(
              PreparedStatement.class, new SparkStatement(spark, (String) arguments[0]));
      case "getMetaData" -> PartialProxy.of(DatabaseMetaData.class, new SparkMetaData(catalog));
      case "getAutoCommit" -> true;
      case "isReadOnly" -> false;
      case "isClosed" -> spark.isClosed();
      case "isValid" -> !spark.isClosed();
      case "getTransactionIsolation" -> Connection.TRANSACTION_NONE;
      case "getHoldability" -> ResultSet.HOLD_CURSORS_OVER_COMMIT;
      case "getSchema" -> spark.collect("SELECT current_schema()").get(0).getString(0);
      case "setSchema" -> spark.collect("USE " + catalog.syntax().quote((String) arguments[0]));
      case "nativeSQL" -> arguments[0];
      case "getCatalog", "getWarnings", "clearWarnings", "setReadOnly" -> null;
      case "commit", "rollback", "setSavepoint", "setAutoCommit", "setTransactionIsolation" -> {
        if (arguments.length == 0
            || !(arguments[0].equals(true) || arguments[0].equals(Connection.TRANSACTION_NONE))) {
          throw noTransactions();
        }
        yield null;
      }
      default -> throw PartialProxy.unsupported(method);
    };
  }
}
