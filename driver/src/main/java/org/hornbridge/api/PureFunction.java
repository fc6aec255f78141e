package org.hornbridge.api;

import com.google.common.primitives.Primitives;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A deterministic function made from a lambda. */
record PureFunction(
    String name,
    List<Class<?>> parameterTypes,
    Class<?> resultType,
    Function<List<Object>, @Nullable Object> body)
    implements RuleFunction {
  static <T> T cast(Class<T> type, Object value) {
    return Primitives.wrap(type).cast(value);
  }

  @Override
  public @Nullable Object apply(List<Object> arguments) {
    return body.apply(arguments);
  }

  @Override
  public boolean isDeterministic() {
    return true;
  }
}
