package org.hornbridge.driver;

import java.io.PrintWriter;
import java.sql.Connection;
import java.sql.SQLDataException;
import java.sql.SQLException;
import java.sql.SQLFeatureNotSupportedException;
import java.sql.SQLNonTransientConnectionException;
import java.util.List;
import java.util.Properties;
import java.util.concurrent.CopyOnWriteArrayList;
import javax.sql.DataSource;
import org.hornbridge.api.DatalogConnection;
import org.hornbridge.api.FixedRule;
import org.hornbridge.api.RuleFunction;
import org.hornbridge.session.ConnectionUrl;
import org.jspecify.annotations.Nullable;

/**
 * Opens connections to one URL. It is a plain bean, so a pool or a container can configure it by
 * name.
 */
public final class HornbridgeDataSource implements DataSource {
  private final List<RuleFunction> functions = new CopyOnWriteArrayList<>();
  private final List<FixedRule> fixedRules = new CopyOnWriteArrayList<>();
  private volatile String url = ConnectionUrl.PREFIX;
  private volatile @Nullable String user;
  private volatile @Nullable String password;
  private volatile int loginTimeout;
  private volatile @Nullable PrintWriter logWriter;

  /** A source of private in-memory databases, until it is given a URL. */
  public HornbridgeDataSource() {}

  /** A source of connections to a {@code jdbc:datalog:} URL. */
  public HornbridgeDataSource(String url) {
    this.url = url;
  }

  public String getUrl() {
    return url;
  }

  public void setUrl(String url) {
    this.url = url;
  }

  public @Nullable String getUser() {
    return user;
  }

  public void setUser(@Nullable String user) {
    this.user = user;
  }

  public void setPassword(@Nullable String password) {
    this.password = password;
  }

  /** Lets the rules of every connection opened from now on call a function. */
  public void register(RuleFunction function) {
    functions.add(function);
  }

  /** Lets the rules of every connection opened from now on call an algorithm. */
  public void register(FixedRule rule) {
    fixedRules.add(rule);
  }

  @Override
  public Connection getConnection() throws SQLException {
    return getConnection(user, password);
  }

  @Override
  public Connection getConnection(@Nullable String name, @Nullable String secret)
      throws SQLException {
    Properties properties = new Properties();
    if (name != null) {
      properties.setProperty("user", name);
    }
    if (secret != null) {
      properties.setProperty("password", secret);
    }
    Connection connection = new HornbridgeDriver().connect(url, properties);
    if (connection == null) {
      throw new SQLNonTransientConnectionException(
          "the URL must begin with " + ConnectionUrl.PREFIX, "08001");
    }
    try {
      for (RuleFunction function : functions) {
        connection.unwrap(DatalogConnection.class).register(function);
      }
      for (FixedRule rule : fixedRules) {
        connection.unwrap(DatalogConnection.class).register(rule);
      }
      return connection;
    } catch (SQLException | RuntimeException e) {
      connection.close();
      throw e;
    }
  }

  @Override
  public @Nullable PrintWriter getLogWriter() {
    return logWriter;
  }

  @Override
  public void setLogWriter(@Nullable PrintWriter writer) {
    logWriter = writer;
  }

  @Override
  public int getLoginTimeout() {
    return loginTimeout;
  }

  /** Kept for the caller. How long connecting may take is a setting of the backend's URL. */
  @Override
  public void setLoginTimeout(int seconds) {
    loginTimeout = seconds;
  }

  @Override
  public java.util.logging.Logger getParentLogger() throws SQLFeatureNotSupportedException {
    throw new SQLFeatureNotSupportedException("the driver does not log", "0A000");
  }

  @Override
  public <T> T unwrap(Class<T> type) throws SQLException {
    if (!isWrapperFor(type)) {
      throw new SQLDataException("this is not a " + type.getName(), "22023");
    }
    return type.cast(this);
  }

  @Override
  public boolean isWrapperFor(Class<?> type) {
    return type.isInstance(this);
  }
}
