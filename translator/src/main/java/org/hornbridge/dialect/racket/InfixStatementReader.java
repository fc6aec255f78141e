package org.hornbridge.dialect.racket;

import static java.util.Objects.requireNonNullElse;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.antlr.v4.runtime.CommonTokenStream;
import org.antlr.v4.runtime.Token;
import org.hornbridge.diagnostic.CancellationCheck;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.dialect.syntax.ParserSupport;
import org.hornbridge.grammar.RacketLexer;
import org.hornbridge.grammar.RacketParser;
import org.hornbridge.program.Term;

/** Reads the statements of {@code #lang datalog}. */
final class InfixStatementReader {
  private static final Pattern ESCAPE = Pattern.compile("(?s)\\\\([0-7]{1,3}|\r\n|.)");
  private final ParserSupport syntax;
  private boolean isPiDefined;

  private InfixStatementReader(ParserSupport syntax) {
    this.syntax = syntax;
  }

  static List<RacketStatement> read(Span text) {
    ParserSupport syntax = new ParserSupport(text.source());
    InfixStatementReader reader = new InfixStatementReader(syntax);
    RacketParser parser = new RacketParser(null);
    CommonTokenStream tokens =
        syntax.configure(
            parser,
            new RacketLexer(ParserSupport.charStream(text)),
            (token, before) ->
                token.getText().equals("\"")
                    ? "Nothing closes this string on its line."
                    : "A statement ends with . to assert, ~ to retract or ? to ask. Numbers are integers.");
    List<RacketStatement> statements = new ArrayList<>();
    // Ignore a final semicolon, which SQL tools add to any statement.
    while (tokens.LA(1) != Token.EOF
        && !(tokens.LT(1).getText().equals(";") && tokens.LA(2) == Token.EOF)) {
      CancellationCheck.poll();
      reader.add(parser.statement(), statements);
    }
    return statements;
  }

  private void add(RacketParser.StatementContext context, List<RacketStatement> statements) {
    Span span = syntax.span(context);
    if (context instanceof RacketParser.ClauseContext clause) {
      List<RacketLiteral> goals = clause.literal().stream().map(this::goal).toList();
      statements.add(
          clause.QUESTION() != null
              ? new RacketStatement.Question(goals.get(0), span)
              : new RacketStatement.Clause(
                  clause.DOT() != null, goals.get(0), goals.subList(1, goals.size()), span));
      return;
    }
    Span module = syntax.span(((RacketParser.RequirementContext) context).IDENTIFIER().getSymbol());
    if (module.text().equals(SexpStatementReader.WRITE_THEORY)) {
      statements.add(new RacketStatement.WriteTheory(span));
    } else {
      ExternalFunctions.checkModule(module);
      isPiDefined |= module.text().matches("racket(/math)?");
    }
  }

  private RacketLiteral goal(RacketParser.LiteralContext context) {
    Span span = syntax.span(context);
    List<Term> terms =
        context.getRuleContexts(RacketParser.TermContext.class).stream()
            .map(term -> term(term.getStart()))
            .toList();
    if (context instanceof RacketParser.ExternalContext call) {
      return new RacketLiteral(
          call.IDENTIFIER().getText(), terms, List.of(term(call.getStart())), span);
    }
    Token name =
        context instanceof RacketParser.ComparisonContext comparison
            ? comparison.operator
            : context.getStart();
    return new RacketLiteral(
        name.getType() == RacketLexer.STRING ? string(name) : name.getText(), terms, null, span);
  }

  private Term term(Token token) {
    Span span = syntax.span(token);
    String text = token.getText();
    if (token.getType() == RacketLexer.VARIABLE) {
      return new Term.Variable(text, span);
    }
    Object number =
        text.matches("0|-?[1-9][0-9]*")
            ? RacketNumbers.parse(text)
            : isPiDefined && text.equals("pi") ? (Object) Math.PI : null;
    return RacketValues.constant(
        token.getType() == RacketLexer.STRING
            ? string(token)
            : text.matches("true|false")
                ? (Object) Boolean.valueOf(text)
                : requireNonNullElse(number, RacketValues.symbol(text)),
        span);
  }

  private String string(Token token) {
    return ESCAPE
        .matcher(token.getText().substring(1, token.getText().length() - 1))
        .replaceAll(
            escape ->
                Matcher.quoteReplacement(
                    switch (escape.group(1)) {
                      case "\"", "\\" -> escape.group(1);
                      case "\n", "\r\n", "n" -> "\n";
                      case "t" -> "\t";
                      default -> {
                        if (!escape.group(1).matches("[0-7]+")) {
                          throw new DatalogException(
                              ErrorKind.SYNTAX,
                              syntax.span(token),
                              "syntax error: unknown escape " + escape.group(),
                              "Write \\\\ for a backslash.");
                        }
                        yield Character.toString(Integer.parseInt(escape.group(1), 8));
                      }
                    }));
  }
}
