package org.hornbridge.session;

import java.util.Set;
import java.util.stream.Stream;
import org.hornbridge.diagnostic.Span;
import org.jspecify.annotations.Nullable;

/** Tells Datalog from SQL by how a text begins. What is not clearly ours is the backend's. */
final class Router {
  /** The words that begin an SQL statement and may be followed by a bracket or a parameter. */
  private static final Set<String> SQL_WORDS =
      Set.of(
          "select", "call", "values", "table", "explain", "analyze", "copy", "vacuum", "exec",
          "execute");

  private Router() {}

  static @Nullable Command route(Span span, Session session) {
    String text = span.text();
    if (isDatalog(text, 0)) {
      return new ProgramCommand(span, session);
    }
    Scanner scanner = new Scanner(text, 0);
    if (scanner.take("explain") && isDatalog(text, scanner.position())) {
      return new ExplainCommand(new ProgramCommand(span.from(scanner.position()), session));
    }
    return null;
  }

  static boolean isDatalog(String text, int start) {
    Scanner scanner = new Scanner(text, start).skipBlank(false);
    if (Stream.of("?-", "%", "#lang", "`", "+", "-", ".", ":-").anyMatch(scanner::sees)) {
      return true;
    }
    String word = scanner.word();
    if (word.isEmpty()) {
      return false;
    }
    boolean mayBeSql = SQL_WORDS.contains(word);
    if (!scanner.skipBlank(true).sees("(")) {
      return scanner.sees(":-")
          || endsFact(scanner)
          || (!mayBeSql && (scanner.sees("?") || scanner.sees(".")));
    }
    if (!mayBeSql) {
      return true;
    }
    // A rule may be called select or call. No SQL goes on from its first bracket as a rule does.
    scanner.skipBrackets(true);
    scanner.skipBlank(false);
    return scanner.sees(":-") || scanner.sees("?") || endsFact(scanner) || followsWithRule(scanner);
  }

  /** Whether a full stop is here that cannot be SQL's, which runs on into a name or a digit. */
  private static boolean endsFact(Scanner scanner) {
    Scanner ahead = scanner.copy();
    if (!ahead.sees(".")) {
      return false;
    }
    ahead.skipToken(true);
    return !ahead.sees("\"") && ahead.word().isEmpty();
  }

  /** Whether the rest holds a rule or a query, as after {@code call(a).call(b).}. */
  private static boolean followsWithRule(Scanner scanner) {
    boolean afterStop = scanner.sees(".");
    while (afterStop && !scanner.skipBlank(false).atEnd()) {
      if (scanner.sees(":-") || scanner.sees("?-") || scanner.sees(")?")) {
        return true;
      }
      scanner.skipToken(true);
    }
    return false;
  }
}
