package org.hornbridge.engine.memory.store;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntBinaryOperator;
import java.util.function.Supplier;
import org.hornbridge.budget.MemoryAccount;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.function.AggregateFunction;
import org.hornbridge.function.StandardAggregate;
import org.hornbridge.value.Type;

/** The state of one aggregate for every group. The common ones work on codes, without boxing. */
public abstract class GroupAccumulators {
  /** Adds a group, whose number is the count of those before it. */
  public abstract void addGroup(int group);

  public abstract void add(int group, int code);

  public abstract int result(int group);

  public static GroupAccumulators of(
      AggregateFunction function, Type type, ValueDictionary dictionary, MemoryAccount memory) {
    if (function == StandardAggregate.COUNT) {
      return new Count(dictionary, memory);
    }
    if (function == StandardAggregate.COUNT_DISTINCT) {
      return new CountDistinct(dictionary, memory);
    }
    if (function == StandardAggregate.MIN || function == StandardAggregate.MAX) {
      return new MinMax(latticeJoin(function, type, dictionary), memory);
    }
    return function == StandardAggregate.SUM && type.kind().isInteger()
        ? new IntegerSum(dictionary, memory)
        : new Boxed(function, type, dictionary, memory);
  }

  /** A lattice function, such as min, as an operator on two codes. */
  public static IntBinaryOperator latticeJoin(
      AggregateFunction function, Type type, ValueDictionary dictionary) {
    if (function == StandardAggregate.MIN || function == StandardAggregate.MAX) {
      int direction = function == StandardAggregate.MIN ? -1 : 1;
      return (current, candidate) ->
          current == ValueCodes.NULL
                  || (candidate != ValueCodes.NULL
                      && Integer.signum(dictionary.compare(candidate, current)) == direction)
              ? candidate
              : current;
    }
    return (current, candidate) -> {
      AggregateFunction.Accumulator both = function.newAccumulator(type);
      both.add(dictionary.decode(current));
      both.add(dictionary.decode(candidate));
      return dictionary.encode(both.result());
    };
  }

  private static long[] ensureCapacity(long[] array, int index, MemoryAccount memory) {
    if (index < array.length) {
      return array;
    }
    memory.reserve((long) Long.BYTES * array.length);
    return Arrays.copyOf(array, 2 * array.length);
  }

  private static class Count extends GroupAccumulators {
    private final ValueDictionary dictionary;
    private final MemoryAccount memory;
    private long[] counts = new long[8];

    Count(ValueDictionary dictionary, MemoryAccount memory) {
      this.dictionary = dictionary;
      this.memory = memory;
    }

    @Override
    public void addGroup(int group) {
      counts = ensureCapacity(counts, group, memory);
    }

    @Override
    public void add(int group, int code) {
      counts[group] += code == ValueCodes.NULL ? 0 : 1;
    }

    @Override
    public int result(int group) {
      return dictionary.encode(counts[group]);
    }
  }

  private static final class CountDistinct extends Count {
    private static final int[] BOTH = {0, 1};

    private final RowSet seen;
    private final int[] pair = new int[2];

    CountDistinct(ValueDictionary dictionary, MemoryAccount memory) {
      super(dictionary, memory);
      this.seen = RowSet.of(2, memory);
    }

    @Override
    public void add(int group, int code) {
      pair[0] = group;
      pair[1] = code;
      if (!seen.contains(pair, BOTH)) {
        seen.add(pair, BOTH);
        super.add(group, code);
      }
    }
  }

  /** Counts how often the sum wraps around, so that only a total out of range is an error. */
  private static final class IntegerSum extends GroupAccumulators {
    private final ValueDictionary dictionary;
    private final MemoryAccount memory;
    private final BitSet hasValue = new BitSet();
    private long[] sumsAndWraps = new long[8];

    IntegerSum(ValueDictionary dictionary, MemoryAccount memory) {
      this.dictionary = dictionary;
      this.memory = memory;
    }

    @Override
    public void addGroup(int group) {
      sumsAndWraps = ensureCapacity(sumsAndWraps, 2 * group, memory);
    }

    @Override
    public void add(int group, int code) {
      if (code != ValueCodes.NULL) {
        long term =
            ValueCodes.isSmall(code) ? code : (Long) requireNonNull(dictionary.decode(code));
        long before = sumsAndWraps[2 * group];
        long after = before + term;
        sumsAndWraps[2 * group] = after;
        if (((before ^ after) & (term ^ after)) < 0) {
          sumsAndWraps[2 * group + 1] += Long.signum(term);
        }
        hasValue.set(group);
      }
    }

    @Override
    public int result(int group) {
      if (sumsAndWraps[2 * group + 1] != 0) {
        throw new DatalogException(
            ErrorKind.OVERFLOW,
            "overflow: a sum is out of range for BIGINT",
            "Sum decimal(...) of the values instead.");
      }
      return hasValue.get(group) ? dictionary.encode(sumsAndWraps[2 * group]) : ValueCodes.NULL;
    }
  }

  private static final class MinMax extends GroupAccumulators {
    private final IntBinaryOperator join;
    private final MemoryAccount memory;
    private int[] codes;

    MinMax(IntBinaryOperator join, MemoryAccount memory) {
      this.join = join;
      this.memory = memory;
      this.codes = memory.allocateInts(8);
    }

    @Override
    public void addGroup(int group) {
      codes = group < codes.length ? codes : memory.grow(codes, 2L * group);
      codes[group] = ValueCodes.NULL;
    }

    @Override
    public void add(int group, int code) {
      codes[group] = join.applyAsInt(codes[group], code);
    }

    @Override
    public int result(int group) {
      return codes[group];
    }
  }

  private static final class Boxed extends GroupAccumulators {
    private static final int STATE_BYTES = 128;
    private static final int ELEMENT_BYTES = 32;

    private final Supplier<AggregateFunction.Accumulator> factory;
    private final ValueDictionary dictionary;
    private final MemoryAccount memory;
    private final boolean keepsValues;
    private final List<AggregateFunction.Accumulator> states = new ArrayList<>();

    Boxed(AggregateFunction function, Type type, ValueDictionary dictionary, MemoryAccount memory) {
      this.factory = () -> function.newAccumulator(type);
      this.dictionary = dictionary;
      this.memory = memory;
      this.keepsValues = !requireNonNull(function.resultType(type)).kind().isNumber();
    }

    @Override
    public void addGroup(int group) {
      memory.reserve(STATE_BYTES);
      states.add(factory.get());
    }

    @Override
    public void add(int group, int code) {
      if (keepsValues) {
        memory.reserve(ELEMENT_BYTES);
      }
      states.get(group).add(dictionary.decode(code));
    }

    @Override
    public int result(int group) {
      return dictionary.encode(states.get(group).result());
    }
  }
}
