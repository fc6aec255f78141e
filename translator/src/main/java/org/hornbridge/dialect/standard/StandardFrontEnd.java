package org.hornbridge.dialect.standard;

import java.util.ArrayList;
import java.util.List;
import org.antlr.v4.runtime.ListTokenSource;
import org.antlr.v4.runtime.Token;
import org.hornbridge.check.CheckSingletons;
import org.hornbridge.diagnostic.CancellationCheck;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.Diagnostics;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.dialect.syntax.ParserSupport;
import org.hornbridge.grammar.StandardLexer;
import org.hornbridge.grammar.StandardParser;
import org.hornbridge.program.ParseContext;
import org.hornbridge.program.Program;
import org.jspecify.annotations.Nullable;

/**
 * Parses the standard dialect one statement at a time, so that one syntax error does not hide the
 * next, and a large program never becomes a single parse tree.
 */
public final class StandardFrontEnd {
  private StandardFrontEnd() {}

  public static List<Program> parse(
      Span text, ParseContext parseContext, Diagnostics diagnostics, boolean keepFactSpans) {
    ParserSupport syntax = new ParserSupport(text.source());
    StandardLexer lexer = new StandardLexer(ParserSupport.charStream(text));

    StatementReader statements = new StatementReader(syntax, parseContext, keepFactSpans);
    List<Token> tokens = new ArrayList<>();
    for (Token token = lexer.nextToken(); ; token = lexer.nextToken()) {
      CancellationCheck.poll();
      int type = token.getType();
      boolean ends = type == Token.EOF || type == StandardLexer.DOT || endsQuery(tokens, token);
      if (!tokens.isEmpty() || (type != StandardLexer.SEMICOLON && type != Token.EOF)) {
        tokens.add(token);
      }
      if (ends && !tokens.isEmpty()) {
        StandardParser parser = new StandardParser(null);
        syntax.configure(parser, new ListTokenSource(tokens), StandardFrontEnd::advice);
        try {
          statements.add(parser.statement());
        } catch (DatalogException e) {
          diagnostics.add(e, syntax.span(tokens.get(0)));
        }
        tokens = new ArrayList<>();
      }
      if (type == Token.EOF) {
        diagnostics.throwIfErrors();
        statements.rules().stream()
            .filter(rule -> !rule.relation().name().text().startsWith("<invariant"))
            .forEach(rule -> CheckSingletons.check(rule, diagnostics));
        return statements.programs();
      }
    }
  }

  /**
   * Whether a question mark ends {@code atom?}. A parameter never follows a name or a closing
   * bracket.
   */
  private static boolean endsQuery(List<Token> before, Token token) {
    if (token.getType() != StandardLexer.QUESTION || before.isEmpty()) {
      return false;
    }
    int last = before.get(before.size() - 1).getType();
    return last == StandardLexer.CLOSE || (before.size() == 1 && last != StandardLexer.QUERY);
  }

  private static String advice(Token token, @Nullable Token before) {
    String text = token.getText();
    if (token.getType() == StandardLexer.UNCLOSED) {
      return "Nothing closes this " + (text.startsWith("/*") ? "comment." : "quoted text.");
    }
    if (token.getType() == Token.EOF || token.getType() == StandardLexer.DOT) {
      return "Finish the statement, close its brackets, and end it with a full stop.";
    }
    if (token.getType() == StandardLexer.SEMICOLON) {
      return "Put a disjunction in brackets, as in (a(X) ; b(X)), and end a rule with a full stop.";
    }
    if (text.matches("ORDER|LIMIT|DESC|ASC|NOT|NULL|IN|IS")
        || (before != null && before.getText().equals("NOT"))) {
      return "Keywords are written in lower case; a capital starts a variable.";
    }
    if (before != null
        && before.getTokenIndex() == 0
        && before
            .getText()
            .matches("(?i)select|insert|update|delete|merge|create|drop|alter|with|explain")) {
      return "This looks like SQL. In a script, put a semicolon between a program and the SQL after it.";
    }
    if (text.equals("!")) {
      return "Write not before an atom to negate it.";
    }
    return before == null
        ? "A statement is a fact, a rule (head :- body.) or a query (?- body.)."
        : "A comma, a bracket or a full stop may be missing after " + before.getText() + ".";
  }
}
