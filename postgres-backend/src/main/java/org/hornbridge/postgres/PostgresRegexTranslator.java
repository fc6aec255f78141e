package org.hornbridge.postgres;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Translates Java regular expressions to PostgreSQL's, for the subset in which both can be made to
 * match the same texts.
 */
final class PostgresRegexTranslator {
  private static final String LINE_TERMINATORS = "\\n\\r\\u0085\\u2028\\u2029";

  /**
   * A plain class, a known escape, a group, a repetition that is not possessive, or one character.
   */
  private static final Pattern TOKEN =
      Pattern.compile(
          "\\[\\^?(?:[^\\[\\]\\\\&]|\\\\[dws\\p{Punct}])++]|\\\\[dwsDWStnr\\p{Punct}]|\\((?:\\?:|(?!\\?))|(?:[*+?]|\\{\\d{1,2}(?:,\\d{0,2})?})\\??(?![+*{])|[^\\[\\\\(*+?{]");

  private PostgresRegexTranslator() {}

  /**
   * Returns null if the expression is outside that subset. The result is for the collation C, in
   * which classes such as \w are ASCII, as in Java.
   */
  static @Nullable String translate(String expression) {
    StringBuilder result = new StringBuilder();
    Matcher token = TOKEN.matcher(expression);
    for (int at = 0; at < expression.length(); at = token.end()) {
      if (!token.region(at, expression.length()).lookingAt()) {
        return null;
      }
      result.append(
          switch (token.group()) {
            case "." -> "[^" + LINE_TERMINATORS + "]";
            case "$" -> "(?=(?:\\r\\n|[" + LINE_TERMINATORS + "])?$)";
            default -> token.group();
          });
    }
    return result.toString();
  }
}
