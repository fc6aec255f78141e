package org.hornbridge.command;

import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Steps through a statement's text just far enough to tell what it is, or where it ends. */
final class Scanner {
  private static final Pattern TAG = Pattern.compile("\\$\\$|(?<![\\w$])\\$[\\p{L}_]\\w*+\\$");

  private final String text;
  private int at;

  Scanner(String text, int start) {
    this.text = text;
    this.at = start;
  }

  Scanner copy() {
    return new Scanner(text, at);
  }

  int position() {
    return at;
  }

  boolean atEnd() {
    return at >= text.length();
  }

  boolean sees(String expected) {
    return text.startsWith(expected, at);
  }

  /** Skips space and the comments that SQL has; with {@code datalog}, its comments too. */
  Scanner skipBlank(boolean datalog) {
    while (!atEnd()) {
      char c = text.charAt(at);
      if (Character.isWhitespace(c) || Character.isSpaceChar(c) || c == '\uFEFF') {
        at++;
      } else if (sees("--") || sees("//") || (datalog && c == '%')) {
        while (!atEnd() && !sees("\n") && !sees("\r")) {
          at++;
        }
      } else if (sees("/*")) {
        skipComment(datalog);
      } else {
        break;
      }
    }
    return this;
  }

  /** Takes the word here, in lower case; empty if there is none. */
  String word() {
    int start = at;
    while (!atEnd() && (Character.isLetterOrDigit(text.codePointAt(at)) || sees("_"))) {
      at = text.offsetByCodePoints(at, 1);
    }
    return text.substring(start, at).toLowerCase(Locale.ROOT);
  }

  /** Takes the next word if it is {@code keyword}, which is in lower case. */
  boolean take(String keyword) {
    int before = at;
    if (skipBlank(false).word().equals(keyword)) {
      return true;
    }
    at = before;
    return false;
  }

  /**
   * Skips a word, a quoted text or one other character. SQL has backslash escapes only in E'...'.
   */
  void skipToken(boolean datalog) {
    char c = text.charAt(at);
    Matcher tag =
        c == '$' ? TAG.matcher(text).region(at, text.length()).useTransparentBounds(true) : null;
    boolean escapes =
        datalog
            || (at > 0
                && Character.toLowerCase(text.charAt(at - 1)) == 'e'
                && c == '\''
                && (at == 1 || !Character.isLetterOrDigit(text.charAt(at - 2))));
    if (tag != null && tag.lookingAt()) {
      skipPast(tag.group(), tag.end());
    } else if (c == '\'' || c == '"' || c == '`') {
      at++;
      while (!atEnd() && text.charAt(at) != c) {
        at += escapes && c != '`' && sees("\\") ? 2 : 1;
      }
      at = Math.min(at + 1, text.length());
    } else if (word().isEmpty()) {
      at++;
    }
  }

  /** Skips from an opening bracket to past the one that closes it, or to the end. */
  void skipBrackets(boolean datalog) {
    int depth = 0;
    do {
      depth += sees("(") ? 1 : sees(")") ? -1 : 0;
      skipToken(datalog);
    } while (depth > 0 && !skipBlank(datalog).atEnd());
  }

  /**
   * Comments nest in SQL but not in Datalog, so one that would never end so is taken as Datalog's.
   */
  private void skipComment(boolean datalog) {
    int depth = 0;
    for (int i = at; !datalog && i < text.length(); i++) {
      int step = text.startsWith("/*", i) ? 1 : text.startsWith("*/", i) ? -1 : 0;
      depth += step;
      i += Math.abs(step);
      if (depth == 0) {
        at = i + 1;
        return;
      }
    }
    skipPast("*/", at + 2);
  }

  private void skipPast(String closer, int from) {
    int end = text.indexOf(closer, from);
    at = end < 0 ? text.length() : end + closer.length();
  }
}
