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
  Accumulator newAccumulator(Type argument);

  /**
   * Whether the function is a lattice join, like MIN: its result has the argument's type, and does
   * not change when an input is repeated or a result is fed back in. Only such a function can be
   * used inside recursion.
   */
  boolean isLattice();

  /**
   * Whether the function keeps the first of several equally good values, so that its result depends
   * on the order of its inputs.
   */
  default boolean dependsOnInputOrder() {
    return false;
  }

  /** Whether its label may mean another function on another connection. */
  default boolean isUserDefined() {
    return false;
  }

  /** The running state of one group. */
  interface Accumulator {
    void add(@Nullable Object value);

    @Nullable Object result();
  }
}
