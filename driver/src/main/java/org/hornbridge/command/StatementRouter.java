package org.hornbridge.command;

import com.google.common.base.CharMatcher;
import java.sql.SQLException;
import java.util.List;
import java.util.stream.IntStream;
import org.hornbridge.bridge.BridgedSqlCommand;
import org.hornbridge.bridge.SqlTokens;
import org.hornbridge.diagnostic.SourceText;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.dialect.Dialect;
import org.hornbridge.lexer.StatementLexer;
import org.hornbridge.session.Command;
import org.hornbridge.session.Session;
import org.hornbridge.session.SessionRuleViews;
import org.hornbridge.session.SqlExceptions;
import org.hornbridge.session.TransactionManager;
import org.jspecify.annotations.Nullable;

/**
 * Chooses the command for a text, telling Datalog from SQL by how it begins. Anything that is not
 * clearly for the driver goes to the backend.
 */
public final class StatementRouter {
  private StatementRouter() {}

  /**
   * The command that a text stands for, or null if it is plain SQL. Without {@code mayBeSql}, it is
   * a program unless it is one of our own statements.
   */
  public static @Nullable Command route(Span span, Session session, boolean mayBeSql)
      throws SQLException {
    try {
      return choose(span, session, mayBeSql);
    } catch (RuntimeException | StackOverflowError e) {
      throw SqlExceptions.fromThrowable(e);
    }
  }

  private static @Nullable Command choose(Span span, Session session, boolean mayBeSql)
      throws SQLException {
    session.publishRuleViews();
    String text = span.text();
    Dialect dialect = session.options().dialect();
    if (dialect.startsProgram(text, 0)) {
      return session.cachedCommand(span, same -> new ProgramCommand(span, session));
    }
    ExplainPrefix explained =
        ExplainPrefix.parse(text, 0, start -> dialect.startsProgram(text, start));
    if (explained != null) {
      return explained.command(span, session);
    }
    if (!mayBeSql && !isRuleSetStatement(text)) {
      return new ProgramCommand(span, session);
    }
    List<Span> statements = text.indexOf(';') < 0 ? List.of(span) : ScriptSplitter.split(span);
    if (statements.size() == 1) {
      commitRulesBeforeDdl(span, session);
    }
    for (Span statement : statements) {
      boolean forDriver =
          isRuleSetStatement(statement.text())
              || (statements.size() > 1 && needsOwnTurn(statement, session))
              || startsProgramOrExplain(statement.text(), 0, dialect)
              || BridgedSqlCommand.isNeededFor(statement, session);
      if (forDriver && statements.size() > 1) {
        return new ScriptCommand(statements, session);
      }
      if (forDriver) {
        return isRuleSetStatement(text)
            ? new RuleSetCommand(statement, session)
            : session.cachedCommand(
                statement,
                same ->
                    new TransactionalBridgeCommand(
                        new BridgedSqlCommand(statement, session), statement.text(), session));
      }
    }
    session.backend().notePlainSql(text);
    Command restored = RuleViewRestore.of(span, session);
    return restored != null ? restored : DynamicSqlCommand.of(text, session);
  }

  /**
   * A command for several statements of plain SQL, if invariants must be checked between them.
   * Otherwise null.
   */
  public static @Nullable Command splitIfGuarded(String text, Session session) throws SQLException {
    if (CharMatcher.anyOf("; \t\r\n").trimTrailingFrom(text).indexOf(';') < 0) {
      return null;
    }
    TransactionManager transactions = session.transactions();
    List<String> statements =
        transactions.ifGuarded(List.of(text), List::of, () -> transactions.split(text));
    return statements.size() > 1
        ? new ScriptCommand(
            statements.stream().map(each -> SourceText.of(each).span(0, each.length())).toList(),
            session)
        : null;
  }

  /**
   * DDL commits the transaction, but the database parses it first. If it names a rule view that the
   * transaction has changed, the commit must come before that.
   */
  private static void commitRulesBeforeDdl(Span statement, Session session) throws SQLException {
    SessionRuleViews views = session.ruleViews();
    if (views == null
        || !views.host().hasUncommittedRules()
        || isRuleSetStatement(statement.text())) {
      return;
    }
    SqlTokens tokens = new SqlTokens(statement);
    if (tokens.word(0).matches("CREATE|ALTER|DROP|GRANT|REVOKE|COMMENT")
        && !tokens.is(1, "SEQUENCE")
        && IntStream.range(0, tokens.size()).noneMatch(at -> tokens.is(at, "TRANSACTIONAL"))
        && views.namesChangedView(
            IntStream.range(0, tokens.size())
                .filter(tokens::isName)
                .mapToObj(at -> tokens.name(at, session.casing()))
                .toList())) {
      session.durably(
          () -> {
            session.transactions().commitImplicitly();
            return true;
          });
    }
  }

  /**
   * Whether a statement among several may need the views to be published, or the driver to run it.
   */
  private static boolean needsOwnTurn(Span statement, Session session) throws SQLException {
    SessionRuleViews views = session.ruleViews();
    return new StatementLexer(statement.text(), 0).consumeKeyword("runscript")
        || (views != null
            && (views.mayDiffer()
                || views.changesRuleSets(statement.text())
                || RuleViewRestore.of(statement, session) != null));
  }

  static boolean isRuleSetStatement(String text) {
    StatementLexer lexer = new StatementLexer(text, 0);
    return (lexer.consumeKeyword("drop")
            || (lexer.consumeKeyword("create")
                && (!lexer.consumeKeyword("or") || lexer.consumeKeyword("replace"))))
        && lexer.consumeKeyword("rules");
  }

  /** Whether a program starts here, with or without EXPLAIN. */
  static boolean startsProgramOrExplain(String text, int start, Dialect dialect) {
    return dialect.startsProgram(text, start)
        || ExplainPrefix.parse(text, start, at -> dialect.startsProgram(text, at)) != null;
  }

  public static boolean isDatalog(String text, int start) {
    return Dialect.AUTO.startsProgram(text, start);
  }
}
