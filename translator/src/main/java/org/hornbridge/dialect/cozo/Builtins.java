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
import org.hornbridge.diagnostic.Fault;
import org.hornbridge.function.Casts;
import org.hornbridge.function.Logic;
import org.hornbridge.function.Overload;
import org.hornbridge.function.ScalarFunction;
import org.hornbridge.value.Conversions;
import org.hornbridge.value.Json;
import org.hornbridge.value.Kind;
import org.hornbridge.value.Type;
import org.hornbridge.value.ValueText;
import org.hornbridge.value.Values;
import org.jspecify.annotations.Nullable;

/** CozoScript's functions by name, and those that test, compare and convert. */
final class Builtins {
  /**
   * These have no name in the language. Each lets through what its place needs, and fails on
   * anything else.
   */
  static final Builtin CONDITION =
      Builtin.of("a condition", 1, Type.BOOLEAN, given -> given.truth(0));

  static final Builtin ELEMENTS =
      Builtin.of("in", 1, 1, types -> Builtin.asList(types.get(0)), given -> given.list(0));

  /** Unlike the others, it computes only the branch that it takes. */
  static final ScalarFunction IF =
      ScalarFunction.of("if", types -> Overload.conditional(Builtin.mixed(types.subList(1, 3))));

  /** A value from SQL as CozoScript sees it, which has no decimals. */
  static final ScalarFunction FROM_SQL =
      ScalarFunction.of(
          "value",
          types -> {
            Type type = types.get(0);
            if (type.isNull()) {
              return Overload.of("cozo null", types, Type.ANY, given -> null);
            }
            return Casts.between(type, withoutDecimals(type));
          });

  private static final Map<String, Builtin> BY_NAME =
      Maps.uniqueIndex(
          Iterables.concat(
              own(),
              NumberBuiltins.all(),
              TextBuiltins.all(),
              ListBuiltins.all(),
              JsonBuiltins.all(),
              BytesBuiltins.all(),
              ChanceBuiltins.all()),
          Builtin::name);

  private Builtins() {}

  static Map<String, Builtin> byName() {
    return BY_NAME;
  }

  static Builtin get(String name) {
    return requireNonNull(BY_NAME.get(name));
  }

  static Type withoutDecimals(Type type) {
    if (type.kind() == Kind.LIST) {
      return Type.listOf(withoutDecimals(type.element()));
    }
    return type.kind() != Kind.DECIMAL ? type : type.scale() == 0 ? Type.BIGINT : Type.DOUBLE;
  }

  private static List<Builtin> own() {
    return List.of(
        Builtin.of("eq", 2, Type.BOOLEAN, Builtins::equal).total(),
        Builtin.of("neq", 2, Type.BOOLEAN, given -> !equal(given)).total(),
        comparison("lt", Logic.LESS),
        comparison("le", Logic.LESS_OR_EQUAL),
        comparison("gt", Logic.GREATER),
        comparison("ge", Logic.GREATER_OR_EQUAL),
        Builtin.of(
            "and",
            0,
            Builtin.MANY,
            types -> Type.BOOLEAN,
            given -> given.indexes().allMatch(given::truth)),
        Builtin.of(
            "or",
            0,
            Builtin.MANY,
            types -> Type.BOOLEAN,
            given -> given.indexes().anyMatch(given::truth)),
        Builtin.of("negate", 1, Type.BOOLEAN, given -> !given.truth(0)),
        Builtin.of("assert", 1, Builtin.MANY, types -> Type.BOOLEAN, Builtins::check),
        Builtin.of(
                "coalesce",
                0,
                Builtin.MANY,
                types -> types.isEmpty() ? Type.ANY : Builtin.mixed(types),
                given -> given.all().stream().filter(Objects::nonNull).findFirst().orElse(null))
            .total(),
        test("is_null", Objects::isNull),
        test("is_int", Long.class::isInstance),
        test("is_float", Double.class::isInstance),
        test("is_num", Number.class::isInstance),
        test("is_string", String.class::isInstance),
        test("is_bytes", ByteString.class::isInstance),
        test("is_list", List.class::isInstance),
        test("is_uuid", UUID.class::isInstance),
        test("is_json", Json.class::isInstance),
        test(
            "is_finite",
            value -> value instanceof Number number && Double.isFinite(number.doubleValue())),
        test("is_infinite", value -> value instanceof Double number && number.isInfinite()),
        test("is_nan", value -> value instanceof Double number && number.isNaN()),
        test("to_bool", Builtins::isTruthy),
        Builtin.of("to_unity", 1, Type.BIGINT, given -> isTruthy(given.get(0)) ? 1L : 0L).total(),
        Builtin.of("to_string", 1, Type.TEXT, given -> JsonBuiltins.text(given.get(0))),
        Builtin.of("to_int", 1, Type.BIGINT, Builtins::toInteger),
        Builtin.of("to_float", 1, Type.DOUBLE, Builtins::toFloat),
        Builtin.of(
            "to_uuid",
            1,
            Type.UUID,
            given ->
                given.get(0) instanceof UUID same
                    ? same
                    : Conversions.convert(given.text(0), Type.UUID)));
  }

