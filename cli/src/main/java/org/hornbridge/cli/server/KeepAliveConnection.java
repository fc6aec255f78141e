package org.hornbridge.cli.server;

import java.sql.SQLException;
import java.sql.Statement;
import org.hornbridge.jdbc.HornbridgeConnection;
import org.jspecify.annotations.Nullable;

/**
 * The operator's connection, which keeps the database open between clients and tells whether it is
 * up. There is none if the operator's URL cannot log in.
 */
final class KeepAliveConnection implements AutoCloseable {
  private static final int PROBE_SECONDS = 5;

  private final boolean embedded;
  private final Reconnect reconnect;
  private volatile @Nullable HornbridgeConnection connection;

  /** Opens the operator's connection again. */
  interface Reconnect {
    /** Null if the database answers, but refuses the login. */
    @Nullable HornbridgeConnection open() throws SQLException;
  }

  KeepAliveConnection(
      @Nullable HornbridgeConnection connection, boolean embedded, Reconnect reconnect) {
    this.connection = connection;
    this.embedded = embedded;
    this.reconnect = reconnect;
  }

  boolean isLost() {
    HornbridgeConnection held = connection;
    return held != null && held.session().backend().isLost();
  }

  /**
   * Whether the database responds. One in another process may have restarted, so this reconnects.
   */
  synchronized boolean isUp() {
    if (embedded) {
      return !isLost();
    }
    HornbridgeConnection held = connection;
    if (held != null && responds(held)) {
      return true;
    }
    close();
    try {
      connection = reconnect.open();
      return true;
    } catch (SQLException e) {
      return false;
    }
  }

  /**
   * Runs a query, because an H2 server reports a session as valid even after it has closed the
   * database.
   */
  private static boolean responds(HornbridgeConnection connection) {
    try (Statement statement = connection.createStatement()) {
      return connection.isValid(PROBE_SECONDS) && statement.execute("SELECT 1");
    } catch (SQLException e) {
      return false;
    }
  }

  @Override
  public void close() {
    HornbridgeConnection held = connection;
    connection = null;
    ClientConnection.closeQuietly(held);
  }
}
