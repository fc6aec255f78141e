package org.hornbridge.dialect.cozo;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Iterables;
import com.google.common.collect.Maps;
import java.math.BigInteger;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.UUID;
import org.apache.calcite.avatica.util.ByteString;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.function.Casts;
import org.hornbridge.function.ConditionOperator;
import org.hornbridge.function.Overload;
import org.hornbridge.function.ScalarFunction;
import org.hornbridge.value.Conversions;
import org.hornbridge.value.JsonValue;
import org.hornbridge.value.Type;
import org.hornbridge.value.TypeKind;
import org.hornbridge.value.ValueText;
import org.hornbridge.value.Values;
import org.jspecify.annotations.Nullable;

/**
 * The registry of CozoScript's functions. It also defines the tests, comparisons and conversions.
 */
final class BuiltinFunctions {
  /**
   * This and {@link #ELEMENTS} are implicit type checks, which have no name in the language. Each
   * returns its argument, or fails if that has the wrong type.
   */
  static final BuiltinFunction CONDITION =
      BuiltinFunction.of("a condition", 1, Type.BOOLEAN, arguments -> arguments.bool(0));

  static final BuiltinFunction ELEMENTS =
      BuiltinFunction.of(
          "in",
          1,
          1,
          types -> BuiltinFunction.asListType(types.get(0)),
          arguments -> arguments.list(0));

  /** Unlike other functions, it is lazy: only the chosen branch is evaluated. */
  static final ScalarFunction IF =
      ScalarFunction.of(
          "if", types -> Overload.conditional(BuiltinFunction.mixedType(types.subList(1, 3))));

  /** Converts an SQL value to a CozoScript value. CozoScript has no decimals. */
  static final ScalarFunction FROM_SQL =
      ScalarFunction.of(
          "value",
          types -> {
            Type type = types.get(0);
            if (type.isNull()) {
              return Overload.of("cozo null", types, Type.ANY, arguments -> null);
            }
            return Casts.between(type, withoutDecimals(type));
          });

  private static final Map<String, BuiltinFunction> BY_NAME =
      Maps.uniqueIndex(
          Iterables.concat(
              coreFunctions(),
              NumberBuiltins.all(),
              TextBuiltins.all(),
              ListBuiltins.all(),
              JsonBuiltins.all(),
              BytesBuiltins.all(),
              RandomAndTimeBuiltins.all()),
          BuiltinFunction::name);

  private BuiltinFunctions() {}

  static Map<String, BuiltinFunction> byName() {
    return BY_NAME;
  }

  static BuiltinFunction get(String name) {
    return requireNonNull(BY_NAME.get(name));
  }

  static Type withoutDecimals(Type type) {
    if (type.kind() == TypeKind.LIST) {
      return Type.listOf(withoutDecimals(type.element()));
    }
    return type.kind() != TypeKind.DECIMAL ? type : type.scale() == 0 ? Type.BIGINT : Type.DOUBLE;
  }

  private static List<BuiltinFunction> coreFunctions() {
    return List.of(
        BuiltinFunction.of("eq", 2, Type.BOOLEAN, BuiltinFunctions::equal).neverFailing(),
        BuiltinFunction.of("neq", 2, Type.BOOLEAN, arguments -> !equal(arguments)).neverFailing(),
        comparison("lt", ConditionOperator.LESS),
        comparison("le", ConditionOperator.LESS_OR_EQUAL),
        comparison("gt", ConditionOperator.GREATER),
        comparison("ge", ConditionOperator.GREATER_OR_EQUAL),
        BuiltinFunction.of(
            "and",
            0,
            BuiltinFunction.VARIADIC,
            types -> Type.BOOLEAN,
            arguments -> arguments.indexes().allMatch(arguments::bool)),
        BuiltinFunction.of(
            "or",
            0,
            BuiltinFunction.VARIADIC,
            types -> Type.BOOLEAN,
            arguments -> arguments.indexes().anyMatch(arguments::bool)),
        BuiltinFunction.of("negate", 1, Type.BOOLEAN, arguments -> !arguments.bool(0)),
        BuiltinFunction.of(
            "assert",
            1,
            BuiltinFunction.VARIADIC,
            types -> Type.BOOLEAN,
            BuiltinFunctions::assertTrue),
        BuiltinFunction.of(
                "coalesce",
                0,
                BuiltinFunction.VARIADIC,
                types -> types.isEmpty() ? Type.ANY : BuiltinFunction.mixedType(types),
                arguments ->
                    arguments.all().stream().filter(Objects::nonNull).findFirst().orElse(null))
            .neverFailing(),
        unaryPredicate("is_null", Objects::isNull),
        unaryPredicate("is_int", Long.class::isInstance),
        unaryPredicate("is_float", Double.class::isInstance),
        unaryPredicate("is_num", Number.class::isInstance),
        unaryPredicate("is_string", String.class::isInstance),
        unaryPredicate("is_bytes", ByteString.class::isInstance),
        unaryPredicate("is_list", List.class::isInstance),
        unaryPredicate("is_uuid", UUID.class::isInstance),
        unaryPredicate("is_json", JsonValue.class::isInstance),
        unaryPredicate(
            "is_finite",
            value -> value instanceof Number number && Double.isFinite(number.doubleValue())),
        unaryPredicate(
            "is_infinite", value -> value instanceof Double number && number.isInfinite()),
        unaryPredicate("is_nan", value -> value instanceof Double number && number.isNaN()),
        unaryPredicate("to_bool", BuiltinFunctions::isTruthy),
        BuiltinFunction.of(
                "to_unity", 1, Type.BIGINT, arguments -> isTruthy(arguments.get(0)) ? 1L : 0L)
            .neverFailing(),
        BuiltinFunction.of(
            "to_string", 1, Type.TEXT, arguments -> JsonBuiltins.toText(arguments.get(0))),
        BuiltinFunction.of("to_int", 1, Type.BIGINT, BuiltinFunctions::toInteger),
        BuiltinFunction.of("to_float", 1, Type.DOUBLE, BuiltinFunctions::toFloat),
        BuiltinFunction.of(
            "to_uuid",
            1,
            Type.UUID,
            arguments ->
                arguments.get(0) instanceof UUID same
                    ? same
                    : Conversions.convert(arguments.text(0), Type.UUID)));
  }

