package org.hornbridge.function;

import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.hornbridge.value.Type;
import org.jspecify.annotations.Nullable;

/** A function or operator, before the types of its arguments are known. */
public interface ScalarFunction {
  String name();

  /** The overload that takes these types, or null if there is none. */
  @Nullable Overload resolve(List<Type> arguments);

  /**
   * The comparison or connective that this function is equivalent to for these types, or null. The
   * optimiser understands those better than opaque calls.
   */
  default @Nullable ConditionOperator asLogicalOperator(List<Type> arguments) {
    return null;
  }

  /** Whether it gives the list of its arguments. */
  default boolean isListConstructor() {
    return false;
  }

  /** A function whose overloads are chosen by {@code resolver}. */
  static ScalarFunction of(String name, Function<List<Type>, @Nullable Overload> resolver) {
    return new ScalarFunction() {
      @Override
      public String name() {
        return name;
      }

      @Override
      public @Nullable Overload resolve(List<Type> arguments) {
        return resolver.apply(arguments);
      }
    };
  }

  /** A function that takes the first of {@code overloads} whose parameters hold the arguments. */
  static ScalarFunction of(Overload... overloads) {
    return of(
        overloads[0].name(),
        arguments ->
            Stream.of(overloads).filter(o -> o.accepts(arguments)).findFirst().orElse(null));
  }
}
