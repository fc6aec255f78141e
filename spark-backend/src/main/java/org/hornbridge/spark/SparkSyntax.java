package org.hornbridge.spark;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import com.google.common.collect.ImmutableMap;
import java.math.BigDecimal;
import java.time.temporal.ChronoField;
import java.time.temporal.TemporalAccessor;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import org.apache.calcite.avatica.util.ByteString;
import org.apache.calcite.sql.SqlDialect;
import org.hornbridge.algebra.AggregateOperator;
import org.hornbridge.algebra.FunctionOperator;
import org.hornbridge.backend.ScratchTable;
import org.hornbridge.backend.SqlExpressionWriter;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.function.Casts;
import org.hornbridge.function.ConditionOperator;
import org.hornbridge.function.Overload;
import org.hornbridge.function.StandardAggregate;
import org.hornbridge.sql.SqlTemplate;
import org.hornbridge.value.Type;
import org.hornbridge.value.TypeKind;
import org.hornbridge.value.Types;
import org.hornbridge.value.ValueText;
import org.jspecify.annotations.Nullable;

/**
 * Writes names, types, values and expressions in Spark SQL. A function is not supported if Spark
 * cannot compute the same results.
 */
final class SparkSyntax implements SqlExpressionWriter {
  private static final SqlDialect DIALECT =
      new org.apache.calcite.sql.dialect.SparkSqlDialect(
          org.apache.calcite.sql.dialect.SparkSqlDialect.DEFAULT_CONTEXT.withIdentifierQuoteString(
              "`"));
  private static final int MAX_PRECISION = 38;

  /** Past this scale, Spark rounds the results of arithmetic on its widest decimals. */
  private static final int MAX_EXACT_SCALE = 6;

  private static final int NANOS_IN_MICRO = 1000;
  private static final String CLAMPED_COUNT =
      "CAST(CASE WHEN {1} < 0 THEN 0 WHEN {1} > 1000000000 THEN 1000000000 ELSE {1} END AS INT)";

  private static final Map<String, String> TEMPLATES =
      ImmutableMap.<String, String>builder()
          .put("+", "{0} + {1}")
          .put("-", "{0} - {1}")
          .put("*", "{0} * {1}")
          .put("negate", "-{0}")
          .put("sign", "signum({0})")
          .put("||", "concat({*})")
          .put("concat", "concat_ws('', {*})")
          .put("left", "left({0}, " + CLAMPED_COUNT + ")")
          .put("right", "right({0}, " + CLAMPED_COUNT + ")")
          .put("starts_with", "startswith({*})")
          .put("ends_with", "endswith({*})")
          .put("position", "instr({1}, {0})")
          .put("[]", "array({*})")
          .put("in", "CASE WHEN cardinality({1}) = 0 THEN FALSE ELSE array_contains({1}, {0}) END")
          .put("append", "array_append({*})")
          .put("element", "get({0}, " + CLAMPED_COUNT + " - 1)")
          .put("week", "weekofyear({0})")
          .put("day_of_week", "weekday({0}) + 1")
          .put("day_of_year", "dayofyear({0})")
          .put("days_since", "datediff({*})")
          .buildOrThrow();
  private static final Set<String> SAME_NAME =
      Set.of(
          "abs",
          "mod",
          "pi",
          "exp",
          "sin",
          "cos",
          "tan",
          "atan",
          "atan2",
          "trim",
          "ltrim",
          "rtrim",
          "replace",
          "contains",
          "like",
          "regexp_like",
          "length",
          "cardinality",
          "octet_length",
          "nullif",
          "year",
          "quarter",
          "month",
          "day",
          "hour",
          "minute",
          "second");

  private final String prefix;

  /** The names of scratch tables start with {@code prefix}. */
  SparkSyntax(String prefix) {
    this.prefix = prefix;
  }

  @Override
  public String quote(String name) {
    return '`' + name.replace("`", "``") + '`';
  }

  @Override
  public @Nullable String typeName(Type type) {
    return switch (type.kind()) {
      case ANY, TIME, TIME_TZ, UUID -> null;
      case NULL, BOOLEAN -> "BOOLEAN";
      case TINYINT, SMALLINT, INTEGER, BIGINT -> "BIGINT";
      case DECIMAL ->
          type.scale() == Type.UNSPECIFIED || type.scale() > MAX_PRECISION
              ? null
              : "DECIMAL(" + MAX_PRECISION + ", " + type.scale() + ")";
      case REAL, DOUBLE -> "DOUBLE";
      case CHAR, VARCHAR -> "STRING";
      case BINARY, DATE -> type.kind().name();
      case TIMESTAMP -> "TIMESTAMP_NTZ";
      case TIMESTAMP_TZ -> "TIMESTAMP_LTZ";
      case LIST ->
          typeName(type.element()) == null ? null : "ARRAY<" + typeName(type.element()) + ">";
    };
  }

  @Override
  public String columnType(Type type) {
    String name =
        type.kind() == TypeKind.ANY || type.kind() == TypeKind.UUID
            ? "STRING"
            : type.kind() == TypeKind.INTEGER ? "INT" : typeName(type);
    if (name == null) {
      throw new DatalogException(ErrorKind.UNSUPPORTED, "Spark has no type like " + type);
    }
    return name;
  }

  @Override
  public String jsonType() {
    return "STRING";
  }

  @Override
  public String parseJson(String text) {
    return text;
  }

