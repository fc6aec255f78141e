package org.hornbridge.jdbc;

import static java.util.Objects.requireNonNullElse;

import java.sql.Array;
import java.sql.Blob;
import java.sql.Clob;
import java.sql.Connection;
import java.sql.NClob;
import java.sql.SQLClientInfoException;
import java.sql.SQLException;
import java.sql.SQLWarning;
import java.sql.SQLXML;
import java.sql.Savepoint;
import java.sql.ShardingKey;
import java.sql.Struct;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.Executor;
import org.apache.calcite.avatica.AvaticaConnection;
import org.apache.calcite.avatica.AvaticaFactory;
import org.apache.calcite.avatica.UnregisteredDriver;
import org.hornbridge.session.ConnectionUrl;
import org.hornbridge.session.TransactionManager;

/** The connection methods that delegate to the backend: transactions, settings and factories. */
abstract class DelegatingConnection extends AvaticaConnection {
  DelegatingConnection(UnregisteredDriver driver, AvaticaFactory factory) {
    super(driver, factory, ConnectionUrl.PREFIX, new Properties());
  }

  /** The backend's connection. Throws if ours is closed. */
  abstract Connection backend() throws SQLException;

  /** The backend's connection, for a call that changes the session's state. */
  abstract Connection backendForSessionChange() throws SQLException;

  /** Makes a call that commits. Throws instead if the transaction breaks an invariant. */
  abstract void commitWith(TransactionManager.ConnectionCall call) throws SQLException;

  @Override
  public boolean getAutoCommit() throws SQLException {
    return backend().getAutoCommit();
  }

  @Override
  public void setAutoCommit(boolean on) throws SQLException {
    if (on) {
      commitWith(backend -> backend.setAutoCommit(true));
    } else {
      backend().setAutoCommit(false);
    }
  }

  @Override
  public void commit() throws SQLException {
    commitWith(Connection::commit);
  }

  @Override
  public void rollback() throws SQLException {
    backend().rollback();
  }

  @Override
  public Savepoint setSavepoint() throws SQLException {
    return backend().setSavepoint();
  }

  @Override
  public Savepoint setSavepoint(String name) throws SQLException {
    return backend().setSavepoint(name);
  }

  @Override
  public void rollback(Savepoint savepoint) throws SQLException {
    backend().rollback(savepoint);
  }

  @Override
  public void releaseSavepoint(Savepoint savepoint) throws SQLException {
    backend().releaseSavepoint(savepoint);
  }

  @Override
  public int getTransactionIsolation() throws SQLException {
    return backend().getTransactionIsolation();
  }

  @Override
  public String getCatalog() throws SQLException {
    return backend().getCatalog();
  }

  @Override
  public String getSchema() throws SQLException {
    return backend().getSchema();
  }

  @Override
  public int getHoldability() throws SQLException {
    return backend().getHoldability();
  }

  @Override
  public int getNetworkTimeout() throws SQLException {
    return backend().getNetworkTimeout();
  }

  @Override
  public SQLWarning getWarnings() throws SQLException {
    return backend().getWarnings();
  }

  @Override
  public void clearWarnings() throws SQLException {
    backend().clearWarnings();
  }

  @Override
  public Map<String, Class<?>> getTypeMap() throws SQLException {
    return backend().getTypeMap();
  }

  @Override
  public String getClientInfo(String name) throws SQLException {
    return backend().getClientInfo(name);
  }

  @Override
  public Properties getClientInfo() throws SQLException {
    return backend().getClientInfo();
  }

  @Override
  public Clob createClob() throws SQLException {
    return backend().createClob();
  }

  @Override
  public NClob createNClob() throws SQLException {
    return backend().createNClob();
  }

  @Override
  public Blob createBlob() throws SQLException {
    return backend().createBlob();
  }

  @Override
  public SQLXML createSQLXML() throws SQLException {
    return backend().createSQLXML();
  }

  @Override
  public Array createArrayOf(String type, Object[] elements) throws SQLException {
    return backend().createArrayOf(type, elements);
  }

  @Override
  public Struct createStruct(String type, Object[] fields) throws SQLException {
    return backend().createStruct(type, fields);
  }

  @Override
  public void setTransactionIsolation(int level) throws SQLException {
    // H2 commits first, as it does before DDL. PostgreSQL refuses the call inside a transaction.
    if (backendForSessionChange().getMetaData().dataDefinitionCausesTransactionCommit()) {
      commitWith(backend -> backend.setTransactionIsolation(level));
    } else {
      backend().setTransactionIsolation(level);
    }
  }

  @Override
  public void setCatalog(String catalog) throws SQLException {
    backendForSessionChange().setCatalog(catalog);
  }

  @Override
  public void setSchema(String schema) throws SQLException {
    backendForSessionChange().setSchema(schema);
  }

  @Override
  public void setHoldability(int holdability) throws SQLException {
    backendForSessionChange().setHoldability(holdability);
  }

  @Override
  public void setNetworkTimeout(Executor executor, int millis) throws SQLException {
    backendForSessionChange().setNetworkTimeout(executor, millis);
  }

  @Override
  public void setTypeMap(Map<String, Class<?>> types) throws SQLException {
    backendForSessionChange().setTypeMap(types);
  }

  @Override
  public void setClientInfo(String name, String value) throws SQLClientInfoException {
    setClientInfo(backend -> backend.setClientInfo(name, value));
  }

  @Override
  public void setClientInfo(Properties properties) throws SQLClientInfoException {
    setClientInfo(backend -> backend.setClientInfo(properties));
  }

  /** H2 gives no SQLState for a name that it does not know. */
  private void setClientInfo(TransactionManager.ConnectionCall call) throws SQLClientInfoException {
    try {
      call.run(backendForSessionChange());
    } catch (SQLException e) {
      throw new SQLClientInfoException(
          e.getMessage(),
          requireNonNullElse(e.getSQLState(), "22023"),
          e instanceof SQLClientInfoException refusal ? refusal.getFailedProperties() : Map.of(),
          e);
    }
  }

  @Override
  public void setShardingKey(ShardingKey key) throws SQLException {
    throw shardingUnsupported();
  }

  @Override
  public void setShardingKey(ShardingKey key, ShardingKey superKey) throws SQLException {
    throw shardingUnsupported();
  }

  @Override
  public boolean setShardingKeyIfValid(ShardingKey key, int seconds) throws SQLException {
    throw shardingUnsupported();
  }

  @Override
  public boolean setShardingKeyIfValid(ShardingKey key, ShardingKey superKey, int seconds)
      throws SQLException {
    throw shardingUnsupported();
  }

  private static SQLException shardingUnsupported() {
    return JdbcChecks.unsupported("sharding keys are not supported");
  }

  @Override
  public boolean isWrapperFor(Class<?> type) throws SQLException {
    return (type != null && type.isInstance(this)) || backend().isWrapperFor(type);
  }
}
