package org.hornbridge.lexer;

import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A lexer for SQL, which also knows enough Datalog tokens to find where a program ends. Each method
 * that takes {@code datalog} follows Datalog's lexical rules if that is true.
 */
public final class StatementLexer {
  /** The kinds of token. */
  public enum Kind {
    WORD,
    QUOTED_NAME,
    TEXT,
    NUMBER,
    PARAMETER,
    SYMBOL,
    /** A text or name whose closing quote is missing. It takes the rest of the input. */
    UNCLOSED,
    END
  }

  private static final Pattern DOLLAR_QUOTE =
      Pattern.compile("\\$\\$|(?<![\\w$])\\$[\\p{L}_]\\w*+\\$");
  private static final Pattern NUMBER =
      Pattern.compile("(?:\\d++\\.?+\\d*+|\\.\\d++)(?:[eE][+-]?\\d++)?\\w*+");
  private static final Pattern TEXT_PREFIX = Pattern.compile("(?:[uU]&|[eEnNxX])'");
  private static final Set<String> TWO_CHARACTER_SYMBOLS =
      Set.of("??", "<=", ">=", "!=", ":=", "<>", "||", "::");

  private final String text;
  private int position;

  public StatementLexer(String text, int start) {
    this.text = text;
    this.position = start;
  }

  public StatementLexer copy() {
    return new StatementLexer(text, position);
  }

  public int position() {
    return position;
  }

  public boolean atEnd() {
    return position >= text.length();
  }

  public boolean lookingAt(String expected) {
    return text.startsWith(expected, position);
  }

  /** Skips space and the comments that SQL has; with {@code datalog}, its comments too. */
  public StatementLexer skipBlank(boolean datalog) {
    while (!atEnd()) {
      char c = text.charAt(position);
      if (Character.isWhitespace(c) || Character.isSpaceChar(c) || c == '\uFEFF') {
        position++;
      } else if (lookingAt("--") || lookingAt("//") || (datalog && c == '%')) {
        while (!atEnd() && !lookingAt("\n") && !lookingAt("\r")) {
          position++;
        }
      } else if (lookingAt("/*")) {
        skipComment(datalog);
      } else {
        break;
      }
    }
    return this;
  }

  /**
   * Consumes the word at the current position and returns it in lower case, or returns "" if there
   * is none.
   */
  public String readWord() {
    int start = position;
    while (!atEnd() && (Character.isLetterOrDigit(text.codePointAt(position)) || lookingAt("_"))) {
      position = text.offsetByCodePoints(position, 1);
    }
    return text.substring(start, position).toLowerCase(Locale.ROOT);
  }

  /** Consumes the next word if it is {@code keyword}, which must be in lower case. */
  public boolean consumeKeyword(String keyword) {
    int before = position;
    if (skipBlank(false).readWord().equals(keyword)) {
      return true;
    }
    position = before;
    return false;
  }

  /** Skips the token that starts here, and gives its kind. */
  public Kind skipToken(boolean datalog) {
    if (atEnd()) {
      return Kind.END;
    }
    int start = position;
    char first = text.charAt(position);
    if (first == '$' && skip(DOLLAR_QUOTE)) {
      return skipPast(text.substring(start, position), position) ? Kind.TEXT : Kind.UNCLOSED;
    }
    if (first == '\'' || first == '"' || first == '`') {
      position++;
      return skipQuoted(first, datalog && first != '`');
    }
    if (!datalog) {
      return skipSqlToken();
    }
    if (readWord().isEmpty()) {
      position++;
      return Kind.SYMBOL;
    }
    return Kind.WORD;
  }

  private Kind skipSqlToken() {
    int first = text.codePointAt(position);
    if ("uUeEnNxX".indexOf(first) >= 0 && skip(TEXT_PREFIX)) {
      // SQL has backslash escapes only in E'...'.
      return skipQuoted('\'', first == 'e' || first == 'E');
    }
    if (Character.isLetter(first) || first == '_') {
      while (!atEnd() && isSqlNamePart(text.codePointAt(position))) {
        position = text.offsetByCodePoints(position, 1);
      }
      return Kind.WORD;
    }
    if ((first == '.' || isDigit(first)) && skip(NUMBER)) {
      return Kind.NUMBER;
    }
    if (position + 1 < text.length()
        && TWO_CHARACTER_SYMBOLS.contains(text.substring(position, position + 2))) {
      position += 2;
      return Kind.SYMBOL;
    }
    position += Character.charCount(first);
    while (first == '?' && !atEnd() && isDigit(text.charAt(position))) {
      position++;
    }
    return first == '?' ? Kind.PARAMETER : Kind.SYMBOL;
  }

  private static boolean isDigit(int character) {
    return character >= '0' && character <= '9';
  }

  private static boolean isSqlNamePart(int character) {
    return switch (Character.getType(character)) {
      case Character.NON_SPACING_MARK,
          Character.COMBINING_SPACING_MARK,
          Character.ENCLOSING_MARK,
          Character.LETTER_NUMBER,
          Character.OTHER_NUMBER ->
          true;
      default -> Character.isLetterOrDigit(character) || character == '_' || character == '$';
    };
  }

  /** Skips from after an opening quote to past the closing one. A doubled quote does not close. */
  private Kind skipQuoted(char quote, boolean escapes) {
    while (!atEnd()) {
      char next = text.charAt(position++);
      if (next == quote && (atEnd() || text.charAt(position) != quote)) {
        return quote == '\'' ? Kind.TEXT : Kind.QUOTED_NAME;
      }
      if (next == quote || (escapes && next == '\\')) {
        position = Math.min(position + 1, text.length());
      }
    }
    return Kind.UNCLOSED;
  }

  private boolean skip(Pattern token) {
    Matcher matcher =
        token.matcher(text).region(position, text.length()).useTransparentBounds(true);
    if (!matcher.lookingAt()) {
      return false;
    }
    position = matcher.end();
    return true;
  }

  /** Skips from an opening bracket to past the one that closes it, or to the end. */
  public void skipBrackets(boolean datalog) {
    int depth = 0;
    do {
      depth += lookingAt("(") ? 1 : lookingAt(")") ? -1 : 0;
      skipToken(datalog);
    } while (depth > 0 && !skipBlank(datalog).atEnd());
  }

  /**
   * Skips a block comment. These nest in SQL but not in Datalog, so a comment that is unterminated
   * by SQL's rule is read by Datalog's.
   */
  private void skipComment(boolean datalog) {
    int depth = 0;
    for (int i = position; !datalog && i < text.length(); i++) {
      int step = text.startsWith("/*", i) ? 1 : text.startsWith("*/", i) ? -1 : 0;
      depth += step;
      i += Math.abs(step);
      if (depth == 0) {
        position = i + 1;
        return;
      }
    }
    skipPast("*/", position + 2);
  }

  /** Skips past {@code closer}, or to the end of the text. Returns whether it was found. */
  private boolean skipPast(String closer, int from) {
    int end = text.indexOf(closer, from);
    position = end < 0 ? text.length() : end + closer.length();
    return end >= 0;
  }
}
