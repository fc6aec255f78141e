package org.hornbridge.function;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.List;
import java.util.function.BinaryOperator;
import java.util.function.DoubleBinaryOperator;
import java.util.function.LongBinaryOperator;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.value.Conversions;
import org.hornbridge.value.Type;
import org.hornbridge.value.Types;
import org.hornbridge.value.Values;
import org.jspecify.annotations.Nullable;

/**
 * SQL's arithmetic operators. Integers are computed as BIGINT and decimals exactly. Overflow is an
 * error: no result wraps around or becomes infinite.
 */
public enum ArithmeticOperator implements ScalarFunction {
  ADD("+", Math::addExact, BigDecimal::add, Double::sum),
  SUBTRACT("-", Math::subtractExact, BigDecimal::subtract, (a, b) -> a - b),
  MULTIPLY("*", Math::multiplyExact, BigDecimal::multiply, (a, b) -> a * b),
  DIVIDE("/", ArithmeticOperator::divideExact, ArithmeticOperator::quotient, (a, b) -> a / b),
  MOD("mod", (a, b) -> a % b, BigDecimal::remainder, (a, b) -> a % b);

  private static final MathContext DIVISION_CONTEXT = new MathContext(34, RoundingMode.HALF_UP);

  private final String symbol;

  @SuppressWarnings("ImmutableEnumChecker") // Stateless lambdas.
  private final Operators operators;

  private record Operators(
      LongBinaryOperator integers,
      BinaryOperator<BigDecimal> decimals,
      DoubleBinaryOperator doubles) {}

  ArithmeticOperator(
      String symbol,
      LongBinaryOperator integers,
      BinaryOperator<BigDecimal> decimals,
      DoubleBinaryOperator doubles) {
    this.symbol = symbol;
    this.operators = new Operators(integers, decimals, doubles);
  }

  public String symbol() {
    return symbol;
  }

  @Override
  public @Nullable Overload resolve(List<Type> arguments) {
    if (arguments.size() != 2) {
      return null;
    }
    Type common = Types.common(arguments);
    if (common == null || !(common.isNull() || common.kind().isNumber())) {
      return DateFunctions.arithmetic(this, arguments);
    }
    if (common.isNull()) {
      return Overload.of(symbol, arguments, Type.NULL, values -> null);
    }
    if (common.kind().isInteger()) {
      return overload(
              List.of(Type.BIGINT, Type.BIGINT),
              Type.BIGINT,
              a -> operators.integers.applyAsLong(a.integer(0), a.integer(1)))
          .withIntegerOperator(operators.integers);
    }
    if (common.kind().isFloating()) {
      return overload(
          List.of(Type.DOUBLE, Type.DOUBLE),
          Type.DOUBLE,
          a -> requireFinite(operators.doubles.applyAsDouble(a.floating(0), a.floating(1))));
    }
    Type left = Types.asDecimal(arguments.get(0));
    Type right = Types.asDecimal(arguments.get(1));
    Type result = decimalResult(left, right);
    return overload(
        List.of(left, right),
        result,
        a -> Conversions.fitDecimal(operators.decimals.apply(a.decimal(0), a.decimal(1)), result));
  }

  private Overload overload(List<Type> parameters, Type result, Overload.Body body) {
    Overload.Body dividing =
        arguments -> {
          if (isZero(arguments.get(1))) {
            throw new DatalogException(
                ErrorKind.DIVISION_BY_ZERO,
                "division by zero",
                "Add a condition that the divisor is not 0, or divide by nullif(..., 0).");
          }
          return body.apply(arguments);
        };
    return Overload.of(symbol, parameters, result, this == DIVIDE || this == MOD ? dividing : body)
        .mayFail();
  }

  private Type decimalResult(Type left, Type right) {
    if (this == DIVIDE || left.scale() == Type.UNSPECIFIED || right.scale() == Type.UNSPECIFIED) {
      return Type.DECIMAL;
    }
    int scale =
        this == MULTIPLY ? left.scale() + right.scale() : Math.max(left.scale(), right.scale());
    return Type.decimal(Type.MAX_DIGITS, scale);
  }

  /** The quotient, rounded to 34 significant digits if it has more. */
  static BigDecimal quotient(BigDecimal dividend, BigDecimal divisor) {
    return dividend.divide(divisor, DIVISION_CONTEXT);
  }

  static Double requireFinite(double number) {
    if (!Double.isFinite(number)) {
      throw new ArithmeticException();
    }
    return Values.normaliseZero(number);
  }

  private static boolean isZero(Object number) {
    return number instanceof BigDecimal exact
        ? exact.signum() == 0
        : ((Number) number).doubleValue() == 0;
  }

  private static long divideExact(long dividend, long divisor) {
    return divisor == -1 ? Math.negateExact(dividend) : dividend / divisor;
  }
}
