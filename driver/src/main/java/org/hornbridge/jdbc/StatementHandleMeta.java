package org.hornbridge.jdbc;

import java.util.List;
import org.apache.calcite.avatica.AvaticaConnection;
import org.apache.calcite.avatica.MetaImpl;
import org.apache.calcite.avatica.QueryState;
import org.apache.calcite.avatica.remote.TypedValue;

/**
 * Gives Avatica's base classes their statement handles. Statements do not run through this
 * interface, because it cannot carry several results, warnings or an SQLState.
 */
public final class StatementHandleMeta extends MetaImpl {
  public StatementHandleMeta(AvaticaConnection connection) {
    super(connection);
  }

  @Override
  public void closeStatement(StatementHandle handle) {}

  @Override
  public StatementHandle prepare(ConnectionHandle connection, String sql, long maxRows) {
    throw bypassed();
  }

  @Override
  @Deprecated
  public ExecuteResult prepareAndExecute(
      StatementHandle h, String sql, long max, PrepareCallback then) {
    throw bypassed();
  }

  @Override
  public ExecuteResult prepareAndExecute(
      StatementHandle h, String sql, long max, int first, PrepareCallback then) {
    throw bypassed();
  }

  @Override
  public ExecuteBatchResult prepareAndExecuteBatch(StatementHandle handle, List<String> sql) {
    throw bypassed();
  }

  @Override
  public ExecuteBatchResult executeBatch(StatementHandle handle, List<List<TypedValue>> values) {
    throw bypassed();
  }

  @Override
  public Frame fetch(StatementHandle handle, long offset, int rows) {
    throw bypassed();
  }

  @Override
  @Deprecated
  public ExecuteResult execute(StatementHandle handle, List<TypedValue> values, long maxRows) {
    throw bypassed();
  }

  @Override
  public ExecuteResult execute(StatementHandle handle, List<TypedValue> values, int firstRows) {
    throw bypassed();
  }

  @Override
  public boolean syncResults(StatementHandle handle, QueryState state, long offset) {
    throw bypassed();
  }

  @Override
  public void commit(ConnectionHandle connection) {
    throw bypassed();
  }

  @Override
  public void rollback(ConnectionHandle connection) {
    throw bypassed();
  }

  private static UnsupportedOperationException bypassed() {
    return new UnsupportedOperationException("use the connection's JDBC methods");
  }
}
