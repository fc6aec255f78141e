package org.hornbridge.dialect.standard;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.dialect.syntax.ParserSupport;
import org.hornbridge.fixed.FixedRules;
import org.hornbridge.grammar.StandardParser;
import org.hornbridge.program.Declaration;
import org.hornbridge.program.FixedRuleArguments;
import org.hornbridge.program.FixedRuleDefinition;
import org.hornbridge.program.Literal;
import org.hornbridge.program.ParseContext;
import org.hornbridge.program.RelationName;
import org.hornbridge.program.RowRetention;
import org.hornbridge.program.Rule;
import org.hornbridge.program.Term;
import org.hornbridge.value.Type;

/** Reads statements such as {@code rank(Node, Score) <~ PageRank(link(From, To), theta: 0.5)}. */
final class FixedRuleCallReader {
  private final ParserSupport syntax;
  private final TermReader terms;
  private final BodyReader bodyReader;
  private final ParseContext parseContext;
  private final List<Declaration> declarations = new ArrayList<>();

  FixedRuleCallReader(
      ParserSupport syntax, TermReader terms, BodyReader bodyReader, ParseContext parseContext) {
    this.syntax = syntax;
    this.terms = terms;
    this.bodyReader = bodyReader;
    this.parseContext = parseContext;
  }

  List<Declaration> declarations() {
    return declarations;
  }

  /**
   * Declares the result of a fixed rule, and returns the rules for its inputs. Each input is an
   * atom, with a column for each of its variables.
   */
  List<Rule> add(
      RelationName.Named name, StandardParser.CallContext head, StandardParser.CallContext call) {
    Span span = syntax.span(call);
    List<Rule> inputs = new ArrayList<>();
    List<List<String>> bindings = new ArrayList<>();
    Map<String, Term> options = new LinkedHashMap<>();
    for (StandardParser.ArgumentContext argument : call.argument()) {
      if (argument.name() != null) {
        options.put(argument.name().getText(), terms.argument(argument));
        continue;
      }
      if (!(argument.expression() instanceof StandardParser.CalledContext called)
          || called.call().OPEN() == null) {
        throw new DatalogException(
            ErrorKind.SYNTAX,
            syntax.span(argument),
            "an input is an atom, and an option has a label",
            "Write something like PageRank(link(From, To), theta: 0.5).");
      }
      Literal.Atom atom = bodyReader.atom(called.call());
      Map<String, Rule.Output> columns = new LinkedHashMap<>();
      atom.variables()
          .forEach(variable -> columns.putIfAbsent(variable.name(), Rule.Output.of(variable)));
      bindings.add(List.copyOf(columns.keySet()));
      inputs.add(
          new Rule(
              RelationName.Named.internal("input " + atom.span().start(), atom.span()),
              List.copyOf(columns.values()),
              List.of(atom),
              atom.span()));
    }
    List<String> columns = head.argument().stream().map(this::column).toList();
    if (columns.isEmpty()
        || declarations.stream().anyMatch(other -> other.relation().key().equals(name.key()))) {
      throw new DatalogException(
          ErrorKind.BAD_STATEMENT,
          name.span(),
          "the head of a fixed rule names its columns, and is the head of no other fixed rule",
          null);
    }
    FixedRuleDefinition.Bound bound =
        FixedRules.bind(
            new FixedRuleArguments(call.name().getText(), bindings, options, parseContext, span),
            columns.size());
    declarations.add(
        new Declaration(
            name,
            columns,
            Collections.nCopies(columns.size(), Type.NULL),
            RowRetention.DISTINCT,
            List.of(
                new Declaration.Invocation(
                    bound.procedure(),
                    inputs.stream().map(Rule::relation).toList(),
                    bound.arguments(),
                    span)),
            false));
    return inputs;
  }

  private String column(StandardParser.ArgumentContext argument) {
    if (argument.name() != null || !(terms.argument(argument) instanceof Term.Variable variable)) {
      throw new DatalogException(
          ErrorKind.SYNTAX,
          syntax.span(argument),
          "the head of a fixed rule has a variable for each column",
          null);
    }
    return variable.name();
  }
}
