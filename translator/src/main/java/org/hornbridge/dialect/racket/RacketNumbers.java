package org.hornbridge.dialect.racket;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.google.common.math.BigIntegerMath;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.List;
import java.util.Map;
import java.util.function.BinaryOperator;
import java.util.function.DoubleBinaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.math3.fraction.BigFraction;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.value.CompoundValue;
import org.hornbridge.value.Type;
import org.hornbridge.value.Values;
import org.jspecify.annotations.Nullable;

/**
 * Racket's real numbers. An exact one is a {@code Long} if it fits, otherwise a decimal if it has a
 * finite expansion, and otherwise a compound of its numerator and denominator.
 */
final class RacketNumbers {
  private static final String RATIO = "/";
  private static final int MAX_BITS = Type.MAX_DIGITS * 3;
  private static final Pattern EXACT = Pattern.compile("([+-]?\\d+)(?:/(0*[1-9]\\d*))?");
  private static final Pattern INEXACT =
      Pattern.compile("[+-]?(\\d+\\.?\\d*|\\.\\d+)([eE][+-]?\\d+)?");
  private static final Map<String, Double> SPECIAL =
      Map.of(
          "+inf.0",
          Double.POSITIVE_INFINITY,
          "-inf.0",
          Double.NEGATIVE_INFINITY,
          "+nan.0",
          Double.NaN);

  private RacketNumbers() {}

  static boolean isNumber(@Nullable Object value) {
    return value instanceof Number
        || (value instanceof CompoundValue ratio
            && ratio.tag().equals(RATIO)
            && ratio.fields().size() == 2);
  }

  static boolean isInteger(Object value) {
    return value instanceof Double real
        ? Double.isFinite(real) && real == Math.rint(real)
        : isNumber(value) && toExact(value).getDenominator().equals(BigInteger.ONE);
  }

  /** Parses a number, or returns null if the text is not one. */
  static @Nullable Object parse(String text) {
    if (text.length() > Type.MAX_DIGITS) {
      return null;
    }
    Matcher exact = EXACT.matcher(text);
    if (exact.matches()) {
      return of(
          new BigFraction(
              new BigInteger(exact.group(1)),
              new BigInteger(requireNonNullElse(exact.group(2), "1"))));
    }
    return INEXACT.matcher(text).matches()
        ? Values.normaliseZero(Double.parseDouble(text))
        : SPECIAL.get(text);
  }

  static Object of(BigInteger whole) {
    checkSize(whole.bitLength());
    return whole.bitLength() < Long.SIZE ? (Object) whole.longValue() : new BigDecimal(whole);
  }

  static Object of(BigFraction exact) {
    BigInteger denominator = exact.getDenominator();
    if (denominator.equals(BigInteger.ONE)) {
      return of(exact.getNumerator());
    }
    checkSize(Math.max(exact.getNumerator().bitLength(), 3.0 * denominator.bitLength()));
    return BigInteger.TEN.modPow(BigInteger.valueOf(denominator.bitLength()), denominator).signum()
            == 0
        ? new BigDecimal(exact.getNumerator())
            .divide(new BigDecimal(denominator))
            .stripTrailingZeros()
        : new CompoundValue(RATIO, List.of(of(exact.getNumerator()), of(denominator)));
  }

  static void checkSize(double bits) {
    if (bits > MAX_BITS) {
      throw new DatalogException(
          ErrorKind.LIMIT, "a number would have more than " + MAX_BITS + " bits");
    }
  }

  static BigFraction toExact(Object value) {
    if (value instanceof Long whole) {
      return new BigFraction(whole);
    }
    if (value instanceof CompoundValue ratio && isNumber(ratio)) {
      return toExact(requireNonNull(ratio.fields().get(0)))
          .divide(toExact(requireNonNull(ratio.fields().get(1))));
    }
    BigDecimal decimal =
        value instanceof Double real && Double.isFinite(real)
            ? new BigDecimal(real)
            : value instanceof BigDecimal number ? number : null;
    if (decimal == null) {
      throw ExternalFunctions.expected(
          value instanceof Double ? "a finite number" : "a number", value);
    }
    return decimal.scale() <= 0
        ? new BigFraction(decimal.toBigInteger())
        : new BigFraction(decimal.unscaledValue(), BigInteger.TEN.pow(decimal.scale()));
  }

  static BigInteger toBigInteger(Object value) {
    if (!isInteger(value)) {
      throw ExternalFunctions.expected("an integer", value);
    }
    return toExact(value).getNumerator();
  }

  static double toInexact(Object value) {
    if (value instanceof Number number) {
      return number.doubleValue();
    }
    BigFraction exact = toExact(value);
    return new BigDecimal(exact.getNumerator())
        .divide(new BigDecimal(exact.getDenominator()), new MathContext(60))
        .doubleValue();
  }

  /** The result is inexact if either operand is. */
  static Object combine(
      Object left,
      Object right,
      BinaryOperator<BigFraction> exactly,
      DoubleBinaryOperator inexactly) {
    return left instanceof Double || right instanceof Double
        ? Values.normaliseZero(inexactly.applyAsDouble(toInexact(left), toInexact(right)))
        : of(exactly.apply(toExact(left), toExact(right)));
  }

  /** Compares two numbers by value, or returns null if either is NaN. */
  static @Nullable Integer compare(Object left, Object right) {
    double a = toInexact(left);
    double b = toInexact(right);
    if (Double.isNaN(a) || Double.isNaN(b)) {
      return null;
    }
    boolean infinite =
        (left instanceof Double && Double.isInfinite(a))
            || (right instanceof Double && Double.isInfinite(b));
    return infinite
        ? Double.compare(left instanceof Double ? a : 0, right instanceof Double ? b : 0)
        : toExact(left).compareTo(toExact(right));
  }

  static Object round(Object value, RoundingMode mode) {
    if (value instanceof Double real && !Double.isFinite(real)) {
      return real;
    }
    BigFraction exact = toExact(value);
    BigInteger whole = BigIntegerMath.divide(exact.getNumerator(), exact.getDenominator(), mode);
    return value instanceof Double ? (Object) whole.doubleValue() : of(whole);
  }

  static String format(Object value) {
    if (value instanceof Double real) {
      return Double.isFinite(real)
          ? format(real.doubleValue())
          : Double.isNaN(real) ? "+nan.0" : real > 0 ? "+inf.0" : "-inf.0";
    }
    return toExact(value).toString().replace(" ", "");
  }

  /** Formats with the fewest digits that parse back to the same number. */
  private static String format(double real) {
    BigDecimal digits = BigDecimal.ZERO;
    for (int count = 1; digits.doubleValue() != real; count++) {
      digits = new BigDecimal(real).round(new MathContext(count)).stripTrailingZeros();
    }
    int exponent = digits.precision() - digits.scale() - 1;
    if (exponent > -5 && (exponent < 14 || (exponent < 21 && exponent - digits.precision() < 4))) {
      return digits.setScale(Math.max(1, digits.scale())).toPlainString();
    }
    return digits.movePointLeft(exponent).stripTrailingZeros().toPlainString()
        + (exponent < 0 ? "e" : "e+")
        + exponent;
  }
}
