package org.hornbridge.dialect.souffle;

import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.function.AggregateFunction;
import org.hornbridge.function.Overload;
import org.hornbridge.value.Type;
import org.jspecify.annotations.Nullable;

/** The least upper bound of a group's values, by a lattice's Lub functor. */
record LatticeJoin(Overload lub) implements AggregateFunction {
  @Override
  public String label() {
    return lub.name();
  }

  @Override
  public Type resultType(Type argument) {
    return argument;
  }

  @Override
  public boolean isLattice() {
    return true;
  }

  @Override
  public boolean isUserDefined() {
    return true;
  }

  @Override
  public Accumulator newAccumulator(Type argument) {
    return new Accumulator() {
      private @Nullable Object bound;

      @Override
      public void add(@Nullable Object value) {
        if (bound == null) {
          bound = value;
        } else if (value != null && !value.equals(bound)) {
          bound = lub.call(bound, value);
          if (bound == null) {
            throw new DatalogException(
                ErrorKind.FUNCTION_FAILED, "the Lub functor " + label() + " gave null");
          }
        }
      }

      @Override
      public @Nullable Object result() {
        return bound;
      }
    };
  }
}
