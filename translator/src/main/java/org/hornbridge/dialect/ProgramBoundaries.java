package org.hornbridge.dialect;

import java.nio.CharBuffer;
import java.util.Set;
import java.util.stream.Stream;
import org.hornbridge.dialect.cozo.CozoFrontEnd;
import org.hornbridge.lexer.StatementLexer;

/** Finds where a program starts and ends in a text that may also be SQL. */
final class ProgramBoundaries {
  /** The keywords that begin an SQL statement and may be followed by a bracket or a parameter. */
  private static final Set<String> SQL_KEYWORDS =
      Set.of(
          "select", "call", "values", "table", "explain", "analyze", "copy", "vacuum", "exec",
          "execute");

  private ProgramBoundaries() {}

  static boolean startsProgram(String text, int start) {
    StatementLexer lexer = new StatementLexer(text, start).skipBlank(false);
    if (Stream.of("?-", "??-", "%", "#", "@[", "`", "+", "-", ".", ":-")
        .anyMatch(lexer::lookingAt)) {
      return true;
    }
    if (CozoFrontEnd.startsScript(CharBuffer.wrap(text, lexer.position(), text.length()))) {
      return true;
    }
    String word = lexer.readWord();
    if (word.isEmpty()) {
      return false;
    }
    if (word.equals("invariant")) {
      return true;
    }
    boolean mayBeSql = SQL_KEYWORDS.contains(word);
    if (!lexer.skipBlank(true).lookingAt("(")) {
      return lexer.lookingAt(":-")
          || endsFact(lexer)
          || (!mayBeSql && (lexer.lookingAt("?") || lexer.lookingAt(".")));
    }
    if (word.equals("reindex") || word.equals("cluster")) {
      // In PostgreSQL a name follows the bracketed options. In a rule it never does.
      lexer.skipBrackets(true);
      return !lexer.skipBlank(false).lookingAt("\"") && lexer.readWord().isEmpty();
    }
    if (!mayBeSql) {
      return true;
    }
    // A relation may be named select or call, so the text after the brackets decides.
    lexer.skipBrackets(true);
    lexer.skipBlank(false);
    return lexer.lookingAt(":-")
        || lexer.lookingAt("?")
        || endsFact(lexer)
        || isFollowedByRule(lexer);
  }

  /** Whether a full stop ends a fact here. In SQL, a name or a digit would follow it. */
  private static boolean endsFact(StatementLexer lexer) {
    StatementLexer ahead = lexer.copy();
    if (!ahead.lookingAt(".")) {
      return false;
    }
    ahead.skipToken(true);
    return !ahead.lookingAt("\"") && ahead.readWord().isEmpty();
  }

  /** Whether the rest of the text has a rule or a query, as after {@code call(a).call(b).}. */
  private static boolean isFollowedByRule(StatementLexer lexer) {
    boolean afterStop = lexer.lookingAt(".");
    while (afterStop && !lexer.skipBlank(false).atEnd()) {
      if (lexer.lookingAt(":-") || lexer.lookingAt("?-") || lexer.lookingAt(")?")) {
        return true;
      }
      lexer.skipToken(true);
    }
    return false;
  }

  static boolean endsProgram(String text) {
    StatementLexer lexer = new StatementLexer(text, 0);
    int depth = 0;
    String last = "";
    String before = "";
    while (!lexer.skipBlank(true).atEnd()) {
      int start = lexer.position();
      lexer.skipToken(true);
      before = last;
      last = text.substring(start, lexer.position());
      depth += last.matches("[({]") ? 1 : last.matches("[)}]") ? -1 : 0;
    }
    // An S-expression or a JSON object ends with its closing bracket.
    boolean bracketed = last.matches("[)}]") && text.matches("(?s)\\s*(\\(|\\{\\s*\").*");
    return last.matches("[.~]")
        || (depth <= 0
            && (last.equals(";") || bracketed || (last.equals("?") && !before.isEmpty())));
  }
}
