package org.hornbridge.cli.server;

import java.sql.SQLException;
import org.apache.calcite.avatica.ConnectionPropertiesImpl;
import org.apache.calcite.avatica.Meta;
import org.hornbridge.jdbc.HornbridgeConnection;

/**
 * Applies a client's connection properties. The client sends them all before its next statement, so
 * those that it has changed are found by comparing with what it was last told. Asking the database
 * instead could begin a transaction, in which PostgreSQL allows few changes, or meet a failed one.
 */
final class PropertySync {
  private final HornbridgeConnection connection;
  private final ConnectionPropertiesImpl told;

  PropertySync(HornbridgeConnection connection) throws SQLException {
    this.connection = connection;
    this.told = new ConnectionPropertiesImpl(connection);
  }

  /** Autocommit goes on first and off last, so that the other changes fall between transactions. */
  Meta.ConnectionProperties apply(Meta.ConnectionProperties sent) throws SQLException {
    ConnectionPropertiesImpl wanted = new ConnectionPropertiesImpl().merge(told).merge(sent);
    if (wanted.isAutoCommit()) {
      setAutoCommit(true);
    }
    if (!wanted.getTransactionIsolation().equals(told.getTransactionIsolation())) {
      connection.setTransactionIsolation(wanted.getTransactionIsolation());
      told.setTransactionIsolation(wanted.getTransactionIsolation());
    }
    if (!wanted.isReadOnly().equals(told.isReadOnly())) {
      connection.setReadOnly(wanted.isReadOnly());
      told.setReadOnly(wanted.isReadOnly());
    }
    if (wanted.getSchema() != null && !wanted.getSchema().equals(told.getSchema())) {
      connection.setSchema(wanted.getSchema());
      told.setSchema(wanted.getSchema());
    }
    if (!connection.session().backend().inTransaction()) {
      // SQL may have changed these.
      told.setTransactionIsolation(connection.getTransactionIsolation());
      told.setSchema(connection.getSchema());
    }
    if (!wanted.isAutoCommit()) {
      setAutoCommit(false);
    }
    ConnectionPropertiesImpl answer = new ConnectionPropertiesImpl().merge(told);
    answer.setDirty(false);
    return answer;
  }

  private void setAutoCommit(boolean on) throws SQLException {
    if (on != told.isAutoCommit()) {
      connection.setAutoCommit(on);
      told.setAutoCommit(on);
    }
  }
}
