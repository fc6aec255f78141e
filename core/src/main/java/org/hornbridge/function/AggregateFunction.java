package org.hornbridge.function;

import org.hornbridge.value.Type;
import org.jspecify.annotations.Nullable;

/** A function of all the values in a group. */
public interface AggregateFunction {
  /** The name, as programs write it. */
  String label();

  /** The type of the result, or null if the function does not take {@code argument}. */
  @Nullable Type resultType(Type argument);

  /** The state for a new group. */
  Accumulator start(Type argument);

  /**
   * Whether the result is a value of the argument's type that repeating an input, or feeding a
   * result back in, cannot change. Only such a function can be computed inside recursion.
   */
  boolean isLattice();

  /**
   * Whether it keeps the first of values that are equally good, so that a result cannot be told
   * from its inputs alone.
   */
  default boolean breaksTiesByArrival() {
    return false;
  }

  /** The running state of one group. */
  interface Accumulator {
    void add(@Nullable Object value);

    @Nullable Object result();
  }
}
