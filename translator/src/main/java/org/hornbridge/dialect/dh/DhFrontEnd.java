package org.hornbridge.dialect.dh;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.antlr.v4.runtime.CommonTokenStream;
import org.antlr.v4.runtime.Token;
import org.hornbridge.diagnostic.CancellationCheck;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.dialect.syntax.ParserSupport;
import org.hornbridge.grammar.DhLexer;
import org.hornbridge.grammar.DhParser;
import org.hornbridge.program.Literal;
import org.hornbridge.program.ParseContext;
import org.hornbridge.program.Program;
import org.hornbridge.program.Query;
import org.hornbridge.program.QueryDestination;
import org.hornbridge.program.RelationName;
import org.hornbridge.program.Rule;
import org.hornbridge.program.Term;
import org.jspecify.annotations.Nullable;

/** Parses .dh. If its invariants hold, a program returns each derived relation as a result. */
public final class DhFrontEnd {
  private static final Pattern START =
      Pattern.compile(
          "(?:[\\s\\uFEFF]++|--.*+)*+(?:relation|invariant|rule(?:\\s++(?:assert|retract)(?=\\s))?)\\s++[\\p{L}_][\\p{L}\\p{N}_.]*+\\s*+\\(");

  private DhFrontEnd() {}

  /** Whether the start of a text identifies this dialect. */
  public static boolean hasDistinctivePrefix(CharSequence text) {
    return START.matcher(text).lookingAt();
  }

  public static List<Program> parse(Span text, ParseContext parseContext) {
    ParserSupport syntax = new ParserSupport(text.source());
    DhParser parser = new DhParser(null);
    CommonTokenStream tokens =
        syntax.configure(parser, new DhLexer(ParserSupport.charStream(text)), DhFrontEnd::advice);
    List<DhParser.StatementContext> statements = new ArrayList<>();
    while (tokens.LA(1) != Token.EOF) {
      CancellationCheck.poll();
      if (tokens.LA(1) == DhLexer.SEMICOLON) {
        tokens.consume();
      } else {
        statements.add(parser.statement());
      }
    }
    // A relation may be declared or derived after its first use.
    DeclaredRelations relations = new DeclaredRelations(syntax, parseContext.tables());
    for (DhParser.StatementContext statement : statements) {
      if (statement instanceof DhParser.DeclarationContext declaration) {
        relations.declare(declaration);
      } else if (statement instanceof DhParser.DerivationContext rule) {
        relations.markDerived(rule.atom().name());
      }
    }
    List<Rule> rules = new ArrayList<>();
    List<Query> queries = new ArrayList<>();
    for (DhParser.StatementContext statement : statements) {
      CancellationCheck.poll();
      BodyReader body = new BodyReader(syntax, relations, new TermReader(syntax, parseContext));
      if (statement instanceof DhParser.DerivationContext rule) {
        rules.add(rule(rule, body, relations, syntax));
      } else if (statement instanceof DhParser.InvariantContext invariant) {
        List<Rule> own = InvariantTranslator.rules(invariant, body, syntax, queries.size());
        rules.addAll(own);
        queries.add(Query.forInvariant(invariant.name(0).getText(), own.get(own.size() - 1)));
      }
    }
    relations
        .derivedViews()
        .values()
        .forEach(name -> queries.add(Query.all(name.name().text(), name, QueryDestination.RESULT)));
    rules.addAll(relations.tableRules());
    return List.of(
        new Program(relations.declarations(text), rules, queries, relations.derivedViews(), 0));
  }

  private static Rule rule(
      DhParser.DerivationContext rule,
      BodyReader body,
      DeclaredRelations relations,
      ParserSupport syntax) {
    if (rule.effect != null) {
      throw new DatalogException(
          ErrorKind.UNSUPPORTED,
          syntax.span(rule.effect),
          "rule " + rule.effect.getText() + " is not supported",
          "Derive what starts the fact and what ends it, and join them with not.");
    }
    Literal.Atom head = body.head(rule.atom());
    List<Term> terms = head.arguments().stream().map(Literal.Argument::term).toList();
    List<Literal> literals = rule.body() == null ? List.of() : body.readRuleBody(rule.body(), head);
    return new Rule(
        (RelationName.Named) head.relation(),
        IntStream.range(0, terms.size())
            .mapToObj(
                i ->
                    Rule.Output.of(
                        DeclaredTypeCasts.cast(
                            relations.type(rule.atom().name().getText(), i), terms.get(i), false)))
            .toList(),
        literals,
        syntax.span(rule));
  }

  private static String advice(Token token, @Nullable Token before) {
    if (token.getText().equals("\"")) {
      return "Nothing closes this text on its line.";
    }
    if (token.getText().matches(";|or")) {
      return "A body has no disjunction. Write two rules with the same head.";
    }
    return before == null || before.getType() == DhLexer.DOT
        ? "A statement starts with relation, rule or invariant."
        : "A comma, a bracket or a full stop may be missing after " + before.getText() + ".";
  }
}
