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
  private final ConnectionPropertiesImpl lastReported;

  PropertySync(HornbridgeConnection connection) throws SQLException {
    this.connection = connection;
    this.lastReported = new ConnectionPropertiesImpl(connection);
  }

  /** Autocommit goes on first and off last, so that the other changes fall between transactions. */
  Meta.ConnectionProperties apply(Meta.ConnectionProperties sent) throws SQLException {
    ConnectionPropertiesImpl wanted =
        new ConnectionPropertiesImpl().merge(lastReported).merge(sent);
    if (wanted.isAutoCommit()) {
      setAutoCommit(true);
    }
    if (!wanted.getTransactionIsolation().equals(lastReported.getTransactionIsolation())) {
      connection.setTransactionIsolation(wanted.getTransactionIsolation());
      lastReported.setTransactionIsolation(wanted.getTransactionIsolation());
    }
    if (!wanted.isReadOnly().equals(lastReported.isReadOnly())) {
      connection.setReadOnly(wanted.isReadOnly());
      lastReported.setReadOnly(wanted.isReadOnly());
    }
    if (wanted.getSchema() != null && !wanted.getSchema().equals(lastReported.getSchema())) {
      connection.setSchema(wanted.getSchema());
      lastReported.setSchema(wanted.getSchema());
    }
    if (!connection.session().backend().inTransaction()) {
      // SQL may have changed these.
      lastReported.setTransactionIsolation(connection.getTransactionIsolation());
      lastReported.setSchema(connection.getSchema());
    }
    if (!wanted.isAutoCommit()) {
      setAutoCommit(false);
    }
    ConnectionPropertiesImpl answer = new ConnectionPropertiesImpl().merge(lastReported);
    answer.setDirty(false);
    return answer;
  }

  private void setAutoCommit(boolean on) throws SQLException {
    if (on != lastReported.isAutoCommit()) {
      connection.setAutoCommit(on);
      lastReported.setAutoCommit(on);
    }
  }
}
