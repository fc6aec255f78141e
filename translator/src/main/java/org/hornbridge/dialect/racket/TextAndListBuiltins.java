package org.hornbridge.dialect.racket;

import static java.util.Objects.requireNonNullElse;

import com.google.common.base.CharMatcher;
import com.google.common.collect.Lists;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.hornbridge.function.ConditionOperator;
import org.hornbridge.value.Values;

/** The common functions on strings, symbols, lists and any values. */
final class TextAndListBuiltins {
  private final Map<String, ExternalFunctions.Builtin> all = new HashMap<>();

  private TextAndListBuiltins() {}

  static Map<String, ExternalFunctions.Builtin> all() {
    TextAndListBuiltins table = new TextAndListBuiltins();
    table.addStringFunctions();
    table.addOtherFunctions();
    return table.all;
  }

  private void addStringFunctions() {
    put(
        "string-length",
        1,
        1,
        arguments -> (long) text(arguments, 0).codePointCount(0, text(arguments, 0).length()));
    put(
        "string-append",
        0,
        ExternalFunctions.VARIADIC,
        arguments -> {
          List<String> parts =
              IntStream.range(0, arguments.size()).mapToObj(i -> text(arguments, i)).toList();
          Values.checkLength(parts.stream().mapToLong(String::length).sum());
          return String.join("", parts);
        });
    put(
        "substring",
        2,
        3,
        arguments -> {
          int[] points = text(arguments, 0).codePoints().toArray();
          int from = index(arguments.get(1), 0, points.length);
          return new String(
              points,
              from,
              (arguments.size() == 3 ? index(arguments.get(2), from, points.length) : points.length)
                  - from);
        });
    put("string-upcase", 1, 1, arguments -> text(arguments, 0).toUpperCase(Locale.ROOT));
    put("string-downcase", 1, 1, arguments -> text(arguments, 0).toLowerCase(Locale.ROOT));
    put("string-trim", 1, 1, arguments -> CharMatcher.whitespace().trimFrom(text(arguments, 0)));
    put("string-prefix?", 2, 2, arguments -> text(arguments, 0).startsWith(text(arguments, 1)));
    put("string-suffix?", 2, 2, arguments -> text(arguments, 0).endsWith(text(arguments, 1)));
    put("string-contains?", 2, 2, arguments -> text(arguments, 0).contains(text(arguments, 1)));
    put("string->symbol", 1, 1, arguments -> RacketValues.symbol(text(arguments, 0)));
    put("symbol->string", 1, 1, arguments -> symbol(arguments.get(0)));
    put(
        "string->number",
        1,
        1,
        arguments -> requireNonNullElse(RacketNumbers.parse(text(arguments, 0)), false));
    put("number->string", 1, 1, arguments -> RacketNumbers.format(arguments.get(0)));
    ExternalFunctions.COMPARISONS.forEach(
        (symbol, logic) -> {
          addComparison("string" + symbol + "?", logic, TextAndListBuiltins::text);
          addComparison(
              "string-ci" + symbol + "?",
              logic,
              (arguments, i) ->
                  text(arguments, i).toUpperCase(Locale.ROOT).toLowerCase(Locale.ROOT));
        });
    addComparison("symbol<?", ConditionOperator.LESS, (arguments, i) -> symbol(arguments.get(i)));
  }

  private void addOtherFunctions() {
    put("not", 1, 1, arguments -> arguments.get(0).equals(false));
    put("values", 1, 1, arguments -> arguments.get(0));
    Stream.of("equal?", "eqv?", "eq?")
        .forEach(name -> put(name, 2, 2, arguments -> arguments.get(0).equals(arguments.get(1))));
    put("string?", 1, 1, arguments -> arguments.get(0) instanceof String);
    put("symbol?", 1, 1, arguments -> RacketValues.symbolName(arguments.get(0)) != null);
    put("boolean?", 1, 1, arguments -> arguments.get(0) instanceof Boolean);
    put("list?", 1, 1, arguments -> arguments.get(0) instanceof List<?>);
    put("null?", 1, 1, arguments -> arguments.get(0).equals(List.of()));
    put("list", 0, ExternalFunctions.VARIADIC, Values::list);
    put("length", 1, 1, arguments -> (long) list(arguments.get(0), 0).size());
    put("reverse", 1, 1, arguments -> Values.list(Lists.reverse(list(arguments.get(0), 0))));
    put("car", 1, 1, arguments -> list(arguments.get(0), 1).get(0));
    put("cdr", 1, 1, arguments -> Values.list(list(arguments.get(0), 1).stream().skip(1).toList()));
    put(
        "cons",
        2,
        2,
        arguments ->
            Values.list(
                Stream.concat(Stream.of(arguments.get(0)), list(arguments.get(1), 0).stream())
                    .toList()));
  }

  private void addComparison(
      String name, ConditionOperator logic, BiFunction<List<Object>, Integer, String> key) {
    put(
        name,
        1,
        ExternalFunctions.VARIADIC,
        arguments -> {
          List<String> keys =
              IntStream.range(0, arguments.size()).mapToObj(i -> key.apply(arguments, i)).toList();
          return IntStream.range(1, keys.size())
              .allMatch(i -> logic.holds(Values.compare(keys.get(i - 1), keys.get(i))));
        });
  }

  private static String text(List<Object> arguments, int position) {
    if (arguments.get(position) instanceof String text) {
      return text;
    }
    throw ExternalFunctions.expected("a string", arguments.get(position));
  }

  private static String symbol(Object value) {
    String name = RacketValues.symbolName(value);
    if (name == null) {
      throw ExternalFunctions.expected("a symbol", value);
    }
    return name;
  }

  private static List<?> list(Object value, int min) {
    if (value instanceof List<?> list && list.size() >= min) {
      return list;
    }
    throw ExternalFunctions.expected(min == 0 ? "a list" : "a list that is not empty", value);
  }

  private static int index(Object value, int min, int max) {
    if (value instanceof Long index && index >= min && index <= max) {
      return index.intValue();
    }
    throw ExternalFunctions.expected("an index from " + min + " to " + max, value);
  }

  private void put(String name, int min, int max, Function<List<Object>, Object> body) {
    all.put(name, new ExternalFunctions.Builtin(min, max, body));
  }
}