  private static Builtin test(String name, java.util.function.Predicate<@Nullable Object> holds) {
    return Builtin.of(name, 1, Type.BOOLEAN, given -> holds.test(given.get(0))).total();
  }

  /** An integer equals the float of its value, but not inside a list. */
  private static boolean equal(Given given) {
    if (given.get(0) instanceof Number left
        && given.get(1) instanceof Number right
        && left.getClass() != right.getClass()) {
      return left.doubleValue() == right.doubleValue();
    }
    return Values.compare(given.get(0), given.get(1)) == 0;
  }

  private static Builtin comparison(String name, Logic order) {
    return Builtin.of(
        name,
        2,
        Type.BOOLEAN,
        given -> {
          Object left = given.get(0);
          Object right = given.get(1);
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
                Fault.BAD_VALUE,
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

  private static boolean check(Given given) {
    if (!Boolean.TRUE.equals(given.get(0))) {
      throw new DatalogException(
          Fault.BAD_VALUE, "an assertion failed: " + ValueText.literal(given.all()));
    }
    return true;
  }

  private static boolean isTruthy(@Nullable Object given) {
    Object value = given instanceof Json json ? json.tree() : given;
    return value != null
        && !List.of(false, 0L, 0.0, "", List.of(), Map.of(), ByteString.EMPTY, new UUID(0, 0))
            .contains(value);
  }

  private static long toInteger(Given given) {
    Object value = given.get(0);
    if (value instanceof String text) {
      if (!text.matches("[-+]?[0-9]+")) {
        throw given.needs("the digits of an integer", text);
      }
      return new BigInteger(text).longValueExact();
    }
    if (value instanceof Double number && !(Math.abs(number) < 0x1p63)) {
      throw given.needs("a number that fits in an integer", number);
    }
    return value == null || value instanceof Boolean
        ? (isTruthy(value) ? 1 : 0)
        : given.number(0).longValue();
  }

  private static double toFloat(Given given) {
    Object value = given.get(0);
    if (!(value instanceof String text)) {
      return value == null || value instanceof Boolean
          ? (isTruthy(value) ? 1 : 0)
          : given.floating(0);
    }
    if (text.matches("[-+]?([0-9]+\\.?[0-9]*|\\.[0-9]+)([eE][-+]?[0-9]+)?")) {
      return Values.floating(Double.parseDouble(text));
    }
    return switch (text.equals("PI") || text.equals("E") ? text : text.toLowerCase(Locale.ROOT)) {
      case "PI" -> Math.PI;
      case "E" -> Math.E;
      case "nan" -> Double.NaN;
      case "inf", "+inf", "infinity" -> Double.POSITIVE_INFINITY;
      case "neg_inf", "-inf", "-infinity" -> Double.NEGATIVE_INFINITY;
      default -> throw given.needs("the digits of a number", text);
    };
  }
}
