package org.hornbridge.dialect.cozo;

import static java.util.stream.Collectors.joining;

import com.google.common.base.CharMatcher;
import com.google.common.base.Strings;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.calcite.avatica.util.ByteString;
import org.hornbridge.function.PatternMatching;
import org.hornbridge.value.Type;
import org.hornbridge.value.Values;

/** String and regular expression functions. Positions and lengths count code points. */
final class TextBuiltins {
  private static final Type TEXT_LIST = Type.listOf(Type.TEXT);
  private static final Pattern GROUP_REFERENCE = Pattern.compile("\\$(?:\\$|\\{(\\w+)}|(\\w+))");

  private TextBuiltins() {}

  static List<BuiltinFunction> all() {
    return List.of(
        stringFunction("lowercase", text -> text.toLowerCase(Locale.ROOT)),
        stringFunction("uppercase", text -> text.toUpperCase(Locale.ROOT)),
        stringFunction("trim", CharMatcher.whitespace()::trimFrom),
        stringFunction("trim_start", CharMatcher.whitespace()::trimLeadingFrom),
        stringFunction("trim_end", CharMatcher.whitespace()::trimTrailingFrom),
        BuiltinFunction.of(
            "str_includes",
            2,
            Type.BOOLEAN,
            arguments -> arguments.text(0).contains(arguments.text(1))),
        BuiltinFunction.of(
            "starts_with",
            2,
            Type.BOOLEAN,
            arguments ->
                arguments.get(0) instanceof ByteString bytes
                    ? bytes.startsWith(new ByteString(arguments.bytes(1)))
                    : arguments.text(0).startsWith(arguments.text(1))),
        BuiltinFunction.of(
            "ends_with",
            2,
            Type.BOOLEAN,
            arguments ->
                arguments.get(0) instanceof ByteString bytes
                    ? bytes.endsWith(new ByteString(arguments.bytes(1)))
                    : arguments.text(0).endsWith(arguments.text(1))),
        BuiltinFunction.of(
            "chars",
            1,
            TEXT_LIST,
            arguments -> arguments.text(0).codePoints().mapToObj(Character::toString).toList()),
        BuiltinFunction.of(
            "from_substrings", 1, Type.TEXT, arguments -> join(arguments.elements(0))),
        BuiltinFunction.of("slice_string", 3, Type.TEXT, TextBuiltins::slice),
        BuiltinFunction.of("unicode_normalize", 2, Type.TEXT, TextBuiltins::normalise),
        BuiltinFunction.of(
            "regex_matches", 2, Type.BOOLEAN, arguments -> match(arguments, Matcher::find)),
        BuiltinFunction.of(
            "regex_extract",
            2,
            TEXT_LIST,
            arguments ->
                match(arguments, found -> found.results().map(MatchResult::group).toList())),
        BuiltinFunction.of(
            "regex_extract_first",
            2,
            Type.TEXT,
            arguments ->
                match(arguments, found -> found.results().map(MatchResult::group).findFirst())
                    .orElse(null)),
        BuiltinFunction.of("regex_replace", 3, Type.TEXT, arguments -> replace(arguments, 1)),
        BuiltinFunction.of(
            "regex_replace_all", 3, Type.TEXT, arguments -> replace(arguments, Integer.MAX_VALUE)));
  }

  static String join(BuiltinArguments parts) {
    Values.checkLength(parts.indexes().mapToLong(i -> parts.text(i).length()).sum());
    return parts.indexes().mapToObj(parts::text).collect(joining());
  }

  private static BuiltinFunction stringFunction(String name, UnaryOperator<String> function) {
    return BuiltinFunction.of(name, 1, Type.TEXT, arguments -> function.apply(arguments.text(0)));
  }

  private static String slice(BuiltinArguments arguments) {
    if (arguments.integer(1) < 0 || arguments.integer(2) < arguments.integer(1)) {
      throw arguments.badArgument(
          "a start from 0 and an end from there", arguments.all().subList(1, 3));
    }
    return arguments
        .text(0)
        .codePoints()
        .limit(arguments.integer(2))
        .skip(arguments.integer(1))
        .mapToObj(Character::toString)
        .collect(joining());
  }

  private static String normalise(BuiltinArguments arguments) {
    if (!arguments.text(1).matches("nfk?[cd]")) {
      throw arguments.badArgument("nfc, nfd, nfkc or nfkd", arguments.get(1));
    }
    return java.text.Normalizer.normalize(
        arguments.text(0),
        java.text.Normalizer.Form.valueOf(arguments.text(1).toUpperCase(Locale.ROOT)));
  }

  /** Translates the pattern from Rust's syntax to Java's, and runs an action on its matcher. */
  private static <T> T match(BuiltinArguments arguments, Function<Matcher, T> action) {
    String pattern =
        arguments
            .text(1)
            .replace("(?P<", "(?<")
            .replaceAll("(\\\\[pP]\\{)(?=[A-Z][a-z]{2})", "$1Is");
    return PatternMatching.match(
        arguments.text(0), "(?Ud)" + PatternMatching.withPosixClasses(pattern), action);
  }

  private static String replace(BuiltinArguments arguments, int maxReplacements) {
    String template = arguments.text(2);
    return match(
        arguments,
        found -> {
          StringBuilder result = new StringBuilder();
          for (int i = 0; i < maxReplacements && found.find(); i++) {
            String replacement =
                GROUP_REFERENCE
                    .matcher(template)
                    .replaceAll(reference -> Matcher.quoteReplacement(group(found, reference)));
            found.appendReplacement(result, Matcher.quoteReplacement(replacement));
            Values.checkLength(result.length());
          }
          return found.appendTail(result).toString();
        });
  }

  /** A reference to a group that does not exist expands to the empty string. */
  private static String group(Matcher found, MatchResult reference) {
    String name = reference.group(1) != null ? reference.group(1) : reference.group(2);
    try {
      return name == null
          ? "$"
          : Strings.nullToEmpty(
              name.matches("\\d{1,9}") ? found.group(Integer.parseInt(name)) : found.group(name));
    } catch (IllegalArgumentException | IndexOutOfBoundsException e) {
      return "";
    }
  }
}
