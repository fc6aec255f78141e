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
  private int at;

  public SexpParser(Span whole) {
    this.source = whole.source();
    this.text = source.text();
    this.at = whole.start();
    this.end = whole.end();
  }

  /** The next form, or null at the end. */
  public @Nullable Sexp next() {
    skipBlank(0);
    return at < end ? read(0) : null;
  }

  private Sexp read(int depth) {
    skipBlank(depth);
    int start = at;
    if (at == end) {
      throw fault(Math.max(0, at - 1), "the text ends too soon");
    }
    if (depth > ParserSupport.MAX_NESTING) {
      throw ParserSupport.tooDeep(source.span(at, at + 1));
    }
    char c = text.charAt(at);
    if (c == '(' || c == '[') {
      return group(c == '(' ? ')' : ']', depth);
    }
    if (c == '"') {
      return string();
    }
    if (c == '\'' || sees("#,")) {
      at += c == '#' ? 2 : 1;
      Sexp word = new Sexp.Word(c == '#' ? "unsyntax" : "quote", false, source.span(start, at));
      return new Sexp.Group(List.of(word, read(depth + 1)), source.span(start, at));
    }
    if (DELIMITERS.indexOf(c) >= 0) {
      throw fault(at, "unexpected " + c);
    }
    return word();
  }

  private Sexp group(char closer, int depth) {
    int start = at++;
    List<Sexp> items = new ArrayList<>();
    for (skipBlank(depth); at == end || text.charAt(at) != closer; skipBlank(depth)) {
      if (at == end) {
        throw fault(start, "nothing closes this bracket");
      }
      items.add(read(depth + 1));
    }
    return new Sexp.Group(items, source.span(start, ++at));
  }

  private Sexp word() {
    int start = at;
    // The first character after #\ is literal, even if it is a bracket.
    if (sees("#\\") && at + 2 < end) {
      at = text.offsetByCodePoints(at + 2, 1);
    }
    StringBuilder word = new StringBuilder(text.substring(start, at));
    boolean escaped = false;
    boolean barred = false;
    while (at < end
        && (barred || !(isBlank(text.charAt(at)) || DELIMITERS.indexOf(text.charAt(at)) >= 0))) {
      char c = text.charAt(at++);
      escaped |= c == '|' || c == '\\';
      if (c == '|') {
        barred = !barred;
      } else {
        word.append(c == '\\' && !barred && at < end ? text.charAt(at++) : c);
      }
    }
    if (barred) {
      throw fault(start, "nothing closes this bar");
    }
    return new Sexp.Word(word.toString(), escaped, source.span(start, at));
  }

  private Sexp string() {
    int start = at++;
    StringBuilder value = new StringBuilder();
    while (!sees("\"")) {
      if (at >= end - 1) {
        throw fault(start, "nothing closes this string");
      }
      char c = text.charAt(at++);
      if (c == '\\') {
        escape(value);
      } else {
        value.append(c);
      }
    }
    return new Sexp.Text(value.toString(), source.span(start, ++at));
  }

  private void escape(StringBuilder value) {
    int simple = "abtnvfre\"'\\".indexOf(text.charAt(at));
    Matcher number = ESCAPE.matcher(text).region(at, end);
    if (simple >= 0) {
      value.append("\7\b\t\n\13\f\r\33\"'\\".charAt(simple));
      at++;
    } else if (sees("\n") || sees("\r")) {
      at += sees("\r\n") ? 2 : 1;
    } else if (number.lookingAt()) {
      boolean octal = Character.isDigit(text.charAt(at));
      int code = Integer.parseInt(number.group().substring(octal ? 0 : 1), octal ? 8 : 16);
      if (!Character.isValidCodePoint(code)) {
        throw fault(at - 1, "there is no such character");
      }
      value.appendCodePoint(code);
      at = number.end();
    } else {
      throw fault(at - 1, "unknown escape");
    }
  }

  private void skipBlank(int depth) {
    while (at < end) {
      if (isBlank(text.charAt(at))) {
        at++;
      } else if (sees(";")) {
        while (at < end && !sees("\n") && !sees("\r")) {
          at++;
        }
      } else if (sees("#|")) {
        skipComment();
      } else if (sees("#;")) {
        if (depth > ParserSupport.MAX_NESTING) {
          throw ParserSupport.tooDeep(source.span(at, at + 1));
        }
        at += 2;
        read(depth + 1);
      } else {
        return;
      }
    }
  }

  private void skipComment() {
    int start = at;
    int open = 0;
    do {
      if (at >= end) {
        throw fault(start, "nothing closes this comment");
      }
      int step = sees("#|") ? 1 : sees("|#") ? -1 : 0;
      open += step;
      at += step == 0 ? 1 : 2;
    } while (open > 0);
  }

  private boolean sees(String expected) {
    return at + expected.length() <= end && text.startsWith(expected, at);
  }

  private static boolean isBlank(char c) {
    return Character.isWhitespace(c) || Character.isSpaceChar(c) || c == '\uFEFF';
  }

  private DatalogException fault(int where, String cause) {
    return new DatalogException(
        ErrorKind.SYNTAX,
        source.span(where, Math.min(end, where + 1)),
        "syntax error: " + cause,
        null);
  }
}
