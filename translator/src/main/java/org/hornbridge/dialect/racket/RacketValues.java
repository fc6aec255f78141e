package org.hornbridge.dialect.racket;

import static java.util.stream.Collectors.joining;

import com.google.common.collect.BiMap;
import com.google.common.collect.ImmutableBiMap;
import com.google.common.collect.Streams;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.program.Term;
import org.hornbridge.value.CompoundValue;
import org.hornbridge.value.Type;
import org.hornbridge.value.Types;
import org.hornbridge.value.ValueText;
import org.jspecify.annotations.Nullable;

/**
 * The representation and printing of Racket's values. A symbol is a compound without fields, so
 * that it differs from a string.
 */
final class RacketValues {
  private static final String CHARACTER = "#\\";
  private static final BiMap<String, String> CHARACTER_NAMES =
      ImmutableBiMap.of("space", " ", "newline", "\n", "tab", "\t", "return", "\r", "nul", "\0");
  private static final Pattern PLAIN_NAME = Pattern.compile("[\\p{Ll}_][\\p{L}\\p{N}_<>*/!?=+-]*");

  private RacketValues() {}

  /** The empty tag denotes a record, so the empty symbol has a dummy field. */
  static CompoundValue symbol(String name) {
    return new CompoundValue(name, name.isEmpty() ? List.of("") : List.of());
  }

  static @Nullable String symbolName(@Nullable Object value) {
    return value instanceof CompoundValue compound
            && (compound.fields().isEmpty() || compound.tag().isEmpty())
        ? compound.tag()
        : null;
  }

  /** Parses the text after #\ as a character, or returns null if it is not one. */
  static @Nullable CompoundValue character(String written) {
    String one = CHARACTER_NAMES.getOrDefault(written, written);
    return one.codePointCount(0, one.length()) == 1
        ? new CompoundValue(CHARACTER, List.of(one))
        : null;
  }

  static Term.Constant constant(Object value, Span span) {
    return new Term.Constant(
        value,
        value instanceof Long
                || value instanceof String
                || value instanceof Boolean
                || value instanceof Double
            ? Types.ofDynamic(value)
            : Type.ANY,
        span);
  }

  /** Formats an answer as Racket prints it, with values in place of the goal's terms. */
  static String formatAnswer(RacketLiteral goal, List<@Nullable Object> values) {
    List<String> shown = values.stream().map(RacketValues::display).toList();
    int count = goal.arguments().size();
    if (goal.isComparison() && goal.name().equals("=")) {
      return String.join(" = ", shown);
    }
    String call = goal.name() + "(" + String.join(", ", shown.subList(0, count)) + ")";
    return goal.answers() != null
        ? call + " = (" + String.join(", ", shown.subList(count, shown.size())) + ")"
        : count == 0 ? goal.name() : call;
  }

  static String display(@Nullable Object value) {
    String symbol = symbolName(value);
    return symbol != null ? symbol : (value instanceof List<?> ? "'" : "") + toSource(value);
  }

  /**
   * Formats a clause in the parenthetical syntax, which can express every value. Equal clauses have
   * equal texts.
   */
  static String toSource(RacketStatement.Clause clause) {
    return clause.body().isEmpty()
        ? "(! " + toSource(clause.head()) + ")"
        : Stream.concat(Stream.of(clause.head()), clause.body().stream())
            .map(RacketValues::toSource)
            .collect(joining(" ", "(! (:- ", "))"));
  }

  private static String toSource(RacketLiteral goal) {
    Stream<String> answers =
        goal.answers() == null
            ? Stream.empty()
            : Stream.concat(Stream.of(":-"), goal.answers().stream().map(RacketValues::term));
    String name = goal.name().matches("[-+*/=<>]|[!<>]=") ? goal.name() : name(goal.name());
    return Streams.concat(
            Stream.of(name), goal.arguments().stream().map(RacketValues::term), answers)
        .collect(joining(" ", "(", ")"));
  }

  private static String term(Term term) {
    if (term instanceof Term.Variable variable) {
      return variable.name().matches("[\\p{L}\\p{N}_-]+") ? variable.name() : name(variable.name());
    }
    Object value = ((Term.Constant) term).value();
    String symbol = symbolName(value);
    boolean quoted =
        value instanceof List<?>
            || (symbol != null && (!PLAIN_NAME.matcher(symbol).matches() || symbol.equals("pi")));
    return (quoted ? "'" : "") + toSource(value);
  }

  private static String name(String name) {
    return PLAIN_NAME.matcher(name).matches() ? name : "|" + name.replace("|", "|\\||") + "|";
  }

  private static String toSource(@Nullable Object value) {
    String symbol = symbolName(value);
    if (symbol != null) {
      return name(symbol);
    } else if (value == null) {
      return "#<sql-null>";
    } else if (RacketNumbers.isNumber(value)) {
      return RacketNumbers.format(value);
    } else if (value instanceof Boolean truth) {
      return truth ? "#t" : "#f";
    } else if (value instanceof List<?> list) {
      return list.stream().map(RacketValues::toSource).collect(joining(" ", "(", ")"));
    } else if (value instanceof CompoundValue compound && compound.tag().equals(CHARACTER)) {
      String one = String.valueOf(compound.fields().get(0));
      return CHARACTER + CHARACTER_NAMES.inverse().getOrDefault(one, one);
    }
    StringBuilder text = new StringBuilder("\"");
    ValueText.plain(value)
        .codePoints()
        .forEach(
            c -> {
              int simple = "\7\b\t\n\13\f\r\33\"\\".indexOf(c);
              text.append(
                  simple >= 0
                      ? "\\" + "abtnvfre\"\\".charAt(simple)
                      : Character.isISOControl(c) ? "\\u%04X".formatted(c) : Character.toString(c));
            });
    return text.append('"').toString();
  }
}
