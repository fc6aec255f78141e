package org.hornbridge.dialect.racket;

import static java.util.Objects.requireNonNullElse;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.antlr.v4.runtime.CommonTokenStream;
import org.antlr.v4.runtime.Token;
import org.hornbridge.diagnostic.Checkpoint;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.Fault;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.dialect.syntax.Syntax;
import org.hornbridge.grammar.RacketLexer;
import org.hornbridge.grammar.RacketParser;
import org.hornbridge.program.Term;

/** Reads the statements of {@code #lang datalog}. */
final class InfixReader {
  private static final Pattern ESCAPE = Pattern.compile("(?s)\\\\([0-7]{1,3}|\r\n|.)");
  private final Syntax syntax;
  private boolean knowsPi;

  private InfixReader(Syntax syntax) {
    this.syntax = syntax;
  }

  static List<Statement> read(Span text) {
    Syntax syntax = new Syntax(text.source());
    InfixReader reader = new InfixReader(syntax);
    RacketParser parser = new RacketParser(null);
    CommonTokenStream tokens =
        syntax.feed(
            parser,
            new RacketLexer(Syntax.characters(text)),
            (token, before) ->
                token.getText().equals("\"")
                    ? "Nothing closes this string on its line."
                    : "A statement ends with . to assert, ~ to retract or ? to ask. Numbers are integers.");
    List<Statement> statements = new ArrayList<>();
    // Tools end any statement with a semicolon.
    while (tokens.LA(1) != Token.EOF
        && !(tokens.LT(1).getText().equals(";") && tokens.LA(2) == Token.EOF)) {
      Checkpoint.reach();
      reader.add(parser.statement(), statements);
    }
    return statements;
  }

  private void add(RacketParser.StatementContext context, List<Statement> statements) {
    Span span = syntax.span(context);
    if (context instanceof RacketParser.ClauseContext clause) {
      List<Goal> goals = clause.literal().stream().map(this::goal).toList();
      statements.add(
          clause.QUESTION() != null
              ? new Statement.Question(goals.get(0), span)
              : new Statement.Clause(
                  clause.DOT() != null, goals.get(0), goals.subList(1, goals.size()), span));
      return;
    }
    Span module = syntax.span(((RacketParser.RequirementContext) context).IDENTIFIER().getSymbol());
    if (module.text().equals(ParenReader.WRITE_THEORY)) {
      statements.add(new Statement.WriteTheory(span));
    } else {
      Externals.require(module);
      knowsPi |= module.text().matches("racket(/math)?");
    }
  }

  private Goal goal(RacketParser.LiteralContext context) {
    Span span = syntax.span(context);
    List<Term> terms =
        context.getRuleContexts(RacketParser.TermContext.class).stream()
            .map(term -> term(term.getStart()))
            .toList();
    if (context instanceof RacketParser.ExternalContext call) {
      return new Goal(call.IDENTIFIER().getText(), terms, List.of(term(call.getStart())), span);
    }
    Token name =
        context instanceof RacketParser.ComparisonContext comparison
            ? comparison.operator
            : context.getStart();
    return new Goal(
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
            ? Numbers.parse(text)
            : knowsPi && text.equals("pi") ? (Object) Math.PI : null;
    return Data.constant(
        token.getType() == RacketLexer.STRING
            ? string(token)
            : text.matches("true|false")
                ? (Object) Boolean.valueOf(text)
                : requireNonNullElse(number, Data.symbol(text)),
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
                              Fault.SYNTAX,
                              syntax.span(token),
                              "syntax error: unknown escape " + escape.group(),
                              "Write \\\\ for a backslash.");
                        }
                        yield Character.toString(Integer.parseInt(escape.group(1), 8));
                      }
                    }));
  }
}
