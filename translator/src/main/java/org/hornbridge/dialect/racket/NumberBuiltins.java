package org.hornbridge.dialect.racket;

import com.google.common.math.BigIntegerMath;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.RoundingMode;
import java.util.HashMap;
import java.util.Map;
import java.util.function.BinaryOperator;
import java.util.function.DoubleUnaryOperator;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.lang3.ObjectUtils;
import org.apache.commons.math3.fraction.BigFraction;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.function.ConditionOperator;
import org.hornbridge.value.Values;

/**
 * The common numeric functions of racket/base and racket/math. Exact arguments give exact results
 * wherever they do in Racket.
 */
final class NumberBuiltins {
  private final Map<String, ExternalFunctions.Builtin> all = new HashMap<>();

  private NumberBuiltins() {}

  static Map<String, ExternalFunctions.Builtin> all() {
    NumberBuiltins table = new NumberBuiltins();
    table.addArithmetic();
    table.addIntegerFunctions();
    table.addPredicates();
    table.addRealFunctions();
    return table.all;
  }

  private void addArithmetic() {
    fold("+", 0, 0L, NumberBuiltins::add);
    fold("*", 0, 1L, NumberBuiltins::multiply);
    fold("-", 1, 0L, (a, b) -> RacketNumbers.combine(a, b, BigFraction::subtract, (x, y) -> x - y));
    fold("/", 1, 1L, NumberBuiltins::divide);
    all.put(
        "max",
        new ExternalFunctions.Builtin(
            1,
            ExternalFunctions.VARIADIC,
            arguments ->
                arguments.stream()
                    .reduce(
                        arguments.get(0),
                        (a, b) -> RacketNumbers.combine(a, b, ObjectUtils::max, Math::max))));
    all.put(
        "min",
        new ExternalFunctions.Builtin(
            1,
            ExternalFunctions.VARIADIC,
            arguments ->
                arguments.stream()
                    .reduce(
                        arguments.get(0),
                        (a, b) -> RacketNumbers.combine(a, b, ObjectUtils::min, Math::min))));
    unary("add1", x -> add(x, 1L));
    unary("sub1", x -> add(x, -1L));
    unary("sqr", x -> multiply(x, x));
    unary(
        "abs",
        x ->
            x instanceof Double real
                ? (Object) Math.abs(real)
                : RacketNumbers.of(RacketNumbers.toExact(x).abs()));
    unary(
        "sgn",
        x ->
            x instanceof Double real
                ? (Object) Math.signum(real)
                : (Object) (long) RacketNumbers.toExact(x).getNumerator().signum());
    unary("numerator", x -> withExactnessOf(x, RacketNumbers.toExact(x).getNumerator()));
    unary("denominator", x -> withExactnessOf(x, RacketNumbers.toExact(x).getDenominator()));
    unary("exact->inexact", RacketNumbers::toInexact);
    unary("inexact->exact", x -> RacketNumbers.of(RacketNumbers.toExact(x)));
    binary("expt", NumberBuiltins::power);
    Map.of(
            "round",
            RoundingMode.HALF_EVEN,
            "floor",
            RoundingMode.FLOOR,
            "ceiling",
            RoundingMode.CEILING,
            "truncate",
            RoundingMode.DOWN)
        .forEach(
            (name, mode) -> {
              unary(name, x -> RacketNumbers.round(x, mode));
              unary(
                  "exact-" + name,
                  x -> RacketNumbers.of(RacketNumbers.toExact(RacketNumbers.round(x, mode))));
            });
  }

