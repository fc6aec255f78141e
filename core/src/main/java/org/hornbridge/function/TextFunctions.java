package org.hornbridge.function;

import static java.util.Objects.requireNonNullElse;

import java.util.Collections;
import java.util.List;
import java.util.Locale;
import org.hornbridge.value.Type;
import org.hornbridge.value.Values;

/** The everyday SQL functions on text. Positions start at 1 and count code points. */
final class TextFunctions {
  private static final List<Type> ONE_TEXT = List.of(Type.TEXT);
  private static final List<Type> TWO_TEXTS = List.of(Type.TEXT, Type.TEXT);
  private static final List<Type> THREE_TEXTS = List.of(Type.TEXT, Type.TEXT, Type.TEXT);
  private static final List<Type> TEXT_AND_INTEGER = List.of(Type.TEXT, Type.BIGINT);

  private TextFunctions() {}

  static List<ScalarFunction> all() {
    return List.of(
        textFunction("lower", ONE_TEXT, a -> a.text(0).toLowerCase(Locale.ROOT)),
        textFunction("upper", ONE_TEXT, a -> a.text(0).toUpperCase(Locale.ROOT)),
        textFunction("trim", ONE_TEXT, a -> trim(a.text(0), true, true)),
        textFunction("ltrim", ONE_TEXT, a -> trim(a.text(0), true, false)),
        textFunction("rtrim", ONE_TEXT, a -> trim(a.text(0), false, true)),
        textFunction("left", TEXT_AND_INTEGER, a -> slice(a.text(0), 0, a.integer(1))),
        textFunction("right", TEXT_AND_INTEGER, a -> right(a.text(0), a.integer(1))),
        textFunction("repeat", TEXT_AND_INTEGER, a -> repeat(a.text(0), a.integer(1))),
        textFunction("replace", THREE_TEXTS, a -> replace(a.text(0), a.text(1), a.text(2))),
        textFunction(
            "regexp_replace",
            THREE_TEXTS,
            a -> PatternMatching.replace(a.text(0), a.text(1), a.text(2))),
        textPredicate("starts_with", a -> a.text(0).startsWith(a.text(1))),
        textPredicate("ends_with", a -> a.text(0).endsWith(a.text(1))),
        textPredicate("contains", a -> a.text(0).contains(a.text(1))),
        textPredicate("like", a -> PatternMatching.like(a.text(0), a.text(1))),
        ScalarFunction.of(
            Overload.of(
                    "regexp_like",
                    TWO_TEXTS,
                    Type.BOOLEAN,
                    a -> PatternMatching.find(a.text(0), a.text(1)))
                .mayFail()),
        ScalarFunction.of(
            Overload.of("position", TWO_TEXTS, Type.INTEGER, a -> position(a.text(0), a.text(1)))),
        ScalarFunction.of(
            Overload.of("substring", TEXT_AND_INTEGER, Type.TEXT, TextFunctions::substring),
            Overload.of(
                "substring",
                List.of(Type.TEXT, Type.BIGINT, Type.BIGINT),
                Type.TEXT,
                TextFunctions::substring)),
        padding("lpad", true),
        padding("rpad", false),
        ScalarFunction.of("concat", types -> concatenation("concat", types).takingNull()));
  }

  /** Joins values of any type as text. */
  static Overload concatenation(String name, List<Type> arguments) {
    return Overload.of(
        name,
        Collections.nCopies(arguments.size(), Type.TEXT),
        Type.TEXT,
        a -> {
          StringBuilder result = new StringBuilder();
          for (Object part : a.all()) {
            result.append(requireNonNullElse(part, ""));
            Values.checkLength(result.length());
          }
          return result.toString();
        });
  }

  static long length(String text) {
    return text.codePointCount(0, text.length());
  }

  private static ScalarFunction textFunction(
      String name, List<Type> parameters, Overload.Body body) {
    Overload overload = Overload.of(name, parameters, Type.TEXT, body);
    return ScalarFunction.of(name.startsWith("regexp") ? overload.mayFail() : overload);
  }

  private static ScalarFunction textPredicate(String name, Overload.Body body) {
    return ScalarFunction.of(Overload.of(name, TWO_TEXTS, Type.BOOLEAN, body));
  }

  private static ScalarFunction padding(String name, boolean atStart) {
    Overload.Body body =
        a -> {
          String fill = a.size() == 3 && !a.text(2).isEmpty() ? a.text(2) : " ";
          String text = slice(a.text(0), 0, a.integer(1));
          long missing = Math.max(0, a.integer(1)) - length(text);
          Values.checkLength(missing);
          String padding = slice(repeat(fill, missing / length(fill) + 1), 0, missing);
          return atStart ? padding + text : text + padding;
        };
    return ScalarFunction.of(
        Overload.of(name, TEXT_AND_INTEGER, Type.TEXT, body),
        Overload.of(name, List.of(Type.TEXT, Type.BIGINT, Type.TEXT), Type.TEXT, body));
  }

  private static String trim(String text, boolean start, boolean end) {
    int from = 0;
    int to = text.length();
    while (start && from < to && text.charAt(from) == ' ') {
      from++;
    }
    while (end && to > from && text.charAt(to - 1) == ' ') {
      to--;
    }
    return text.substring(from, to);
  }

  /** As in H2, start 0 means 1, and a negative start counts from the end. */
  private static String substring(FunctionArguments arguments) {
    String text = arguments.text(0);
    long start = clamp(arguments.integer(1));
    long from = start < 0 ? length(text) + start : Math.max(0, start - 1);
    return slice(
        text, from, arguments.size() == 2 ? Long.MAX_VALUE : from + clamp(arguments.integer(2)));
  }

  private static String right(String text, long count) {
    return slice(text, length(text) - clamp(count), Long.MAX_VALUE);
  }

  private static long clamp(long number) {
    return Math.max(Integer.MIN_VALUE, Math.min(number, Integer.MAX_VALUE));
  }

  /** The code points at offsets from {@code from} up to {@code to}, as far as they exist. */
  private static String slice(String text, long from, long to) {
    long end = Math.min(to, length(text));
    long start = Math.max(from, 0);
    if (start >= end) {
      return "";
    }
    int first = text.offsetByCodePoints(0, (int) start);
    return text.substring(first, text.offsetByCodePoints(first, (int) (end - start)));
  }

  private static long position(String part, String text) {
    int index = text.indexOf(part);
    return index < 0 ? 0 : text.codePointCount(0, index) + 1L;
  }

  private static String repeat(String text, long times) {
    long count = Math.max(0, clamp(times));
    Values.checkLength(count * text.length());
    return text.repeat((int) count);
  }

  private static String replace(String text, String target, String replacement) {
    if (target.isEmpty()) {
      return text;
    }
    long matches = ((long) text.length() - text.replace(target, "").length()) / target.length();
    Values.checkLength(text.length() + matches * (replacement.length() - target.length()));
    return text.replace(target, replacement);
  }
}
