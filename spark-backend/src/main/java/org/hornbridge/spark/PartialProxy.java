package org.hornbridge.spark;

import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.sql.SQLException;
import java.sql.SQLFeatureNotSupportedException;
import org.jspecify.annotations.Nullable;

/**
 * Makes a JDBC interface out of one method that answers for all of its own. Spark has no driver of
 * its own, and few of the hundreds of methods mean anything for it.
 */
final class PartialProxy {
  /** Answers a call, or refuses it by name. */
  interface Answers {
    @Nullable Object answer(Method method, Object[] arguments) throws SQLException;
  }

  private PartialProxy() {}

  static <T> T of(Class<T> type, Answers target) {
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
                default -> target.answer(method, arguments);
              };
            }));
  }

  static SQLException unsupported(Method method) {
    return new SQLFeatureNotSupportedException(
        method.getName() + " is not supported on Spark", "0A000");
  }
}
