package org.hornbridge.engine.memory.join;

import static java.util.Objects.requireNonNull;

import java.util.function.LongBinaryOperator;
import org.hornbridge.algebra.FunctionOperator;
import org.hornbridge.diagnostic.CancellationCheck;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.engine.memory.store.ValueCodes;
import org.hornbridge.engine.memory.store.ValueDictionary;
import org.jspecify.annotations.Nullable;

/**
 * An expression over the registers. It can return its result as a code, a boxed value or a {@code
 * long}, so that values are boxed or put into the dictionary only where they must be.
 */
abstract class CompiledExpression {
  /**
   * Returned by {@link #integer} if the result is NULL, an error or this very number. The caller
   * must then use {@link #value}.
   */
  static final long USE_BOXED = Long.MIN_VALUE;

  final ValueDictionary dictionary;

  CompiledExpression(ValueDictionary dictionary) {
    this.dictionary = dictionary;
  }

  int code() {
    return dictionary.encode(value());
  }

  abstract @Nullable Object value();

  boolean isNull() {
    return value() == null;
  }

  /** The result of an expression of integer type. */
  long integer() {
    return value() instanceof Long number ? number : USE_BOXED;
  }

  /** An expression whose natural form is a code. */
  abstract static class Coded extends CompiledExpression {
    Coded(ValueDictionary dictionary) {
      super(dictionary);
    }

    @Override
    abstract int code();

    @Override
    final @Nullable Object value() {
      return dictionary.decode(code());
    }

    @Override
    final boolean isNull() {
      return code() == ValueCodes.NULL;
    }
  }

  /** A register. */
  static final class Register extends Coded {
    private final int[] registers;
    private final int index;

    Register(ValueDictionary dictionary, int[] registers, int index) {
      super(dictionary);
      this.registers = registers;
      this.index = index;
    }

    @Override
    int code() {
      return registers[index];
    }

    @Override
    long integer() {
      int code = registers[index];
      return ValueCodes.isSmall(code) ? code : super.integer();
    }
  }

  /** A call of a function on boxed values. */
  static class Call extends CompiledExpression {
    private final FunctionOperator function;
    private final CompiledExpression[] arguments;

    Call(ValueDictionary dictionary, FunctionOperator function, CompiledExpression[] arguments) {
      super(dictionary);
      this.function = function;
      this.arguments = arguments;
    }

    @Override
    @Nullable Object value() {
      // One call can take long, on a large value, so counting calls would not bound the wait.
      CancellationCheck.poll();
      @Nullable Object[] values = new Object[arguments.length];
      for (int i = 0; i < values.length; i++) {
        values[i] = arguments[i].value();
      }
      try {
        return function.overload().call(values);
      } catch (DatalogException e) {
        throw e.kind().sqlState().startsWith("57") ? e : e.at(function.span());
      }
    }
  }

  /**
   * A function of two integers, computed without boxing. It falls back on the boxed call for NULL,
   * and to report an error.
   */
  static final class IntegerCall extends Call {
    private final LongBinaryOperator operator;
    private final CompiledExpression left;
    private final CompiledExpression right;

    IntegerCall(
        ValueDictionary dictionary, FunctionOperator function, CompiledExpression[] arguments) {
      super(dictionary, function, arguments);
      this.operator = requireNonNull(function.overload().integerOperator());
      this.left = arguments[0];
      this.right = arguments[1];
    }

    @Override
    long integer() {
      long a = left.integer();
      long b = right.integer();
      try {
        return a == USE_BOXED || b == USE_BOXED ? USE_BOXED : operator.applyAsLong(a, b);
      } catch (ArithmeticException e) {
        return USE_BOXED;
      }
    }

    @Override
    int code() {
      long result = integer();
      return result == USE_BOXED ? super.code() : dictionary.encode(result);
    }
  }
}
