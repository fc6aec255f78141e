package org.hornbridge.dialect.cozo;

import com.google.common.collect.Sets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.apache.calcite.avatica.util.ByteString;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.function.AggregateFunction;
import org.hornbridge.function.Casts;
import org.hornbridge.function.ScalarFunction;
import org.hornbridge.function.StandardAggregate;
import org.hornbridge.program.Rule;
import org.hornbridge.program.Term;
import org.hornbridge.value.Type;
import org.hornbridge.value.Types;
import org.hornbridge.value.Values;
import org.jspecify.annotations.Nullable;

/**
 * A CozoScript aggregate. Unlike SQL's aggregates, it treats null as a value.
 *
 * @param limit the maximum number of values that collect keeps
 */
record CozoAggregate(String name, long limit) implements AggregateFunction {
  static final Set<String> LATTICES =
      Set.of(
          "min",
          "max",
          "and",
          "or",
          "union",
          "intersection",
          "choice",
          "min_cost",
          "shortest",
          "bit_and",
          "bit_or");

  static final Set<String> NAMES =
      Sets.union(
          LATTICES,
          Set.of(
              "count",
              "count_unique",
              "collect",
              "unique",
              "group_count",
              "bit_xor",
              "latest_by",
              "smallest_by",
              "choice_rand",
              "mean",
              "sum",
              "product",
              "variance",
              "std_dev"));

  /**
   * Builds the head column for this aggregate. A lattice stores its first value unchanged, so each
   * input is checked and normalised before it is aggregated.
   */
  Rule.Output output(Term value, Span span) {
    AggregateFunction function =
        switch (name) {
          case "count" -> StandardAggregate.COUNT;
          case "min" -> StandardAggregate.MIN;
          case "max" -> StandardAggregate.MAX;
          default -> this;
        };
    ScalarFunction inputFunction =
        switch (name) {
          case "count" -> BuiltinFunctions.get("is_null");
          case "min", "max" ->
              ScalarFunction.of(
                  name,
                  types ->
                      types.get(0).kind().isNumber()
                          ? Casts.between(types.get(0), types.get(0))
                          : BuiltinFunction.of(
                                  name + " of",
                                  1,
                                  1,
                                  BuiltinFunction::mixedType,
                                  arguments ->
                                      arguments.get(0) == null ? null : arguments.number(0))
                              .resolve(types));
          case "and", "or" ->
              BuiltinFunction.of(name + " of", 1, Type.BOOLEAN, arguments -> arguments.bool(0));
          case "union", "intersection" -> BuiltinFunctions.get("union");
          case "shortest" ->
              BuiltinFunction.of(
                  "shortest",
                  1,
                  1,
                  types -> BuiltinFunction.asListType(types.get(0)),
                  arguments -> arguments.list(0));
          case "min_cost" ->
              BuiltinFunction.of(
                  name,
                  1,
                  1,
                  types -> BuiltinFunction.asListType(types.get(0)),
                  arguments -> Double.isNaN(pair(arguments).floating(1)) ? null : arguments.get(0));
          case "bit_and", "bit_or", "bit_xor" ->
              BuiltinFunction.of(
                  name + " of", 1, Type.BINARY, arguments -> new ByteString(arguments.bytes(0)));
          // Marks the rule as volatile, so that its rows are not cached.
          case "choice_rand" ->
              BuiltinFunction.of(
                      name, 1, 1, BuiltinFunction::mixedType, arguments -> arguments.get(0))
                  .asVolatile();
          default -> null;
        };
    return new Rule.Output(
        null,
        function,
        inputFunction == null ? value : new Term.Call(inputFunction, List.of(value), span),
        span);
  }

  @Override
  public String label() {
    return limit == Long.MAX_VALUE ? name : name + " " + limit;
  }

  @Override
  public boolean isLattice() {
    return LATTICES.contains(name);
  }

  @Override
  public boolean dependsOnInputOrder() {
    return name.matches("choice|min_cost|shortest");
  }

  @Override
  public Type resultType(Type argument) {
    return switch (name) {
      case "count_unique" -> Type.BIGINT;
      case "collect", "unique" -> Type.listOf(argument);
      case "group_count" -> Type.listOf(Type.listOf(Types.leastSupertype(argument, Type.BIGINT)));
      case "latest_by", "smallest_by" -> BuiltinFunction.elementType(argument);
      case "mean", "sum", "product", "variance", "std_dev" -> Type.DOUBLE;
      default -> argument;
    };
  }

