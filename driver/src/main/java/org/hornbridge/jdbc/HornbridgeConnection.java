package org.hornbridge.jdbc;

import java.sql.CallableStatement;
import java.sql.Connection;
import java.sql.DatabaseMetaData;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLDataException;
import java.sql.SQLException;
import java.sql.SQLFeatureNotSupportedException;
import java.sql.SQLNonTransientConnectionException;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.calcite.avatica.AvaticaFactory;
import org.apache.calcite.avatica.AvaticaStatement;
import org.apache.calcite.avatica.DriverVersion;
import org.apache.calcite.avatica.UnregisteredDriver;
import org.hornbridge.session.Address;
import org.hornbridge.session.Command;
import org.hornbridge.session.Session;

/** A connection: it makes statements, and decides for each text who runs it. */
public final class HornbridgeConnection extends DelegatingConnection {
  private final Session session;
  private final Set<Runner> runners = ConcurrentHashMap.newKeySet();
  private final AtomicBoolean released = new AtomicBoolean();

  public HornbridgeConnection(UnregisteredDriver driver, AvaticaFactory factory, Session session) {
    super(driver, factory);
    this.session = session;
  }

  Session session() {
    return session;
  }

  /** The statements that are running, or have results open. */
  Set<Runner> runners() {
    return runners;
  }

  boolean isReleased() {
    return released.get();
  }

  static SQLException closed() {
    return new SQLNonTransientConnectionException("the connection is closed", "08003");
  }

  @Override
  Connection backend() throws SQLException {
    if (isReleased()) {
      throw closed();
    }
    return session.backend().connection();
  }

  @Override
  Connection changedBackend() throws SQLException {
    session.backend().noteSessionChange();
    return backend();
  }

  @Override
  public AvaticaStatement createStatement(int type, int concurrency, int holdability)
      throws SQLException {
    return new HornbridgeStatement(
        this, backend().createStatement(type, concurrency, holdability), holdability);
  }

  @Override
  public AvaticaStatement createStatement(int type, int concurrency) throws SQLException {
    return createStatement(type, concurrency, getHoldability());
  }

  @Override
  public AvaticaStatement createStatement() throws SQLException {
    return createStatement(ResultSet.TYPE_FORWARD_ONLY, ResultSet.CONCUR_READ_ONLY);
  }

  @Override
  public PreparedStatement prepareStatement(String text) throws SQLException {
    return prepare(text, ResultSet.TYPE_FORWARD_ONLY, sql -> backend().prepareStatement(sql));
  }

  @Override
  public PreparedStatement prepareStatement(String text, int type, int concurrency)
      throws SQLException {
    return prepare(text, type, sql -> backend().prepareStatement(sql, type, concurrency));
  }

  @Override
  public PreparedStatement prepareStatement(String text, int type, int concurrency, int holdability)
      throws SQLException {
    return prepare(
        text, type, sql -> backend().prepareStatement(sql, type, concurrency, holdability));
  }

  @Override
  public PreparedStatement prepareStatement(String text, int keys) throws SQLException {
    return prepare(text, ResultSet.TYPE_FORWARD_ONLY, sql -> backend().prepareStatement(sql, keys));
  }

  @Override
  public PreparedStatement prepareStatement(String text, int[] keys) throws SQLException {
    return prepare(text, ResultSet.TYPE_FORWARD_ONLY, sql -> backend().prepareStatement(sql, keys));
  }

  @Override
  public PreparedStatement prepareStatement(String text, String[] keys) throws SQLException {
    return prepare(text, ResultSet.TYPE_FORWARD_ONLY, sql -> backend().prepareStatement(sql, keys));
  }

  private interface Preparer {
    PreparedStatement prepare(String sql) throws SQLException;
  }

  private PreparedStatement prepare(String text, int type, Preparer plain) throws SQLException {
    checkOpen();
    Command command = session.route(text);
    return command == null
        ? Forwarder.wrap(PreparedStatement.class, plain.prepare(text), this, Map.of())
        : PreparedCommand.prepare(this, command, type);
  }

  @Override
  public CallableStatement prepareCall(String sql) throws SQLException {
    return prepareCall(sql, ResultSet.TYPE_FORWARD_ONLY, ResultSet.CONCUR_READ_ONLY);
  }

  @Override
  public CallableStatement prepareCall(String sql, int type, int concurrency) throws SQLException {
    return prepareCall(sql, type, concurrency, getHoldability());
  }

  @Override
  public CallableStatement prepareCall(String sql, int type, int concurrency, int holdability)
      throws SQLException {
    if (session.route(sql) != null) {
      throw new SQLFeatureNotSupportedException(
          "prepareCall takes plain SQL; use prepareStatement", "0A000");
    }
    CallableStatement plain = backend().prepareCall(sql, type, concurrency, holdability);
    return Forwarder.wrap(CallableStatement.class, plain, this, Map.of());
  }

  @Override
  public String nativeSQL(String text) throws SQLException {
    return session.route(text) == null ? backend().nativeSQL(text) : text;
  }

  /** The backend's, so that tools pick its SQL dialect, but naming this driver. */
  @Override
  public DatabaseMetaData getMetaData() throws SQLException {
    DatabaseMetaData plain = backend().getMetaData();
    DriverVersion version = driver.getDriverVersion();
    return Forwarder.wrap(
        DatabaseMetaData.class,
        plain,
        this,
        Map.of(
            "getURL", plain.getURL().replaceFirst("^jdbc:", Address.PREFIX),
            "getDriverName", version.name,
            "getDriverVersion", version.versionString,
            "getDriverMajorVersion", version.majorVersion,
            "getDriverMinorVersion", version.minorVersion,
            "supportsMultipleResultSets", true));
  }

  @Override
  public boolean isValid(int seconds) throws SQLException {
    if (seconds < 0) {
      throw new SQLDataException("a timeout cannot be negative", "22023");
    }
    return !isReleased() && backend().isValid(seconds);
  }

  @Override
  public boolean isClosed() throws SQLException {
    return isReleased() || session.backend().connection().isClosed();
  }

  @Override
  protected void checkOpen() throws SQLException {
    if (isReleased()) {
      throw closed();
    }
  }

  @Override
  public void abort(Executor executor) throws SQLException {
    session.backend().noteSessionChange();
    close();
  }

  @Override
  public void close() throws SQLException {
    runners.forEach(Runner::cancel);
    if (!isReleased()) {
      try {
        for (Runner runner : runners) {
          runner.reset();
        }
      } finally {
        if (released.compareAndSet(false, true)) {
          statementMap.clear();
          session.close();
        }
      }
    }
  }
}
