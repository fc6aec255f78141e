package org.hornbridge.postgres;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.collect.ImmutableMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.apache.calcite.avatica.util.ByteString;
import org.hornbridge.function.Casts;
import org.hornbridge.function.Overload;
import org.hornbridge.value.Type;
import org.hornbridge.value.TypeKind;
import org.hornbridge.value.Types;
import org.jspecify.annotations.Nullable;

/**
 * PostgreSQL SQL templates for the standard functions. A function has no template if PostgreSQL
 * cannot compute the same results.
 */
final class PostgresFunctions {
  /**
   * Divides to 34 significant digits. The dividend's large scale makes the server compute enough
   * digits, and the length of the text form counts the digits before the point.
   */
  static final String QUOTIENT =
      "(SELECT trim_scale(round(q, 334 - length(trunc(abs(q) * 1e300)::text))) FROM (SELECT ({0} + round(0, 340)) / {1} AS q) quotient)";

  /** Clamps a count. Unlike greatest and least, int8smaller and int8larger give NULL for NULL. */
  private static final String CLAMPED_COUNT = "int8smaller(int8larger({1}, 0), 1000000000)::int";

  private static final String CLAMPED = "int8smaller(int8larger(%s, -1000000000), 1000000000)";

  private static final Map<String, String> TEMPLATES =
      ImmutableMap.<String, String>builder()
          .put("+", "{0} + {1}")
          .put("-", "{0} - {1}")
          .put("*", "{0} * {1}")
          .put("negate", "-{0}")
          .put("abs", "abs({0})")
          .put("sign", "sign({0})")
          .put("pi", "pi()")
          .put("log10", "log({0})")
          .put("lower", "lower({0} COLLATE \"und-x-icu\")")
          .put("upper", "upper({0} COLLATE \"und-x-icu\")")
          .put("trim", "btrim({0})")
          .put("left", "left({0}, " + CLAMPED_COUNT + ")")
          .put("right", "right({0}, " + CLAMPED_COUNT + ")")
          .put("repeat", "repeat({0}, " + CLAMPED_COUNT + ")")
          .put("ends_with", "starts_with(reverse({0}), reverse({1}))")
          .put("contains", "strpos({0}, {1}) > 0")
          .put("like", "{0} LIKE {1}")
          .put("position", "strpos({1}, {0})")
          .put("length", "char_length({0})")
          .put("[]", "ARRAY[{*}]")
          .put("in", "{0} = ANY ({1})")
          .put("element", "{0}[" + CLAMPED_COUNT + "]")
          .put("append", "CASE WHEN {0} IS NOT NULL THEN array_append({0}, {1}) END")
          .put("days_since", "{0} - {1}")
          .buildOrThrow();

  private static final Set<String> SAME_NAME =
      Set.of(
          "sqrt",
          "exp",
          "ln",
          "sin",
          "cos",
          "tan",
          "asin",
          "acos",
          "atan",
          "atan2",
          "radians",
          "degrees",
          "power",
          "ltrim",
          "rtrim",
          "replace",
          "starts_with",
          "concat",
          "cardinality",
          "octet_length",
          "nullif");

  private static final Map<String, String> EXTRACT_FIELDS =
      Map.of(
          "quarter",
          "quarter",
          "month",
          "month",
          "week",
          "week",
          "day",
          "day",
          "day_of_week",
          "isodow",
          "day_of_year",
          "doy",
          "hour",
          "hour",
          "minute",
          "minute",
          "second",
          "second");
  private static final Map<String, Integer> MONTHS_PER_UNIT =
      Map.of("year", 12, "quarter", 3, "month", 1);
  private static final Map<String, Integer> SECONDS_PER_UNIT =
      Map.of("week", 604_800, "day", 86_400, "hour", 3600, "minute", 60, "second", 1);

  private PostgresFunctions() {}

  static @Nullable String template(
      Overload function, List<@Nullable Object> constants, PostgresExpressionWriter sqlWriter) {
    String name = function.name();
    List<Type> types = function.parameters();
    Type first = types.isEmpty() ? Type.NULL : types.get(0);
    if (function.result().isNull()) {
      return "NULL";
    }
    if (name.equals("year")) {
      return year(localTimestamp("{0}", first));
    }
    if (EXTRACT_FIELDS.containsKey(name)) {
      return "floor(extract("
          + EXTRACT_FIELDS.get(name)
          + " FROM "
          + localTimestamp("{0}", first)
          + "))";
    }
    return switch (name) {
      case Casts.NAME -> cast(first, function.result());
      case "/" -> first.kind() == TypeKind.DECIMAL ? QUOTIENT : "{0} / {1}";
      case "mod" -> first.kind().isFloating() ? null : "mod({0}, {1})";
      case "round", "trunc", "floor", "ceil" ->
          name
              + "("
              + toNumeric(first)
              + (types.size() == 2 ? ", int8smaller(int8larger({1}, -2000), 2000)::int)" : ")");
      case "||" ->
          first.kind() == TypeKind.LIST
              ? "CASE WHEN num_nulls({*}) = 0 THEN {0} || {1} END"
              : "{0} || {1}";
      case "greatest", "least" ->
          sqlWriter.hasSameSortOrder(first)
              ? "CASE WHEN num_nulls({*}) = 0 THEN " + name + "({*}) END"
              : null;
      case "lpad", "rpad" ->
          name
              + "({0}, "
              + CLAMPED_COUNT
              + (types.size() == 3 ? ", CASE {2} WHEN '' THEN ' ' ELSE {2} END)" : ")");
      case "substring" ->
          "(SELECT substr(t, (CASE WHEN s < 0 THEN char_length(t) + s + 1 ELSE int8larger(s, 1) END)::int"
              + (types.size() == 3 ? ", int8larger(" + CLAMPED.formatted("{2}") + ", 0)::int" : "")
              + ") FROM (SELECT {0} AS t, "
              + CLAMPED.formatted("{1}")
              + " AS s) part)";
      case "regexp_like" -> {
        String expression =
            constants.get(1) instanceof String written
                ? PostgresRegexTranslator.translate(written)
                : null;
        // The pattern is sent as bytes, so that no part of it is mistaken for a placeholder of the
        // template.
        yield expression == null
            ? null
            : "{0} COLLATE \"C\" ~ convert_from("
                + sqlWriter.literal(new ByteString(expression.getBytes(UTF_8)), Type.BINARY)
                + ", 'UTF8')";
      }
      case "plus_days", "minus_days" ->
          addInterval("{0}", (name.equals("plus_days") ? "" : "-") + "{1}", "1 day", first);
      case "dateadd", "datediff", "date_trunc" ->
          constants.get(0) instanceof String unit
              ? dateUnitTemplate(name, unit.toLowerCase(Locale.ROOT), types.get(types.size() - 1))
              : null;
      default -> SAME_NAME.contains(name) ? name + "({*})" : TEMPLATES.get(name);
    };
  }

