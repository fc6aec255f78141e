package org.hornbridge.postgres;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.sql.Connection;
import java.sql.SQLException;
import org.hornbridge.backend.TransactionMonitor.Guard;
import org.hornbridge.backend.TransactionMonitor.InternalTransaction;
import org.jspecify.annotations.Nullable;
import org.postgresql.copy.CopyDual;
import org.postgresql.copy.CopyIn;
import org.postgresql.copy.CopyManager;
import org.postgresql.copy.CopyOperation;
import org.postgresql.copy.CopyOut;
import org.postgresql.core.BaseConnection;
import org.postgresql.core.QueryExecutor;

/**
 * The proxy that a user gets by unwrapping a connection to pgjdbc's interfaces, which is the only
 * way to COPY from the client. It checks each COPY against the invariants, and sends JDBC calls to
 * our own connection.
 */
final class GuardedCopyApi {
  private GuardedCopyApi() {}

  static BaseConnection wrap(BaseConnection delegate, Connection outer, Guard guard) {
    QueryExecutor executor =
        proxy(
            QueryExecutor.class,
            (self, method, arguments) ->
                method.getName().equals("startCopy")
                    ? start(delegate.getQueryExecutor(), method, arguments, guard)
                    : call(delegate.getQueryExecutor(), method, arguments));
    return proxy(
        BaseConnection.class,
        (self, method, arguments) ->
            switch (method.getName()) {
              case "getCopyAPI" -> new CopyManager((BaseConnection) self);
              case "getQueryExecutor" -> executor;
              case "equals" -> self == arguments[0];
              default ->
                  call(
                      method.getDeclaringClass() == Connection.class ? outer : delegate,
                      method,
                      arguments);
            });
  }

  private static CopyOperation start(
      QueryExecutor executor, Method startCopy, Object[] arguments, Guard guard) throws Throwable {
    InternalTransaction transaction = guard.start((String) arguments[0]);
    CopyOperation copy;
    try {
      copy = (CopyOperation) requireNonNull(call(executor, startCopy, arguments));
    } catch (SQLException | RuntimeException e) {
      transaction.close();
      throw e;
    }
    Class<? extends CopyOperation> type =
        copy instanceof CopyDual
            ? CopyDual.class
            : copy instanceof CopyIn ? CopyIn.class : CopyOut.class;
    return proxy(
        type,
        (self, method, given) -> {
          boolean wasActive = copy.isActive();
          try {
            Object result = call(copy, method, given);
            if (wasActive && !copy.isActive() && !method.getName().equals("cancelCopy")) {
              transaction.commit();
            }
            return result;
          } finally {
            if (wasActive && !copy.isActive()) {
              transaction.close();
            }
          }
        });
  }

  private static <T> T proxy(Class<T> type, InvocationHandler handler) {
    return type.cast(Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, handler));
  }

  private static @Nullable Object call(Object target, Method method, Object @Nullable [] arguments)
      throws Throwable {
    try {
      return method.invoke(target, arguments);
    } catch (InvocationTargetException e) {
      throw requireNonNullElse(e.getCause(), e);
    }
  }
}
