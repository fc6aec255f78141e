package org.hornbridge.spark;

import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.sql.SQLException;
import java.sql.SQLFeatureNotSupportedException;
import org.jspecify.annotations.Nullable;

/**
 * Implements a JDBC interface with a dynamic proxy that sends every call to one handler. Spark has
 * no JDBC driver of its own, and few of JDBC's hundreds of methods apply to it.
 */
final class PartialProxy {
  /** Handles a call, or throws an exception that names the unsupported method. */
  interface Handler {
    @Nullable Object handle(Method method, Object[] arguments) throws SQLException;
  }

  private PartialProxy() {}

  static <T> T of(Class<T> type, Handler handler) {
    return type.cast(
        Proxy.newProxyInstance(
            PartialProxy.class.getClassLoader(),
            new Class<?>[] {type},
            (proxy, method, given) -> {
              Object[] arguments = given == null ? new Object[0] : given;
              return switch (method.getName()) {
                case "equals" -> proxy == arguments[0];
                case "hashCode" -> System.identityHashCode(proxy);
                case "toString" -> "a " + type.getSimpleName() + " of Spark";
                case "isWrapperFor" -> false;
                default -> handler.handle(method, arguments);
              };
            }));
  }

  static SQLException unsupported(Method method) {
    return new SQLFeatureNotSupportedException(
        method.getName() + " is not supported on Spark", "0A000");
  }
}