  private static @Nullable String dateUnitTemplate(String name, String unit, Type type) {
    Integer months = MONTHS_PER_UNIT.get(unit);
    Integer seconds = SECONDS_PER_UNIT.get(unit);
    if (months == null
        && (seconds == null
            || (name.equals("dateadd")
                && type.kind() == TypeKind.DATE
                && seconds < SECONDS_PER_UNIT.getOrDefault("day", 0)))) {
      return null;
    }
    UnaryOperator<String> number =
        time ->
            months != null
                ? "floor((%s * 12 + extract(month FROM %s) - 1) / %s)"
                    .formatted(year(time), time, months)
                : "floor(floor(extract(epoch FROM %s) - extract(epoch FROM timestamp '2001-01-01')) / %s)"
                    .formatted(time, seconds);
    return switch (name) {
      case "dateadd" ->
          addInterval(
              "{2}", "{1}", months != null ? months + " months" : seconds + " seconds", type);
      case "datediff" ->
          number.apply(localTimestamp("{2}", type))
              + " - "
              + number.apply(localTimestamp("{1}", type));
      default ->
          restoreZone("date_trunc('" + unit + "', " + localTimestamp("{1}", type) + ")", type);
    };
  }

  /** PostgreSQL counts 1 BC as the year -1, and rules count it as 0. */
  private static String year(String timestamp) {
    return "(extract(year FROM %1$s) + (%1$s < '0001-01-01')::int)".formatted(timestamp);
  }

  private static String addInterval(String time, String count, String step, Type type) {
    return restoreZone(
        localTimestamp(time, type) + " + " + count + " * interval '" + step + "'", type);
  }

  /** A zoned timestamp is read in UTC, whatever the session's zone. */
  private static String localTimestamp(String time, Type type) {
    return type.kind() == TypeKind.TIMESTAMP_TZ
        ? "(" + time + " AT TIME ZONE 'UTC')"
        : type.kind().hasDate() ? time + "::timestamp" : time;
  }

  private static String restoreZone(String timestamp, Type type) {
    return type.kind() == TypeKind.TIMESTAMP_TZ
        ? "(" + timestamp + ") AT TIME ZONE 'UTC'"
        : timestamp;
  }

  /** A direct cast would keep only 15 digits of a double. */
  private static String toNumeric(Type type) {
    return type.kind().isFloating() ? "{0}::text::numeric" : "{0}::numeric";
  }

  /**
   * The caller applies the final cast. PostgreSQL accepts far more texts as dates and booleans than
   * rules do, so those casts have no template.
   */
  private static @Nullable String cast(Type from, Type to) {
    TypeKind a = from.kind();
    TypeKind b = to.kind();
    if (a == TypeKind.LIST && b == TypeKind.LIST) {
      return to.equals(Types.common(from, to)) ? "{0}" : null;
    }
    if (Types.isSubtype(from, to)
        || (a.isNumber() && b == TypeKind.DOUBLE)
        || (b == TypeKind.VARCHAR && (a.isInteger() || a == TypeKind.UUID || a.isText()))) {
      return "{0}";
    }
    if ((a.isNumber() || a.isText()) && (b == TypeKind.BIGINT || b == TypeKind.DECIMAL)) {
      return b == TypeKind.DECIMAL && to.scale() == Type.UNSPECIFIED
          ? toNumeric(from)
          : "round(" + toNumeric(from) + ", " + Math.max(0, to.scale()) + ")";
    }
    if (a.hasDate() && b.isTemporal()) {
      return restoreZone(localTimestamp("{0}", from), to);
    }
    if (a.isNumber() && b == TypeKind.BOOLEAN) {
      return "{0} <> 0";
    }
    if (a == TypeKind.BOOLEAN && b.isNumber()) {
      return "{0}::int";
    }
    return b != TypeKind.VARCHAR
        ? null
        : switch (a) {
          case BOOLEAN -> "upper({0}::text COLLATE \"C\")";
          case DECIMAL ->
              from.scale() == Type.UNSPECIFIED
                  ? "trim_scale({0})"
                  : "round({0}, " + from.scale() + ")";
          case DATE ->
              "CASE WHEN NOT isfinite({0}) THEN {0}::text ELSE to_char(%s, CASE WHEN {0} < '10000-01-01' THEN 'FM9990000' ELSE 'FMS9990000' END) || substring({0}::text FROM '-..-..') END"
                  .formatted(year("{0}"));
          default -> null;
        };
  }
}
