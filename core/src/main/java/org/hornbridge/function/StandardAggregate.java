package org.hornbridge.function;

import static java.util.Objects.requireNonNull;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Locale;
import java.util.TreeSet;
import java.util.function.Function;
import org.hornbridge.value.Conversions;
import org.hornbridge.value.Type;
import org.hornbridge.value.TypeKind;
import org.hornbridge.value.Values;
import org.jspecify.annotations.Nullable;

/** SQL's aggregates. They skip NULL, and none depends on the order of its inputs. */
public enum StandardAggregate implements AggregateFunction {
  COUNT,
  COUNT_DISTINCT,
  SUM,
  AVG,
  MIN,
  MAX,
  /** The values in ascending order. */
  LIST;

  @Override
  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }

  @Override
  public boolean isLattice() {
    return this == MIN || this == MAX;
  }

  @Override
  public @Nullable Type resultType(Type argument) {
    TypeKind kind = argument.kind();
    return switch (this) {
      case COUNT, COUNT_DISTINCT -> Type.BIGINT;
      case MIN, MAX -> argument;
      case LIST -> Type.listOf(argument);
      case SUM ->
          kind == TypeKind.DECIMAL
              ? Type.decimal(Type.MAX_DIGITS, argument.scale())
              : NumberFunctions.computationType(argument);
      case AVG -> {
        // As in H2, the mean is a DOUBLE if that can hold every value of the argument's type
        // exactly.
        Type mean =
            kind == TypeKind.DECIMAL || kind == TypeKind.BIGINT ? Type.DECIMAL : Type.DOUBLE;
        yield kind.isNumber() || argument.isNull() ? mean : null;
      }
    };
  }

  @Override
  public Accumulator newAccumulator(Type argument) {
    Type result = requireNonNull(resultType(argument));
    return switch (this) {
      case SUM, AVG -> new SumAccumulator(this == AVG, result);
      case MIN, MAX -> new MinMaxAccumulator(this == MIN ? -1 : 1);
      case COUNT -> new CollectingAccumulator(new ArrayList<>(), values -> (long) values.size());
      case COUNT_DISTINCT ->
          new CollectingAccumulator(new TreeSet<>(Values::compare), v -> (long) v.size());
      case LIST ->
          new CollectingAccumulator(
              new ArrayList<>(), v -> v.stream().sorted(Values::compare).toList());
    };
  }

  /** Adds exactly, even doubles, and rounds once at the end. */
  private static final class SumAccumulator implements Accumulator {
    private final boolean mean;
    private final Type type;
    private BigDecimal sum = BigDecimal.ZERO;
    private long count;

    SumAccumulator(boolean mean, Type type) {
      this.mean = mean;
      this.type = type;
    }

    @Override
    public void add(@Nullable Object value) {
      if (value != null) {
        Object exact =
            value instanceof BigDecimal ? value : Conversions.convert(value, Type.DECIMAL);
        sum = sum.add((BigDecimal) exact);
        count++;
      }
    }

    @Override
    public @Nullable Object result() {
      if (count == 0) {
        return null;
      }
      return Conversions.convert(
          mean ? ArithmeticOperator.quotient(sum, BigDecimal.valueOf(count)) : sum, type);
    }
  }

  private static final class MinMaxAccumulator implements Accumulator {
    private final int direction;
    private @Nullable Object best;

    MinMaxAccumulator(int direction) {
      this.direction = direction;
    }

    @Override
    public void add(@Nullable Object value) {
      if (value != null
          && (best == null || Integer.signum(Values.compare(value, best)) == direction)) {
        best = value;
      }
    }

    @Override
    public @Nullable Object result() {
      return best;
    }
  }

  private record CollectingAccumulator(
      Collection<Object> values, Function<Collection<Object>, Object> finish)
      implements Accumulator {
    @Override
    public void add(@Nullable Object value) {
      if (value != null) {
        values.add(value);
      }
    }

    @Override
    public Object result() {
      return finish.apply(values);
    }
  }
}