  private void addIntegerFunctions() {
    binary("quotient", onIntegers((a, b) -> a.divide(nonZero(b))));
    binary("remainder", onIntegers((a, b) -> a.remainder(nonZero(b))));
    binary(
        "modulo",
        onIntegers(
            (a, b) ->
                a.subtract(BigIntegerMath.divide(a, nonZero(b), RoundingMode.FLOOR).multiply(b))));
    fold("gcd", 0, 0L, onIntegers(BigInteger::gcd));
    fold(
        "lcm",
        0,
        1L,
        onIntegers(
            (a, b) ->
                a.signum() * b.signum() == 0
                    ? BigInteger.ZERO
                    : a.multiply(b).abs().divide(a.gcd(b))));
    fold("bitwise-and", 0, -1L, onIntegers(BigInteger::and));
    fold("bitwise-ior", 0, 0L, onIntegers(BigInteger::or));
    fold("bitwise-xor", 0, 0L, onIntegers(BigInteger::xor));
    unary("bitwise-not", x -> RacketNumbers.of(RacketNumbers.toBigInteger(x).not()));
    unary(
        "integer-sqrt",
        x -> withExactnessOf(x, RacketNumbers.toBigInteger(requireAtLeast(x, 0)).sqrt()));
    binary(
        "arithmetic-shift",
        onIntegers(
            (a, b) -> {
              RacketNumbers.checkSize(b.doubleValue());
              return a.shiftLeft(b.max(BigInteger.valueOf(-a.bitLength())).intValue());
            }));
  }

  private void addPredicates() {
    ExternalFunctions.COMPARISONS.forEach(
        (name, logic) ->
            all.put(
                name,
                new ExternalFunctions.Builtin(
                    1,
                    ExternalFunctions.VARIADIC,
                    arguments -> {
                      arguments.forEach(RacketNumbers::toInexact);
                      return IntStream.range(1, arguments.size())
                          .allMatch(i -> holds(logic, arguments.get(i - 1), arguments.get(i)));
                    })));
    unary("zero?", x -> holds(ConditionOperator.EQUAL, x, 0L));
    unary("positive?", x -> holds(ConditionOperator.GREATER, x, 0L));
    unary("negative?", x -> holds(ConditionOperator.LESS, x, 0L));
    unary("even?", x -> !RacketNumbers.toBigInteger(x).testBit(0));
    unary("odd?", x -> RacketNumbers.toBigInteger(x).testBit(0));
    unary("number?", RacketNumbers::isNumber);
    unary("real?", RacketNumbers::isNumber);
    unary(
        "rational?",
        x -> x instanceof Double real ? Double.isFinite(real) : RacketNumbers.isNumber(x));
    unary("integer?", RacketNumbers::isInteger);
    unary("exact-integer?", x -> !(x instanceof Double) && RacketNumbers.isInteger(x));
    unary(
        "natural?",
        x ->
            !(x instanceof Double)
                && RacketNumbers.isInteger(x)
                && !holds(ConditionOperator.LESS, x, 0L));
    unary("exact?", x -> !(add(x, 0L) instanceof Double));
    unary("inexact?", x -> add(x, 0L) instanceof Double);
    unary("nan?", x -> Double.isNaN(RacketNumbers.toInexact(x)));
    unary("infinite?", x -> add(x, 0L) instanceof Double real && real.isInfinite());
  }

  private void addRealFunctions() {
    unary("sqrt", NumberBuiltins::squareRoot);
    inexact("exp", StrictMath::exp, 0, 1);
    inexact("log", StrictMath::log, 1, 0);
    inexact("sin", StrictMath::sin, 0, 0);
    inexact("cos", StrictMath::cos, 0, 1);
    inexact("tan", StrictMath::tan, 0, 0);
    inexact("asin", StrictMath::asin, 0, 0);
    inexact("acos", StrictMath::acos, 1, 0);
    inexact("atan", StrictMath::atan, 0, 0);
    inexact("degrees->radians", x -> x * (Math.PI / 180), 0, 0);
    inexact("radians->degrees", x -> x * (180 / Math.PI), 0, 0);
  }

  /** Registers a function whose result is inexact, except for one exact {@code argument}. */
  private void inexact(String name, DoubleUnaryOperator function, long argument, long result) {
    unary(
        name,
        x ->
            x.equals(argument)
                ? (Object) result
                : requireReal(function.applyAsDouble(RacketNumbers.toInexact(x)), x));
  }

  private static Object requireReal(double result, Object argument) {
    if (Double.isNaN(result) && Double.isFinite(RacketNumbers.toInexact(argument))) {
      throw ExternalFunctions.expected("an argument for which the result is not complex", argument);
    }
    return Values.normaliseZero(result);
  }

  private static Object requireAtLeast(Object x, long min) {
    if (holds(ConditionOperator.LESS, x, min)) {
      throw ExternalFunctions.expected("an argument for which the result is not complex", x);
    }
    return x;
  }

