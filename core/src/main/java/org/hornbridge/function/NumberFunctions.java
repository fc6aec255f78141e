package org.hornbridge.function;

import static java.util.Objects.requireNonNull;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.Collections;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.LongUnaryOperator;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.value.Conversions;
import org.hornbridge.value.Type;
import org.hornbridge.value.TypeKind;
import org.hornbridge.value.ValueText;
import org.hornbridge.value.Values;
import org.jspecify.annotations.Nullable;

/** The everyday SQL functions on numbers. */
final class NumberFunctions {
  /** Rounding further from the point than this changes nothing, or gives zero. */
  private static final int MAX_PLACES = Type.MAX_DIGITS;

  static final ScalarFunction NEGATE =
      unaryArithmetic("negate", Math::negateExact, BigDecimal::negate, x -> -x);

  private NumberFunctions() {}

  static List<ScalarFunction> all() {
    return List.of(
        unaryArithmetic("abs", Math::absExact, BigDecimal::abs, Math::abs),
        ScalarFunction.of("sign", NumberFunctions::sign),
        rounding("round", RoundingMode.HALF_UP, 2),
        rounding("trunc", RoundingMode.DOWN, 2),
        rounding("floor", RoundingMode.FLOOR, 1),
        rounding("ceil", RoundingMode.CEILING, 1),
        floating("sqrt", Math::sqrt),
        floating("exp", Math::exp),
        floating("ln", Math::log),
        floating("log10", Math::log10),
        floating("sin", Math::sin),
        floating("cos", Math::cos),
        floating("tan", Math::tan),
        floating("asin", Math::asin),
        floating("acos", Math::acos),
        floating("atan", Math::atan),
        floating("radians", Math::toRadians),
        floating("degrees", Math::toDegrees),
        floating("power", 2, a -> Math.pow(a.floating(0), a.floating(1))),
        floating("atan2", 2, a -> Math.atan2(a.floating(0), a.floating(1))),
        floating("pi", 0, a -> Math.PI));
  }

  private static ScalarFunction floating(String name, DoubleUnaryOperator operator) {
    return floating(name, 1, a -> operator.applyAsDouble(a.floating(0)));
  }

  private static ScalarFunction floating(
      String name, int arity, ToDoubleFunction<FunctionArguments> body) {
    Overload.Body checked =
        arguments -> {
          double result = body.applyAsDouble(arguments);
          if (Double.isNaN(result)) {
            throw new DatalogException(
                ErrorKind.BAD_VALUE,
                name + " is not defined for " + ValueText.brief(arguments.get(0)));
          }
          return ArithmeticOperator.requireFinite(result);
        };
    return ScalarFunction.of(
        Overload.of(name, Collections.nCopies(arity, Type.DOUBLE), Type.DOUBLE, checked).mayFail());
  }

  private static ScalarFunction unaryArithmetic(
      String name,
      LongUnaryOperator integers,
      UnaryOperator<BigDecimal> decimals,
      DoubleUnaryOperator doubles) {
    Overload.Body body =
        a -> {
          if (a.get(0) instanceof Long number) {
            return integers.applyAsLong(number);
          }
          return a.get(0) instanceof BigDecimal number
              ? decimals.apply(number)
              : Values.normaliseZero(doubles.applyAsDouble(a.floating(0)));
        };
    return ScalarFunction.of(
        name,
        arguments -> {
          Type type = arguments.size() == 1 ? computationType(arguments.get(0)) : null;
          return type == null ? null : Overload.of(name, List.of(type), type, body).mayFail();
        });
  }

  private static @Nullable Overload sign(List<Type> arguments) {
    Type type = arguments.size() == 1 ? computationType(arguments.get(0)) : null;
    if (type == null) {
      return null;
    }
    return Overload.of(
        "sign",
        List.of(type),
        Type.INTEGER,
        a ->
            a.get(0) instanceof BigDecimal number
                ? (long) number.signum()
                : (long) Math.signum(((Number) a.get(0)).doubleValue()));
  }

  private static ScalarFunction rounding(String name, RoundingMode mode, int maxArguments) {
    return ScalarFunction.of(
        name,
        arguments -> {
          int arity = arguments.size();
          Type type =
              arity >= 1 && arity <= maxArguments ? computationType(arguments.get(0)) : null;
          if (type == null) {
            return null;
          }
          // The number of places is not known until the call, so neither is a decimal's scale.
          Type decimal = arity == 1 ? Type.decimal(Type.MAX_DIGITS, 0) : Type.DECIMAL;
          Type result = type.kind() == TypeKind.DECIMAL ? decimal : type;
          Overload overload =
              Overload.of(
                  name,
                  List.of(type, Type.BIGINT).subList(0, arity),
                  result,
                  a -> round(a.get(0), a.size() == 1 ? 0 : a.integer(1), mode, result));
          return overload.accepts(arguments) ? overload.mayFail() : null;
        });
  }

  private static @Nullable Object round(Object number, long places, RoundingMode mode, Type type) {
    BigDecimal exact = (BigDecimal) requireNonNull(Conversions.convert(number, Type.DECIMAL));
    int scale = (int) Math.max(-MAX_PLACES, Math.min(places, exact.scale()));
    return Conversions.convert(exact.setScale(scale, mode), type);
  }

  /** The type in which a number is computed, or null if {@code type} is no number. */
  static @Nullable Type computationType(Type type) {
    if (type.kind().isInteger()) {
      return Type.BIGINT;
    }
    if (type.kind().isFloating()) {
      return Type.DOUBLE;
    }
    return type.kind() == TypeKind.DECIMAL || type.isNull() ? type : null;
  }
}
