package org.hornbridge.command;

import com.google.common.base.CharMatcher;
import java.nio.CharBuffer;
import java.sql.SQLException;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.hornbridge.bridge.SqlCommand;
import org.hornbridge.diagnostic.Source;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.dialect.Dialect;
import org.hornbridge.session.Command;
import org.hornbridge.session.Errors;
import org.hornbridge.session.Session;
import org.hornbridge.session.Transactions;
import org.jspecify.annotations.Nullable;

/** Tells Datalog from SQL by how a text begins. What is not clearly ours is the backend's. */
public final class Router {
  /** The words that begin an SQL statement and may be followed by a bracket or a parameter. */
  private static final Set<String> SQL_WORDS =
      Set.of(
          "select", "call", "values", "table", "explain", "analyze", "copy", "vacuum", "exec",
          "execute");

  /**
   * A head in square brackets, an option, or a brace around those. JDBC's escapes have a word or a
   * ? and = after their brace.
   */
  private static final Pattern BRACKETED_START =
      Pattern.compile(
          "(\\{\\s*+)?(\\?\\s*+\\[|::?\\s*+\\w|#|/\\*|[\\p{L}\\p{N}_.]++\\s*+\\[[^;]*?]\\s*+(:=|<-|<~))");

  private Router() {}

  /**
   * The command that a text stands for, or null if it is plain SQL. Without {@code mayBeSql}, it is
   * a program unless it is one of our own statements.
   */
  public static @Nullable Command route(Span span, Session session, boolean mayBeSql)
      throws SQLException {
    try {
      return choose(span, session, mayBeSql);
    } catch (RuntimeException | StackOverflowError e) {
      throw Errors.ofAny(e);
    }
  }

  private static @Nullable Command choose(Span span, Session session, boolean mayBeSql)
      throws SQLException {
    String text = span.text();
    Dialect dialect = session.options().dialect();
    if (isDatalog(text, 0, dialect)) {
      return session.remembered(span, same -> new ProgramCommand(span, session));
    }
    ExplainPrefix explained = ExplainPrefix.at(text, 0, start -> isDatalog(text, start, dialect));
    if (explained != null) {
      return explained.command(span, session);
    }
    if (!mayBeSql && !isAboutRules(text)) {
      return new ProgramCommand(span, session);
    }
    List<Span> statements = text.indexOf(';') < 0 ? List.of(span) : Script.split(span);
    for (Span statement : statements) {
      boolean ours =
          isAboutRules(statement.text())
              || holdsProgram(statement.text(), 0, dialect)
              || SqlCommand.isNeededFor(statement, session);
      if (ours && statements.size() > 1) {
        return new ScriptCommand(statements, session);
      }
      if (ours) {
        return isAboutRules(text)
            ? new RulesCommand(statement, session)
            : session.remembered(
                statement,
                same ->
                    new GuardedSql(new SqlCommand(statement, session), statement.text(), session));
      }
    }
    session.backend().notePlainSql(text);
    return IndirectSql.of(text, session);
  }

  /**
   * A command for several statements of plain SQL, if invariants must be checked between them.
   * Otherwise null.
   */
  public static @Nullable Command oneAtATime(String text, Session session) throws SQLException {
    if (CharMatcher.anyOf("; \t\r\n").trimTrailingFrom(text).indexOf(';') < 0) {
      return null;
    }
    Transactions transactions = session.transactions();
    List<String> statements =
        transactions.ifGuarded(List.of(text), List::of, () -> transactions.split(text));
    return statements.size() > 1
        ? new ScriptCommand(
            statements.stream().map(each -> Source.of(each).span(0, each.length())).toList(),
            session)
        : null;
  }

  private static boolean isAboutRules(String text) {
    Scanner scanner = new Scanner(text, 0);
    return (scanner.take("drop")
            || (scanner.take("create") && (!scanner.take("or") || scanner.take("replace"))))
        && scanner.take("rules");
  }

  /** Whether a program starts here, with or without EXPLAIN. */
  static boolean holdsProgram(String text, int start, Dialect dialect) {
    return isDatalog(text, start, dialect)
        || ExplainPrefix.at(text, start, at -> isDatalog(text, at, dialect)) != null;
  }

  public static boolean isDatalog(String text, int start) {
    return isDatalog(text, start, Dialect.AUTO);
  }

  private static boolean isDatalog(String text, int start, Dialect dialect) {
    return beginsAsRules(text, start)
        || dialect.claims(CharBuffer.wrap(text, start, text.length()));
  }

  private static boolean beginsAsRules(String text, int start) {
    Scanner scanner = new Scanner(text, start).skipBlank(false);
    if (Stream.of("?-", "??-", "%", "#", "@[", "`", "+", "-", ".", ":-").anyMatch(scanner::sees)) {
      return true;
    }
    if (BRACKETED_START.matcher(text).region(scanner.position(), text.length()).lookingAt()) {
      return true;
    }
    String word = scanner.word();
    if (word.isEmpty()) {
      return false;
    }
    if (word.equals("invariant")) {
      return true;
    }
    boolean mayBeSql = SQL_WORDS.contains(word);
    if (!scanner.skipBlank(true).sees("(")) {
      return scanner.sees(":-")
          || endsFact(scanner)
          || (!mayBeSql && (scanner.sees("?") || scanner.sees(".")));
    }
    if (word.equals("reindex") || word.equals("cluster")) {
      // PostgreSQL's options stand in brackets before a name, which no rule goes on with.
      scanner.skipBrackets(true);
      return !scanner.skipBlank(false).sees("\"") && scanner.word().isEmpty();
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