  private static BuiltinFunction unaryPredicate(
      String name, java.util.function.Predicate<@Nullable Object> holds) {
    return BuiltinFunction.of(name, 1, Type.BOOLEAN, arguments -> holds.test(arguments.get(0)))
        .neverFailing();
  }

  /** An integer equals a float of the same value, except inside a list. */
  private static boolean equal(BuiltinArguments arguments) {
    if (arguments.get(0) instanceof Number left
        && arguments.get(1) instanceof Number right
        && left.getClass() != right.getClass()) {
      return left.doubleValue() == right.doubleValue();
    }
    return Values.compare(arguments.get(0), arguments.get(1)) == 0;
  }

  private static BuiltinFunction comparison(String name, ConditionOperator order) {
    return BuiltinFunction.of(
        name,
        2,
        Type.BOOLEAN,
        arguments -> {
          Object left = arguments.get(0);
          Object right = arguments.get(1);
          if (left instanceof Number a
              && right instanceof Number b
              && a.getClass() != b.getClass()) {
            return !Double.isNaN(a.doubleValue())
                && !Double.isNaN(b.doubleValue())
                && order.holds(Double.compare(a.doubleValue(), b.doubleValue()));
          }
          if (!(left instanceof List<?> && right instanceof List<?>)
              && (left == null ? right != null : !left.getClass().isInstance(right))) {
            throw new DatalogException(
                ErrorKind.BAD_VALUE,
                ValueText.brief(left)
                    + " and "
                    + ValueText.brief(right)
                    + " are of different types, so "
                    + order.symbol()
                    + " cannot compare them");
          }
          return order.holds(Values.compare(left, right));
        });
  }

  private static boolean assertTrue(BuiltinArguments arguments) {
    if (!Boolean.TRUE.equals(arguments.get(0))) {
      throw new DatalogException(
          ErrorKind.BAD_VALUE, "an assertion failed: " + ValueText.literal(arguments.all()));
    }
    return true;
  }

  private static boolean isTruthy(@Nullable Object argument) {
    Object value = argument instanceof JsonValue json ? json.tree() : argument;
    return value != null
        && !List.of(false, 0L, 0.0, "", List.of(), Map.of(), ByteString.EMPTY, new UUID(0, 0))
            .contains(value);
  }

  private static long toInteger(BuiltinArguments arguments) {
    Object value = arguments.get(0);
    if (value instanceof String text) {
      if (!text.matches("[-+]?[0-9]+")) {
        throw arguments.badArgument("the digits of an integer", text);
      }
      return new BigInteger(text).longValueExact();
    }
    if (value instanceof Double number && !(Math.abs(number) < 0x1p63)) {
      throw arguments.badArgument("a number that fits in an integer", number);
    }
    return value == null || value instanceof Boolean
        ? (isTruthy(value) ? 1 : 0)
        : arguments.number(0).longValue();
  }

  private static double toFloat(BuiltinArguments arguments) {
    Object value = arguments.get(0);
    if (!(value instanceof String text)) {
      return value == null || value instanceof Boolean
          ? (isTruthy(value) ? 1 : 0)
          : arguments.floating(0);
    }
    if (text.matches("[-+]?([0-9]+\\.?[0-9]*|\\.[0-9]+)([eE][-+]?[0-9]+)?")) {
      return Values.normaliseZero(Double.parseDouble(text));
    }
    return switch (text.equals("PI") || text.equals("E") ? text : text.toLowerCase(Locale.ROOT)) {
      case "PI" -> Math.PI;
      case "E" -> Math.E;
      case "nan" -> Double.NaN;
      case "inf", "+inf", "infinity" -> Double.POSITIVE_INFINITY;
      case "neg_inf", "-inf", "-infinity" -> Double.NEGATIVE_INFINITY;
      default -> throw arguments.badArgument("the digits of a number", text);
    };
  }
}
