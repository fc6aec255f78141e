package org.hornbridge.dialect.syntax;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.diagnostic.SourceText;
import org.hornbridge.diagnostic.Span;
import org.jspecify.annotations.Nullable;

/**
 * Parses Racket's S-expressions. It is written by hand rather than with ANTLR, because it also runs
 * on each stored fact that a query reads.
 */
public final class SexpParser {
  private static final String DELIMITERS = "()[]{}\";'`,";
  private static final Pattern ESCAPE =
      Pattern.compile("[0-7]{1,3}|x\\p{XDigit}{1,2}|u\\p{XDigit}{1,4}|U\\p{XDigit}{1,6}");

  private final SourceText source;
  private final String text;
  private final int end;
  private int position;

  public SexpParser(Span whole) {
    this.source = whole.source();
    this.text = source.text();
    this.position = whole.start();
    this.end = whole.end();
  }

  /** The next form, or null at the end. */
  public @Nullable Sexp next() {
    skipBlank(0);
    return position < end ? read(0) : null;
  }

  private Sexp read(int depth) {
    skipBlank(depth);
    int start = position;
    if (position == end) {
      throw syntaxError(Math.max(0, position - 1), "the text ends too soon");
    }
    if (depth > ParserSupport.MAX_NESTING) {
      throw ParserSupport.tooDeep(source.span(position, position + 1));
    }
    char c = text.charAt(position);
    if (c == '(' || c == '[') {
      return group(c == '(' ? ')' : ']', depth);
    }
    if (c == '"') {
      return string();
    }
    if (c == '\'' || lookingAt("#,")) {
      position += c == '#' ? 2 : 1;
      Sexp word =
          new Sexp.Word(c == '#' ? "unsyntax" : "quote", false, source.span(start, position));
      return new Sexp.Group(List.of(word, read(depth + 1)), source.span(start, position));
    }
    if (DELIMITERS.indexOf(c) >= 0) {
      throw syntaxError(position, "unexpected " + c);
    }
    return word();
  }

  private Sexp group(char closer, int depth) {
    int start = position++;
    List<Sexp> items = new ArrayList<>();
    for (skipBlank(depth); position == end || text.charAt(position) != closer; skipBlank(depth)) {
      if (position == end) {
        throw syntaxError(start, "nothing closes this bracket");
      }
      items.add(read(depth + 1));
    }
    return new Sexp.Group(items, source.span(start, ++position));
  }

  private Sexp word() {
    int start = position;
    // The first character after #\ is literal, even if it is a bracket.
    if (lookingAt("#\\") && position + 2 < end) {
      position = text.offsetByCodePoints(position + 2, 1);
    }
    StringBuilder word = new StringBuilder(text.substring(start, position));
    boolean escaped = false;
    boolean barred = false;
    while (position < end
        && (barred
            || !(isBlank(text.charAt(position))
                || DELIMITERS.indexOf(text.charAt(position)) >= 0))) {
      char c = text.charAt(position++);
      escaped |= c == '|' || c == '\\';
      if (c == '|') {
        barred = !barred;
      } else {
        word.append(c == '\\' && !barred && position < end ? text.charAt(position++) : c);
      }
    }
    if (barred) {
      throw syntaxError(start, "nothing closes this bar");
    }
    return new Sexp.Word(word.toString(), escaped, source.span(start, position));
  }

  private Sexp string() {
    int start = position++;
    StringBuilder value = new StringBuilder();
    while (!lookingAt("\"")) {
      if (position >= end - 1) {
        throw syntaxError(start, "nothing closes this string");
      }
      char c = text.charAt(position++);
      if (c == '\\') {
        escape(value);
      } else {
        value.append(c);
      }
    }
    return new Sexp.Text(value.toString(), source.span(start, ++position));
  }

  private void escape(StringBuilder value) {
    int simple = "abtnvfre\"'\\".indexOf(text.charAt(position));
    Matcher number = ESCAPE.matcher(text).region(position, end);
    if (simple >= 0) {
      value.append("\7\b\t\n\13\f\r\33\"'\\".charAt(simple));
      position++;
    } else if (lookingAt("\n") || lookingAt("\r")) {
      position += lookingAt("\r\n") ? 2 : 1;
    } else if (number.lookingAt()) {
      boolean octal = Character.isDigit(text.charAt(position));
      int code = Integer.parseInt(number.group().substring(octal ? 0 : 1), octal ? 8 : 16);
      if (!Character.isValidCodePoint(code)) {
        throw syntaxError(position - 1, "there is no such character");
      }
      value.appendCodePoint(code);
      position = number.end();
    } else {
      throw syntaxError(position - 1, "unknown escape");
    }
  }

  private void skipBlank(int depth) {
    while (position < end) {
      if (isBlank(text.charAt(position))) {
        position++;
      } else if (lookingAt(";")) {
        while (position < end && !lookingAt("\n") && !lookingAt("\r")) {
          position++;
        }
      } else if (lookingAt("#|")) {
        skipComment();
      } else if (lookingAt("#;")) {
        if (depth > ParserSupport.MAX_NESTING) {
          throw ParserSupport.tooDeep(source.span(position, position + 1));
        }
        position += 2;
        read(depth + 1);
      } else {
        return;
      }
    }
  }

  private void skipComment() {
    int start = position;
    int open = 0;
    do {
      if (position >= end) {
        throw syntaxError(start, "nothing closes this comment");
      }
      int step = lookingAt("#|") ? 1 : lookingAt("|#") ? -1 : 0;
      open += step;
      position += step == 0 ? 1 : 2;
    } while (open > 0);
  }

  private boolean lookingAt(String expected) {
    return position + expected.length() <= end && text.startsWith(expected, position);
  }

  private static boolean isBlank(char c) {
    return Character.isWhitespace(c) || Character.isSpaceChar(c) || c == '\uFEFF';
  }

  private DatalogException syntaxError(int offset, String cause) {
    return new DatalogException(
        ErrorKind.SYNTAX,
        source.span(offset, Math.min(end, offset + 1)),
        "syntax error: " + cause,
        null);
  }
}
