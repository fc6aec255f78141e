package org.hornbridge.h2;

import java.io.PrintWriter;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.SQLFeatureNotSupportedException;
import java.sql.SQLNonTransientConnectionException;
import java.util.Map;
import java.util.Properties;
import java.util.Queue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import javax.sql.DataSource;
import org.h2.engine.SessionLocal;
import org.h2.jdbc.JdbcConnection;
import org.jspecify.annotations.Nullable;

/**
 * The data source from which the pool gets H2 sessions. It returns a session that the borrowing
 * thread opened in advance if there is one, and otherwise opens a new one.
 */
final class SessionFactory implements DataSource {
  private final String url;
  private final Properties properties;
  private final Queue<JdbcConnection> preopened = new ConcurrentLinkedQueue<>();

  /**
   * Each open session, with the definition of its user at the time that the password was accepted.
   */
  private final Map<JdbcConnection, String> openSessions = new ConcurrentHashMap<>();

  private volatile boolean autoCommit = true;
  private boolean closed;

  SessionFactory(String url, Properties properties) {
    this.url = url;
    this.properties = properties;
  }

  synchronized JdbcConnection open() throws SQLException {
    if (closed) {
      throw new SQLNonTransientConnectionException("the pool is closed", "08003");
    }
    JdbcConnection connection = new JdbcConnection(url, properties, null, null, false);
    autoCommit = connection.getAutoCommit();
    openSessions
        .keySet()
        .removeIf(earlier -> earlier.getSession() == null || earlier.getSession().isClosed());
    openSessions.put(connection, userDefinition(connection));
    return connection;
  }

  /**
   * Whether a session can be reused by a new connection without a login. Each change of password
   * generates a new salt, so it shows in the user's definition.
   */
  boolean isReusable(JdbcConnection connection) throws SQLException {
    return !connection.isClosed()
        && connection.getSession() instanceof SessionLocal session
        && session.getDatabase().getExclusiveSession() == null
        && session.getUser().isValid()
        && userDefinition(connection).equals(openSessions.get(connection));
  }

  private static String userDefinition(JdbcConnection connection) {
    return connection.getSession() instanceof SessionLocal session
        ? session.getUser().getCreateSQL(true)
        : "";
  }

  void preopen() throws SQLException {
    if (preopened.isEmpty()) {
      preopened.add(open());
    }
  }

  /** The autocommit mode in which the URL starts new sessions. */
  boolean autoCommit() {
    return autoCommit;
  }

  synchronized void closeAll() {
    closed = true;
    openSessions.keySet().forEach(org.h2.util.JdbcUtils::closeSilently);
  }

  @Override
  public Connection getConnection() throws SQLException {
    JdbcConnection ready = preopened.poll();
    return ready != null ? ready : open();
  }

  @Override
  public Connection getConnection(String user, String password) throws SQLException {
    throw new SQLFeatureNotSupportedException("a pool serves one user", "0A000");
  }

  @Override
  public @Nullable PrintWriter getLogWriter() {
    return null;
  }

  @Override
  public void setLogWriter(PrintWriter writer) {}

  @Override
  public void setLoginTimeout(int seconds) {}

  @Override
  public int getLoginTimeout() {
    return 0;
  }

  @Override
  public java.util.logging.Logger getParentLogger() throws SQLFeatureNotSupportedException {
    throw new SQLFeatureNotSupportedException("there is no logger", "0A000");
  }

  @Override
  public <T> T unwrap(Class<T> type) {
    return type.cast(this);
  }

  @Override
  public boolean isWrapperFor(Class<?> type) {
    return type.isInstance(this);
  }
}
