package org.hornbridge.h2;

import com.google.common.util.concurrent.Uninterruptibles;
import com.zaxxer.hikari.HikariConfig;
import com.zaxxer.hikari.HikariDataSource;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import org.h2.jdbc.JdbcConnection;
import org.jspecify.annotations.Nullable;

/**
 * Pools the H2 sessions of one URL and one set of credentials, for as long as any is in use. A
 * session that might carry its last user's state is closed instead of being handed out again.
 */
final class SessionPool {
  private static final Map<Key, SessionPool> POOLS = new HashMap<>();

  /** The shortest idle timeout that HikariCP allows. */
  private static final long IDLE_MILLIS = 10_000;

  private static final long CLOSE_MILLIS = 20;

  private final Key key;
  private final SessionFactory factory;
  private @Nullable HikariDataSource hikari;
  private int leases;

  /** A session that is borrowed from the pool. */
  interface Lease {
    JdbcConnection connection();

    /** Gives the session back. With {@code reusable}, another connection may use it. */
    void release(boolean reusable) throws SQLException;
  }

  private record Key(String url, Map<Object, Object> properties) {
    @Override
    public String toString() {
      return "a pool key, which holds a password";
    }
  }

  private SessionPool(Key key, Properties properties) {
    this.key = key;
    this.factory = new SessionFactory(key.url, properties);
  }

  static Lease lease(String url, Properties properties) throws SQLException {

    SessionPool pool;
    synchronized (POOLS) {
      pool =
          POOLS.computeIfAbsent(
              new Key(url, Map.copyOf(properties)), k -> new SessionPool(k, properties));
      pool.leases++;
    }
    try {
      return pool.borrow();
    } catch (SQLException | RuntimeException e) {
      pool.decrementLeases();
      throw e;
    }
  }

  static Lease unpooled(H2Url url) throws SQLException {
    return leaseOf(new SessionFactory(url.url(), url.properties()).open(), () -> {});
  }

  /** A lease on a session that belongs to someone else, and stays open. */
  static Lease borrowed(JdbcConnection connection) {
    return new Lease() {
      @Override
      public JdbcConnection connection() {
        return connection;
      }

      @Override
      public void release(boolean reusable) {}
    };
  }

  private static Lease leaseOf(JdbcConnection connection, Runnable onRelease) {
    return new Lease() {
      @Override
      public JdbcConnection connection() {
        return connection;
      }

      @Override
      public void release(boolean reusable) throws SQLException {
        try {
          connection.close();
        } finally {
          onRelease.run();
        }
      }
    };
  }

  private synchronized Lease borrow() throws SQLException {
    // HikariCP would connect on a thread of its own, and retry a wrong password until it timed out.
    if (hikari == null || hikari.getHikariPoolMXBean().getIdleConnections() == 0) {
      factory.preopen();
    }
    if (hikari == null) {
      hikari = new HikariDataSource(configuration());
    }
    HikariDataSource pool = hikari;
    Connection handle = pool.getConnection();
    JdbcConnection connection = handle.unwrap(JdbcConnection.class);
    // HikariCP does not test a session that was in use in the last half second.
    if (!factory.isReusable(connection)) {
      pool.evictConnection(handle);
      evict();
      // A real login reports the error, if there is one.
      return leaseOf(factory.open(), this::decrementLeases);
    }
    int isolation = connection.getTransactionIsolation();
    return new Lease() {
      @Override
      public JdbcConnection connection() {
        return connection;
      }

      @Override
      public void release(boolean reusable) throws SQLException {
        try {
          if (reusable && reset(connection, isolation)) {
            handle.close();
          } else {
            // Its user may also have changed a setting that sessions take at login.
            closeIdleSessions();
            try {
              connection.close();
            } finally {
              // Closing the handle would make HikariCP reset the session, which H2 would log as an
              // error.
              pool.evictConnection(handle);
            }
          }
        } finally {
          decrementLeases();
        }
      }
    };
  }

  private static boolean reset(JdbcConnection connection, int isolation) {
    try {
      connection.rollback();
      connection.setAutoCommit(true);
      return connection.getTransactionIsolation() == isolation;
    } catch (SQLException e) {
      return false;
    }
  }

  private HikariConfig configuration() {
    HikariConfig config = new HikariConfig();
    config.setPoolName("hornbridge");
    config.setDataSource(factory);
    // Callers size their own pools; this one must never be the reason to wait.
    config.setMaximumPoolSize(1 << 14);
    config.setMinimumIdle(0);
    config.setIdleTimeout(IDLE_MILLIS);
    config.setMaxLifetime(0);
    config.setKeepaliveTime(0);
    config.setInitializationFailTimeout(-1);
    config.setAutoCommit(factory.autoCommit());
    return config;
  }

  private static void closeIdleSessions() {
    List<SessionPool> pools;
    synchronized (POOLS) {
      pools = List.copyOf(POOLS.values());
    }
    pools.forEach(SessionPool::evict);
  }

  private synchronized void evict() {
    if (hikari != null && !hikari.isClosed()) {
      hikari.getHikariPoolMXBean().softEvictConnections();
    }
  }

  private void decrementLeases() {
    synchronized (POOLS) {
      if (--leases > 0) {
        return;
      }
      POOLS.remove(key);
    }
    synchronized (this) {
      // The sessions are closed first, so that the database file is free when the caller's close
      // returns.
      factory.closeAll();
      if (hikari != null) {
        // HikariCP's close can block for ten seconds on one of its own threads, which is waiting
        // for it in turn.
        Thread closer = new Thread(hikari::close, "hornbridge:pool-closer");
        closer.setDaemon(true);
        closer.start();
        Uninterruptibles.joinUninterruptibly(closer, Duration.ofMillis(CLOSE_MILLIS));
      }
    }
  }
}
