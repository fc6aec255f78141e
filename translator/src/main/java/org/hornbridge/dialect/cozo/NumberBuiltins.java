package org.hornbridge.dialect.cozo;

import com.google.common.collect.ImmutableMap;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleBinaryOperator;
import java.util.function.DoubleUnaryOperator;
import java.util.function.LongBinaryOperator;
import java.util.function.LongUnaryOperator;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.value.Type;
import org.hornbridge.value.Values;
import org.jspecify.annotations.Nullable;

/** Numeric functions. Integer arithmetic stays integral, and overflow is an error. */
final class NumberBuiltins {
  private static final Map<String, DoubleUnaryOperator> UNARY_FLOAT_FUNCTIONS =
      ImmutableMap.<String, DoubleUnaryOperator>builder()
          .put("sqrt", Math::sqrt)
          .put("exp", Math::exp)
          .put("exp2", x -> Math.pow(2, x))
          .put("ln", Math::log)
          .put("log2", NumberBuiltins::log2)
          .put("log10", Math::log10)
          .put("sin", Math::sin)
          .put("cos", Math::cos)
          .put("tan", Math::tan)
          .put("asin", Math::asin)
          .put("acos", Math::acos)
          .put("atan", Math::atan)
          .put("sinh", Math::sinh)
          .put("cosh", Math::cosh)
          .put("tanh", Math::tanh)
          .put(
              "asinh",
              x ->
                  Math.copySign(
                      Math.log1p(
                          Math.abs(x) + Math.abs(x) / (Math.hypot(1, 1 / x) + 1 / Math.abs(x))),
                      x))
          .put("acosh", x -> Math.log(x + Math.sqrt(x - 1) * Math.sqrt(x + 1)))
          .put("atanh", x -> Math.log1p(2 * x / (1 - x)) / 2)
          .put("deg_to_rad", x -> x * Math.PI / 180)
          .put("rad_to_deg", x -> x * 180 / Math.PI)
          .buildOrThrow();

  private NumberBuiltins() {}

  static List<BuiltinFunction> all() {
    List<BuiltinFunction> all =
        new ArrayList<>(
            List.of(
                arithmetic("add", 0L, Math::addExact, Double::sum),
                arithmetic("mul", 1L, Math::multiplyExact, (a, b) -> a * b),
                arithmetic("sub", null, Math::subtractExact, (a, b) -> a - b),
                arithmetic("mod", null, (a, b) -> a % b, (a, b) -> a % b),
                binaryFloat("div", (a, b) -> a / b),
                binaryFloat("pow", Math::pow),
                binaryFloat("atan2", Math::atan2),
                unaryNumeric("minus", Math::negateExact, x -> -x),
                unaryNumeric("abs", Math::absExact, Math::abs),
                unaryNumeric("floor", x -> x, Math::floor),
                unaryNumeric("ceil", x -> x, Math::ceil),
                unaryNumeric(
                    "round",
                    x -> x,
                    x -> Math.abs(x % 1) == 0.5 ? x + Math.copySign(0.5, x) : Math.rint(x)),
                BuiltinFunction.of(
                    "signum",
                    1,
                    1,
                    types -> types.get(0).kind().isInteger() ? Type.BIGINT : Type.ANY,
                    arguments ->
                        Double.isNaN(arguments.floating(0))
                            ? arguments.get(0)
                            : (Object) (long) Math.signum(arguments.floating(0))),
                BuiltinFunction.of(
                    "min",
                    1,
                    BuiltinFunction.VARIADIC,
                    BuiltinFunction::mixedType,
                    arguments ->
                        arguments
                            .indexes()
                            .mapToObj(arguments::number)
                            .min(Values::compare)
                            .orElseThrow()),
                BuiltinFunction.of(
                    "max",
                    1,
                    BuiltinFunction.VARIADIC,
                    BuiltinFunction::mixedType,
                    arguments ->
                        arguments
                            .indexes()
                            .mapToObj(arguments::number)
                            .max(Values::compare)
                            .orElseThrow()),
                BuiltinFunction.of(
                    "haversine", 4, Type.DOUBLE, arguments -> haversine(arguments, x -> x)),
                BuiltinFunction.of(
                    "haversine_deg_input",
                    4,
                    Type.DOUBLE,
                    arguments -> haversine(arguments, x -> x * Math.PI / 180))));
    UNARY_FLOAT_FUNCTIONS.forEach(
        (name, function) ->
            all.add(
                BuiltinFunction.of(
                    name,
                    1,
                    Type.DOUBLE,
                    arguments ->
                        Values.normaliseZero(function.applyAsDouble(arguments.floating(0))))));
    return all;
  }

  private static Type numericResultType(List<Type> types) {
    return types.stream().allMatch(type -> type.kind().isInteger())
        ? Type.BIGINT
        : types.stream().anyMatch(type -> type.kind().isFloating()) ? Type.DOUBLE : Type.ANY;
  }

  /** The function is variadic if it has an {@code identity}, and otherwise binary. */
  private static BuiltinFunction arithmetic(
      String name,
      @Nullable Long identity,
      LongBinaryOperator integers,
      DoubleBinaryOperator floats) {
    BuiltinFunction.Body body =
        arguments -> {
          if (!arguments.all().stream().allMatch(Long.class::isInstance)) {
            return Values.normaliseZero(
                arguments.indexes().mapToDouble(arguments::floating).reduce(floats).orElseThrow());
          }
          if (name.equals("mod") && arguments.integer(1) == 0) {
            throw new DatalogException(ErrorKind.DIVISION_BY_ZERO, "division by zero");
          }
          return arguments.size() == 0
              ? identity
              : (Object)
                  arguments.indexes().mapToLong(arguments::integer).reduce(integers).orElseThrow();
        };
    return BuiltinFunction.of(
            name,
            identity == null ? 2 : 0,
            identity == null ? 2 : BuiltinFunction.VARIADIC,
            NumberBuiltins::numericResultType,
            body)
        .withTraits(
            overload ->
                overload.parameters().size() == 2 && overload.result().equals(Type.BIGINT)
                    ? overload.withIntegerOperator(integers)
                    : overload);
  }

  private static BuiltinFunction binaryFloat(String name, DoubleBinaryOperator function) {
    return BuiltinFunction.of(
        name,
        2,
        Type.DOUBLE,
        arguments ->
            Values.normaliseZero(
                function.applyAsDouble(arguments.floating(0), arguments.floating(1))));
  }

  private static BuiltinFunction unaryNumeric(
      String name, LongUnaryOperator integers, DoubleUnaryOperator floats) {
    return BuiltinFunction.of(
        name,
        1,
        1,
        NumberBuiltins::numericResultType,
        arguments ->
            arguments.get(0) instanceof Long number
                ? (Object) integers.applyAsLong(number)
                : (Object) Values.normaliseZero(floats.applyAsDouble(arguments.floating(0))));
  }

  /** The result is exact for a power of two. */
  private static double log2(double x) {
    int exponent = x > 0 && Double.isFinite(x) ? Math.getExponent(x) : 0;
    return exponent + Math.log(Math.scalb(x, -exponent)) / Math.log(2);
  }

  private static Double haversine(BuiltinArguments arguments, DoubleUnaryOperator toRadians) {
    double[] at = arguments.indexes().mapToDouble(arguments::floating).map(toRadians).toArray();
    double north = Math.sin((at[0] - at[2]) / 2);
    double east = Math.sin((at[1] - at[3]) / 2);
    return Values.normaliseZero(
        2
            * Math.asin(
                Math.sqrt(north * north + Math.cos(at[0]) * Math.cos(at[2]) * (east * east))));
  }
}