  @Override
  public Accumulator newAccumulator(Type argument) {
    return switch (name) {
      case "and", "or" -> new Fold(name.equals("and"), BuiltinFunctions.get(name).body());
      case "union", "intersection" -> new Fold(List.of(), BuiltinFunctions.get(name).body());
      case "bit_and", "bit_or", "bit_xor" ->
          new Fold(ByteString.EMPTY, BuiltinFunctions.get(name).body());
      case "choice" -> new Fold(null, BuiltinFunctions.get("coalesce").body());
      case "shortest" ->
          new Fold(null, both -> both.get(both.list(1).size() < both.list(0).size() ? 1 : 0));
      case "min_cost" ->
          new Fold(
              null,
              both ->
                  both.get(
                      both.get(0) == null
                              || (both.get(1) != null
                                  && both.elements(1).floating(1) < both.elements(0).floating(1))
                          ? 1
                          : 0));
      case "mean", "sum", "product", "variance", "std_dev" -> new Statistic();
      default -> new Buffering();
    };
  }

  private static BuiltinArguments pair(BuiltinArguments arguments) {
    if (arguments.list(0).size() != 2) {
      throw arguments.badArgument("a list of two elements", arguments.get(0));
    }
    return arguments.elements(0);
  }

  private BuiltinArguments argumentsOf(@Nullable Object... values) {
    return new BuiltinArguments(name, Arrays.asList(values));
  }

  /** Combines the values two at a time. */
  private final class Fold implements Accumulator {
    private final BuiltinFunction.Body combine;
    private @Nullable Object result;
    private boolean hasValue;

    Fold(@Nullable Object emptyResult, BuiltinFunction.Body combine) {
      this.result = emptyResult;
      this.combine = combine;
    }

    @Override
    public void add(@Nullable Object value) {
      result = hasValue ? combine.apply(argumentsOf(result, value)) : value;
      hasValue = true;
    }

    @Override
    public @Nullable Object result() {
      return result;
    }
  }

  /** Uses compensated summation and Welford's variance algorithm, to limit rounding error. */
  private final class Statistic implements Accumulator {
    private final DoubleSummaryStatistics sums = new DoubleSummaryStatistics();
    private double product = 1;
    private double mean;
    private double squaredDeviations;

    @Override
    public void add(@Nullable Object value) {
      double number = argumentsOf(value).floating(0);
      sums.accept(number);
      product *= number;
      double distance = number - mean;
      mean += distance / sums.getCount();
      squaredDeviations += distance * (number - mean);
    }

    @Override
    public Object result() {
      double variance =
          sums.getCount() < 2 ? Double.NaN : squaredDeviations / (sums.getCount() - 1);
      return Values.normaliseZero(
          switch (name) {
            case "sum" -> sums.getSum();
            case "product" -> product;
            case "mean" -> sums.getSum() / sums.getCount();
            case "variance" -> variance;
            default -> Math.sqrt(variance);
          });
    }
  }

  /** Buffers the values, and computes the result at the end. */
  private final class Buffering implements Accumulator {
    private final List<@Nullable Object> values = new ArrayList<>();

    @Override
    public void add(@Nullable Object value) {
      if (values.size() < limit) {
        values.add(value);
      }
    }

    @Override
    public @Nullable Object result() {
      if (name.equals("collect") || name.equals("choice_rand")) {
        return name.equals("collect")
            ? Values.list(values)
            : BuiltinFunctions.get("rand_choose").body().apply(argumentsOf(values));
      }
      if (name.endsWith("_by")) {
        Comparator<BuiltinArguments> byTime =
            Comparator.comparing(pair -> pair.get(1), Values::compare);
        return values.stream()
            .map(value -> pair(argumentsOf(value)))
            .filter(pair -> pair.get(1) != null)
            .min(name.equals("latest_by") ? byTime.reversed() : byTime)
            .map(pair -> pair.get(0))
            .orElse(null);
      }
      Map<@Nullable Object, Long> counts = new TreeMap<>(Values::compare);
      values.forEach(value -> counts.merge(value, 1L, Long::sum));
      return switch (name) {
        case "count_unique" -> (long) counts.size();
        case "unique" -> Values.list(counts.keySet());
        default ->
            counts.entrySet().stream()
                .map(each -> Values.list(Arrays.asList(each.getKey(), each.getValue())))
                .toList();
      };
    }
  }
}