  private static boolean holds(ConditionOperator comparison, Object left, Object right) {
    Integer order = RacketNumbers.compare(left, right);
    return order != null && comparison.holds(order);
  }

  private static Object add(Object a, Object b) {
    return RacketNumbers.combine(a, b, BigFraction::add, Double::sum);
  }

  private static Object multiply(Object a, Object b) {
    Object product = RacketNumbers.combine(a, b, BigFraction::multiply, (x, y) -> x * y);
    return a.equals(0L) || b.equals(0L) ? (Object) 0L : product;
  }

  private static Object divide(Object a, Object b) {
    if (b.equals(0L)) {
      nonZero(BigInteger.ZERO);
    }
    Object quotient = RacketNumbers.combine(a, b, BigFraction::divide, (x, y) -> x / y);
    return a.equals(0L) ? a : quotient;
  }

  private static Object squareRoot(Object x) {
    if (!(requireAtLeast(x, 0) instanceof Double)) {
      BigFraction exact = RacketNumbers.toExact(x);
      BigFraction root =
          new BigFraction(exact.getNumerator().sqrt(), exact.getDenominator().sqrt());
      if (root.pow(2).equals(exact)) {
        return RacketNumbers.of(root);
      }
    }
    return Math.sqrt(RacketNumbers.toInexact(x));
  }

  private static Object power(Object base, Object exponent) {
    double inexact =
        StrictMath.pow(RacketNumbers.toInexact(base), RacketNumbers.toInexact(exponent));
    if (exponent.equals(0L) || base.equals(1L)) {
      return 1L;
    }
    if (exponent instanceof BigDecimal half && half.compareTo(new BigDecimal("0.5")) == 0) {
      return squareRoot(base);
    }
    if (base.equals(0L) && holds(ConditionOperator.GREATER, exponent, 0L)) {
      return base;
    }
    if (base instanceof Double
        || exponent instanceof Double
        || !RacketNumbers.isInteger(exponent)) {
      return requireReal(inexact, base);
    }
    BigFraction exact = RacketNumbers.toExact(base);
    BigInteger times = RacketNumbers.toBigInteger(exponent);
    nonZero(exact.getNumerator());
    if (base.equals(-1L)) {
      return times.testBit(0) ? -1L : 1L;
    }
    RacketNumbers.checkSize(
        times.abs().doubleValue()
            * (Math.max(exact.getNumerator().abs().bitLength(), exact.getDenominator().bitLength())
                - 1));
    return RacketNumbers.of(exact.pow(times.intValue()));
  }

  private static BigInteger nonZero(BigInteger divisor) {
    if (divisor.signum() == 0) {
      throw new DatalogException(ErrorKind.DIVISION_BY_ZERO, "division by zero");
    }
    return divisor;
  }

  private static Object withExactnessOf(Object argument, BigInteger result) {
    return argument instanceof Double ? (Object) result.doubleValue() : RacketNumbers.of(result);
  }

  private static BinaryOperator<Object> onIntegers(BinaryOperator<BigInteger> operator) {
    return (a, b) ->
        withExactnessOf(
            a instanceof Double ? a : b,
            operator.apply(RacketNumbers.toBigInteger(a), RacketNumbers.toBigInteger(b)));
  }

  /**
   * Registers a variadic operator. A single argument is combined with {@code identity}, so that -
   * negates it and / inverts it.
   */
  private void fold(String name, int minArity, Object identity, BinaryOperator<Object> operator) {
    all.put(
        name,
        new ExternalFunctions.Builtin(
            minArity,
            ExternalFunctions.VARIADIC,
            arguments ->
                arguments.size() < 2
                    ? arguments.stream().reduce(identity, operator)
                    : arguments.stream().reduce(operator).orElseThrow()));
  }

  private void unary(String name, UnaryOperator<Object> function) {
    all.put(
        name, new ExternalFunctions.Builtin(1, 1, arguments -> function.apply(arguments.get(0))));
  }

  private void binary(String name, BinaryOperator<Object> function) {
    all.put(
        name,
        new ExternalFunctions.Builtin(
            2, 2, arguments -> function.apply(arguments.get(0), arguments.get(1))));
  }
}