  @Override
  public boolean canRepresent(@Nullable Object value) {
    if (value instanceof List<?> list) {
      return list.stream().allMatch(this::canRepresent);
    }
    if (value instanceof TemporalAccessor time) {
      return !time.isSupported(ChronoField.NANO_OF_SECOND)
          || time.get(ChronoField.NANO_OF_SECOND) % NANOS_IN_MICRO == 0;
    }
    return value instanceof BigDecimal number
        ? number.precision() - Math.min(0, number.scale()) <= MAX_PRECISION
            && number.scale() <= MAX_PRECISION
        : !(value instanceof String text) || UTF_8.newEncoder().canEncode(text);
  }

  /** What a backslash means depends on a setting, so anything but plain text goes as bytes. */
  @Override
  public String stringLiteral(String value) {
    return value.matches("[\\w .:+-]*")
        ? "'" + value + "'"
        : "CAST(X'" + HexFormat.of().formatHex(value.getBytes(UTF_8)) + "' AS STRING)";
  }

  @Override
  public String literal(@Nullable Object value, Type type) {
    String text =
        value == null
            ? "NULL"
            : value instanceof ByteString bytes
                ? "X'" + bytes + "'"
                : value instanceof List<?> list
                    ? list.stream()
                        .map(element -> literal(element, type.element()))
                        .collect(joining(", ", "array(", ")"))
                    : stringLiteral(ValueText.plain(value));
    return "CAST(" + text + " AS " + typeName(type) + ")";
  }

  @Override
  public SqlDialect dialect() {
    return DIALECT;
  }

  @Override
  public String tableName(String name) {
    return prefix + name;
  }

  @Override
  public @Nullable String call(
      FunctionOperator function,
      List<String> arguments,
      List<@Nullable Object> constants,
      boolean guarded) {
    Overload overload = function.overload();
    String call =
        SqlTemplate.fill(
            template(overload), arguments.stream().map(argument -> "(" + argument + ")").toList());
    return call == null ? null : "CAST(" + call + " AS " + typeName(overload.result()) + ")";
  }

  private static @Nullable String template(Overload function) {
    String name = function.name();
    Type result = function.result();
    Type first = function.parameters().isEmpty() ? Type.NULL : function.parameters().get(0);
    if (result.isNull()) {
      return "NULL";
    }
    if (name.equals(Casts.NAME)) {
      return isPlainCast(first, result) ? "{0}" : null;
    }
    // The parts of a zoned timestamp would be read in the session's zone.
    if (first.kind() == TypeKind.TIMESTAMP_TZ || result.scale() > MAX_EXACT_SCALE) {
      return null;
    }
    return switch (name) {
      case "/" -> result.kind().isInteger() ? "{0} div {1}" : "{0} / {1}";
      case "sqrt" ->
          "CASE WHEN {0} < 0 THEN CAST(concat('the square root of ', {0}) AS DOUBLE) ELSE sqrt({0}) END";
      case "floor", "ceil" -> first.kind().isFloating() ? null : name + "({0})";
      case "greatest", "least" ->
          "CASE WHEN NOT exists(array({*}), x -> x IS NULL) THEN " + name + "({*}, {0}) END";
      case "plus_days", "minus_days" ->
          first.kind() == TypeKind.DATE
              ? "date_add({0}, CAST(" + (name.equals("plus_days") ? "" : "-") + "{1} AS INT))"
              : null;
      default -> SAME_NAME.contains(name) ? name + "({*})" : TEMPLATES.get(name);
    };
  }

  private static boolean isPlainCast(Type from, Type to) {
    return to.equals(Types.common(from, to))
        || (to.kind() == TypeKind.VARCHAR && from.kind().isInteger())
        || (from.kind() == TypeKind.TIMESTAMP && to.kind() == TypeKind.DATE);
  }

  @Override
  public @Nullable String aggregate(AggregateOperator operator, String argument, Type type) {
    if (!(operator.function() instanceof StandardAggregate function)) {
      return null;
    }
    return SqlTemplate.fill(
        switch (function) {
          case COUNT, SUM, MIN, MAX -> function.label() + "({0})";
          case COUNT_DISTINCT -> "count(DISTINCT {0})";
          case AVG -> "CAST(sum({0}) AS DOUBLE) / nullif(count({0}), 0)";
          case LIST -> "sort_array(collect_list({0}))";
        },
        List.of(argument));
  }

  @Override
  public String compare(ConditionOperator comparison, String left, String right, Type type) {
    return "("
        + left
        + " "
        + (comparison == ConditionOperator.SAME ? "<=>" : comparison.symbol())
        + " "
        + right
        + ")";
  }

  @Override
  public String sortKey(String value, Type type) {
    return value;
  }

  @Override
  public String unnestQuery(ScratchTable lists) {
    return "SELECT * FROM (SELECT c0, explode(c0) FROM " + lists.name() + ")";
  }

  /**
   * Casts a stored column to the type that {@link #typeName} gives. A float keeps its decimal form,
   * and text loses its collation.
   */
  String castColumn(String column, Type type) {
    return type.kind() == TypeKind.LIST
        ? "transform(" + column + ", x -> " + castColumn("x", type.element()) + ")"
        : "CAST("
            + (type.kind() == TypeKind.REAL
                ? "CAST(" + column + " AS STRING)"
                : type.kind().isText() ? "CAST(" + column + " AS BINARY)" : column)
            + " AS "
            + typeName(type)
            + ")";
  }
}
