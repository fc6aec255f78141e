package org.hornbridge.postgres;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Translates Java regular expressions to PostgreSQL's, for the subset in which both can be made to
 * match the same texts.
 */
final class PostgresRegexTranslator {
  private static final String BREAKS = "\\n\\r\\u0085\\u2028\\u2029";

  /**
   * A plain class, a known escape, a group, a repetition that is not possessive, or one character.
   */
  private static final Pattern PART =
      Pattern.compile(
          "\\[\\^?(?:[^\\[\\]\\\\&]|\\\\[dws\\p{Punct}])++]|\\\\[dwsDWStnr\\p{Punct}]|\\((?:\\?:|(?!\\?))|(?:[*+?]|\\{\\d{1,2}(?:,\\d{0,2})?})\\??(?![+*{])|[^\\[\\\\(*+?{]");

  private PostgresRegexTranslator() {}

  /**
   * Returns null if the expression is outside that subset. The result is for the collation C, in
   * which classes such as \w are ASCII, as in Java.
   */
  static @Nullable String translate(String expression) {
    StringBuilder result = new StringBuilder();
    Matcher part = PART.matcher(expression);
    for (int at = 0; at < expression.length(); at = part.end()) {
      if (!part.region(at, expression.length()).lookingAt()) {
        return null;
      }
      result.append(
          switch (part.group()) {
            case "." -> "[^" + BREAKS + "]";
            case "$" -> "(?=(?:\\r\\n|[" + BREAKS + "])?$)";
            default -> part.group();
          });
    }
    return result.toString();
  }
}
