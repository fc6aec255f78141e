package org.hornbridge.jdbc;

import static java.util.Objects.requireNonNullElse;

import com.google.common.base.Throwables;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.SQLWarning;
import java.sql.Statement;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.hornbridge.session.Session;
import org.hornbridge.session.SqlExceptions;
import org.jspecify.annotations.Nullable;

/**
 * Wraps one of the backend's JDBC objects, so that {@code getConnection} and {@code getStatement}
 * return the driver's objects. It is closed with the driver's connection, even if the backend's
 * session stays open.
 */
final class ForwardingProxy implements InvocationHandler {
  private final Object target;
  private final HornbridgeConnection connection;
  private final @Nullable Statement owner;
  private final Map<String, ResultOverride> overrides;

  /**
   * The SQL that the invariant guard classifies. The default stands for the hidden SQL by which a
   * result set writes its rows.
   */
  private String sql = "VALUES (NULL)";

  private @Nullable SQLWarning ruleViewWarnings;
  private @Nullable ResultSet lastResult;
  private @Nullable ResultSet lastWrapper;

  private Consumer<ResultSet> onClose = closed -> {};

  private static final Set<String> ROW_WRITES = Set.of("insertRow", "updateRow", "deleteRow");

  /** Overrides the result of one method. */
  interface ResultOverride {
    @Nullable Object apply(@Nullable Object original, Object[] arguments) throws SQLException;
  }

  private ForwardingProxy(
      Object target,
      HornbridgeConnection connection,
      @Nullable Statement owner,
      Map<String, ResultOverride> overrides) {
    this.target = target;
    this.connection = connection;
    this.owner = owner;
    this.overrides = overrides;
  }

  /** {@code overrides} changes the results of some methods, by name. */
  static <T> T wrap(
      Class<T> type,
      T target,
      HornbridgeConnection connection,
      Map<String, ResultOverride> overrides) {
    return proxy(type, new ForwardingProxy(target, connection, null, overrides));
  }

  /** A statement that was prepared from {@code sql}. */
  static <T extends PreparedStatement> T wrap(
      Class<T> type, T target, HornbridgeConnection connection, String sql) {
    ForwardingProxy handler = new ForwardingProxy(target, connection, null, Map.of());
    handler.sql = sql;
    return proxy(type, handler);
  }

  static ResultSet wrap(
      ResultSet target, HornbridgeConnection connection, @Nullable Statement owner) {
    return wrap(target, connection, owner, closed -> {});
  }

  static ResultSet wrap(
      ResultSet target,
      HornbridgeConnection connection,
      @Nullable Statement owner,
      Consumer<ResultSet> onClose) {
    ForwardingProxy handler = new ForwardingProxy(target, connection, owner, Map.of());
    handler.onClose = onClose;
    return proxy(ResultSet.class, handler);
  }

  private static <T> T proxy(Class<T> type, ForwardingProxy handler) {
    return type.cast(
        Proxy.newProxyInstance(
            ForwardingProxy.class.getClassLoader(), new Class<?>[] {type}, handler));
  }

  @Override
  public @Nullable Object invoke(Object proxy, Method method, Object @Nullable [] arguments)
      throws Throwable {
    String name = method.getName();
    if (method.getDeclaringClass() == Object.class) {
      return arguments == null ? call(method, null) : (Object) (proxy == arguments[0]);
    }
    if (connection.isReleased()) {
      return switch (name) {
        case "isClosed" -> true;
        case "close" -> null;
        default -> throw HornbridgeConnection.closedError();
      };
    }
    if (name.equals("unwrap") && arguments != null && ((Class<?>) arguments[0]).isInstance(proxy)) {
      return proxy;
    }
    if (name.equals("unwrap") || name.equals("setQueryTimeout")) {
      connection.session().backend().noteSessionChange();
    }
    if (name.equals("cancel") && target instanceof Statement statement) {
      connection.session().cancel(statement);
    }
    if (name.equals("clearWarnings")) {
      ruleViewWarnings = null;
    } else if (name.equals("getWarnings") && ruleViewWarnings != null) {
      return ruleViewWarnings;
    }
    Object result =
        name.startsWith("execute") || ROW_WRITES.contains(name)
            ? execute(method, arguments)
            : call(method, arguments);
    ResultOverride override = overrides.get(name);
    if (override != null) {
      result = override.apply(result, arguments == null ? new Object[0] : arguments);
    }
    if (name.equals("close") && proxy instanceof ResultSet closed) {
      onClose.accept(closed);
    }
    Class<?> returned = method.getReturnType();
    if (returned == ResultSet.class && result != null) {
      return wrapResult((ResultSet) result, proxy);
    } else if (returned == Connection.class) {
      return connection;
    } else if (returned == Statement.class) {
      return owner;
    }
    return result;
  }

  private @Nullable Object execute(Method method, Object @Nullable [] arguments)
      throws SQLException {
    Session session = connection.session();
    Session.Work<Optional<Object>> work = () -> Optional.ofNullable(call(method, arguments));
    Statement statement =
        target instanceof ResultSet rows ? rows.getStatement() : (Statement) target;
    Optional<Object> result =
        session.runForStatement(
            statement,
            () ->
                method.getName().endsWith("Batch")
                    ? session.transactions().runBatch(sql, work)
                    : session.transactions().runSql(sql, work));
    ruleViewWarnings = SqlExceptions.toWarnings(session.ruleViewWarnings());
    return result.orElse(null);
  }

  private ResultSet wrapResult(ResultSet result, Object proxy) {
    if (lastWrapper == null || !result.equals(lastResult)) {
      lastResult = result;
      lastWrapper =
          wrap(result, connection, proxy instanceof Statement statement ? statement : null);
    }
    return lastWrapper;
  }

  private @Nullable Object call(Method method, Object @Nullable [] arguments) throws SQLException {
    try {
      return method.invoke(target, arguments);
    } catch (ReflectiveOperationException e) {
      Throwable cause = requireNonNullElse(e.getCause(), e);
      Throwables.throwIfInstanceOf(cause, SQLException.class);
      Throwables.throwIfUnchecked(cause);
      throw new IllegalStateException(cause);
    }
  }
}
