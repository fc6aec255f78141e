package org.hornbridge.jdbc;

import static java.util.Objects.requireNonNull;

import java.sql.CallableStatement;
import java.sql.Connection;
import java.sql.DatabaseMetaData;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLDataException;
import java.sql.SQLException;
import java.sql.SQLFeatureNotSupportedException;
import java.sql.SQLNonTransientConnectionException;
import java.sql.Statement;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.calcite.avatica.AvaticaFactory;
import org.apache.calcite.avatica.AvaticaStatement;
import org.apache.calcite.avatica.DriverVersion;
import org.apache.calcite.avatica.UnregisteredDriver;
import org.hornbridge.api.DatalogConnection;
import org.hornbridge.api.FixedRule;
import org.hornbridge.api.RuleFunction;
import org.hornbridge.command.ScriptedSetRestore;
import org.hornbridge.command.StatementRouter;
import org.hornbridge.diagnostic.SourceText;
import org.hornbridge.session.Command;
import org.hornbridge.session.Session;
import org.hornbridge.session.TransactionManager;
import org.jspecify.annotations.Nullable;

/**
 * The driver's JDBC connection. It creates statements, and routes each text to the driver or the
 * backend.
 */
public final class HornbridgeConnection extends DelegatingConnection implements DatalogConnection {
  private final Session session;
  private final Set<CommandRunner> runners = ConcurrentHashMap.newKeySet();
  private final AtomicBoolean released = new AtomicBoolean();

  public HornbridgeConnection(UnregisteredDriver driver, AvaticaFactory factory, Session session) {
    super(driver, factory);
    this.session = session;
  }

  /**
   * Runs the URL's script for new connections, and commits it. If it fails, the connection is
   * closed.
   */
  public void initialise() throws SQLException {
    try {
      ScriptedSetRestore.afterOpening(session);
      session
          .backend()
          .initialise(
              script -> {
                try (Statement statement = createStatement()) {
                  statement.execute(script);
                }
                if (!getAutoCommit()) {
                  commit();
                }
              });
    } catch (SQLException | RuntimeException e) {
      close();
      throw e;
    }
  }

  public Session session() {
    return session;
  }

  @Override
  public void register(RuleFunction function) throws SQLException {
    checkOpen();
    session.functions().register(function);
  }

  @Override
  public void register(FixedRule rule) throws SQLException {
    checkOpen();
    session.functions().register(rule);
  }

  /** The command that a text stands for, or null if it is plain SQL for the backend. */
  @Nullable Command route(@Nullable String text) throws SQLException {
    checkOpen();
    return text == null
        ? null
        : StatementRouter.route(SourceText.of(text).span(0, text.length()), session, true);
  }

  /** H2 takes this as a hint and ignores it. Writes from Datalog obey it. */
  @Override
  public void setReadOnly(boolean readOnly) throws SQLException {
    backend().setReadOnly(readOnly);
    session.setReadOnly(readOnly);
  }

  @Override
  public boolean isReadOnly() throws SQLException {
    return backend().isReadOnly() || session.isReadOnly();
  }

  @Override
  void commitWith(TransactionManager.ConnectionCall call) throws SQLException {
    checkOpen();
    session.durably(
        () -> {
          session.transactions().commitWith(call);
          session.backend().confirmCommit();
          return true;
        });
  }

  @Override
  public <T> T unwrap(Class<T> type) throws SQLException {
    if (type != null && type.isInstance(this)) {
      return type.cast(this);
    }
    backendForSessionChange();
    return session.transactions().unwrap(type, this);
  }

  /** The statements that are running, or have results open. */
  Set<CommandRunner> runners() {
    return runners;
  }

  boolean isReleased() {
    return released.get();
  }

  static SQLException closedError() {
    return new SQLNonTransientConnectionException("the connection is closed", "08003");
  }

  @Override
  Connection backend() throws SQLException {
    if (isReleased()) {
      throw closedError();
    }
    return session.backend().connection();
  }

  @Override
  Connection backendForSessionChange() throws SQLException {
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

  private PreparedStatement prepare(String text, int type, Command.Preparer plain)
      throws SQLException {
    Command command = route(text);
    return command == null
        ? ForwardingProxy.wrap(
            PreparedStatement.class,
            session.transactions().prepare(() -> plain.prepare(text)),
            this,
            text)
        : HornbridgePreparedStatement.prepare(this, command, type, plain);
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
    if (route(sql) != null) {
      throw new SQLFeatureNotSupportedException(
          "prepareCall takes plain SQL; use prepareStatement", "0A000");
    }
    CallableStatement plain =
        session
            .transactions()
            .prepare(() -> backend().prepareCall(sql, type, concurrency, holdability));
    return ForwardingProxy.wrap(CallableStatement.class, plain, this, sql);
  }

  @Override
  public String nativeSQL(String text) throws SQLException {
    return route(text) == null ? backend().nativeSQL(text) : text;
  }

  /** The backend's metadata, so that tools choose its SQL dialect, but with this driver's name. */
  @Override
  public DatabaseMetaData getMetaData() throws SQLException {
    DatabaseMetaData plain = backend().getMetaData();
    DriverVersion version = driver.getDriverVersion();
    RuleViewMetaData views = new RuleViewMetaData(session);
    return ForwardingProxy.wrap(
        DatabaseMetaData.class,
        plain,
        this,
        Map.of(
            "getURL", (url, none) -> session.url(),
            "getDriverName", (name, none) -> version.name,
            "getDriverVersion", (text, none) -> version.versionString,
            "getDriverMajorVersion", (number, none) -> version.majorVersion,
            "getDriverMinorVersion", (number, none) -> version.minorVersion,
            "supportsMultipleResultSets", (supported, none) -> true,
            "getTables",
                (tables, arguments) -> views.tables((ResultSet) requireNonNull(tables), arguments),
            "getColumns",
                (columns, arguments) ->
                    views.columns((ResultSet) requireNonNull(columns), arguments)));
  }

  @Override
  public boolean isValid(int seconds) throws SQLException {
    if (seconds < 0) {
      throw new SQLDataException("a timeout cannot be negative", "22023");
    }
    return !isReleased() && !session.backend().isLost() && backend().isValid(seconds);
  }

  @Override
  public boolean isClosed() throws SQLException {
    return isReleased() || session.backend().connection().isClosed();
  }

  @Override
  protected void checkOpen() throws SQLException {
    if (isReleased()) {
      throw closedError();
    }
  }

  @Override
  public void abort(@Nullable Executor executor) throws SQLException {
    if (executor == null) {
      throw new SQLDataException("abort needs an executor", "22023");
    }
    runners.forEach(CommandRunner::cancel);
    session.cancel(null);
    if (released.compareAndSet(false, true)) {
      session.backend().noteSessionChange();
      executor.execute(
          () -> {
            try {
              release();
            } catch (SQLException e) {
              // There is no caller to report to, and the backend ends the session when its
              // connection drops.
            }
          });
    }
  }

  @Override
  public void close() throws SQLException {
    runners.forEach(CommandRunner::cancel);
    session.cancel(null);
    if (!isReleased()) {
      try {
        for (CommandRunner runner : runners) {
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

  private void release() throws SQLException {
    try (session) {
      statementMap.clear();
      for (CommandRunner runner : runners) {
        runner.reset();
      }
    }
  }
}
