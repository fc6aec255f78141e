package org.hornbridge.api;

import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A Java function that rules can call. Register it with {@link DatalogConnection#register}, or list
 * its class for {@link java.util.ServiceLoader} to give it to every connection.
 *
 * <p>Its types are {@code Boolean}, {@code Integer}, {@code Long}, {@code BigDecimal}, {@code
 * Double}, {@code String}, {@code byte[]}, {@code UUID}, the local and offset classes of {@code
 * java.time}, arrays of these, and {@code Object} for any value. It is not called if an argument is
 * NULL. It may be called from several threads, and any number of times for one row.
 */
public interface RuleFunction {
  /** The name that rules call it by, without regard to case. */
  String name();

  /** The class of each argument. */
  List<Class<?>> parameterTypes();

  /** The class of the result. */
  Class<?> resultType();

  /** The result, or null. An exception fails the statement with SQLState 38000. */
  @Nullable Object apply(List<Object> arguments) throws Exception;

  /** Whether the same arguments always give the same result. Only then may results be cached. */
  default boolean isDeterministic() {
    return false;
  }

  /** A function of one argument whose result depends on nothing else. */
  static <A, R> RuleFunction of(
      String name, Class<A> parameter, Class<R> result, Function<A, @Nullable R> body) {
    return new PureFunction(
        name,
        List.of(parameter),
        result,
        given -> body.apply(PureFunction.cast(parameter, given.get(0))));
  }

  /** A function of two arguments whose result depends on nothing else. */
  static <A, B, R> RuleFunction of(
      String name,
      Class<A> first,
      Class<B> second,
      Class<R> result,
      BiFunction<A, B, @Nullable R> body) {
    return new PureFunction(
        name,
        List.of(first, second),
        result,
        given ->
            body.apply(
                PureFunction.cast(first, given.get(0)), PureFunction.cast(second, given.get(1))));
  }
}
