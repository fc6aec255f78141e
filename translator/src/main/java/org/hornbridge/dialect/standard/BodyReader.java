package org.hornbridge.dialect.standard;

import java.util.ArrayList;
import java.util.List;
import org.hornbridge.catalog.Identifier;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.dialect.syntax.ParserSupport;
import org.hornbridge.function.ConditionOperator;
import org.hornbridge.function.ListFunctions;
import org.hornbridge.function.ScalarFunction;
import org.hornbridge.grammar.StandardLexer;
import org.hornbridge.grammar.StandardParser;
import org.hornbridge.program.Literal;
import org.hornbridge.program.RelationName;
import org.hornbridge.program.Term;

/**
 * Builds bodies from parse trees. An atom looks like a function call, so the grammar parses every
 * literal as an expression, and this class tells them apart.
 */
final class BodyReader {
  private final ParserSupport syntax;
  private final TermReader terms;

  BodyReader(ParserSupport syntax, TermReader terms) {
    this.syntax = syntax;
    this.terms = terms;
  }

  List<Literal> body(StandardParser.BodyContext body) {
    return body.expression().stream().map(this::literal).toList();
  }

  private Literal literal(StandardParser.ExpressionContext context) {
    Span span = syntax.span(context);
    if (context instanceof StandardParser.CalledContext called && isAtom(called.call())) {
      return atom(called.call());
    }
    if (context instanceof StandardParser.GroupContext group) {
      List<List<Literal>> branches = group.body().stream().map(this::body).toList();
      return branches.size() == 1 && branches.get(0).size() == 1
          ? branches.get(0).get(0)
          : new Literal.Disjunction(branches, span);
    }
    if (context instanceof StandardParser.NotContext not) {
      return negation(literal(not.expression()), not, span);
    }
    if (context instanceof StandardParser.ComparisonContext comparison
        && TermReader.comparison(comparison.operator) == ConditionOperator.EQUAL) {
      return new Literal.Equation(
          terms.term(comparison.expression(0)),
          terms.term(comparison.expression(1)),
          ConditionOperator.EQUAL,
          span);
    }
    if (context instanceof StandardParser.ComparisonContext in
        && in.operator.getType() == StandardLexer.IN
        && in.NOT() == null) {
      return new Literal.Member(
          terms.term(in.expression(0)), terms.term(in.expression(1)), ListFunctions.IN, true, span);
    }
    return new Literal.Condition(terms.term(context));
  }

  private Literal negation(Literal operand, StandardParser.NotContext not, Span span) {
    if (operand instanceof Literal.Atom atom) {
      return new Literal.Negation(atom, span);
    }
    try {
      return new Literal.Condition(terms.term(not));
    } catch (DatalogException e) {
      throw new DatalogException(
          ErrorKind.UNSUPPORTED,
          span,
          "not applies to one atom, or to conditions without atoms",
          "Define a relation for what you negate, and negate that.");
    }
  }

  /** A bare variable, boolean or null is a term. Any other name refers to a relation. */
  private static boolean isAtom(StandardParser.CallContext call) {
    int type = call.getStart().getType();
    return call.OPEN() != null
        || (type != StandardLexer.VARIABLE && !call.getText().matches("true|false|null"));
  }

  Literal.Atom atom(StandardParser.CallContext call) {
    Span span = syntax.span(call);
    List<Literal.Argument> arguments = new ArrayList<>();
    boolean labelled = false;
    for (StandardParser.ArgumentContext argument : call.argument()) {
      Identifier label =
          argument.name() == null ? null : TokenValues.name(argument.name().getText());
      if (labelled && label == null) {
        throw new DatalogException(
            ErrorKind.SYNTAX,
            syntax.span(argument),
            "this argument follows a labelled one, but has no label",
            "Label it with its column's name.");
      }
      labelled = label != null;
      arguments.add(new Literal.Argument(label, terms.argument(argument), syntax.span(argument)));
    }
    if (call.name().getText().equalsIgnoreCase("sql")
        && !arguments.isEmpty()
        && call.argument(0).getStart().getType() == StandardLexer.DOLLAR_TEXT
        && arguments.get(0).term() instanceof Term.Constant query) {
      RelationName sql = new RelationName.Sql(String.valueOf(query.value()), query.span());
      return new Literal.Atom(
          sql, arguments.subList(1, arguments.size()), ConditionOperator.EQUAL, null, span);
    }
    ScalarFunction function = labelled ? null : terms.function(call);
    Term fallbackCall =
        function == null || !terms.canBeCondition(call)
            ? null
            : new Term.Call(
                function, arguments.stream().map(Literal.Argument::term).toList(), span);
    return new Literal.Atom(
        relation(call.name()), arguments, ConditionOperator.EQUAL, fallbackCall, span);
  }

  RelationName.Named relation(StandardParser.NameContext name) {
    List<Identifier> parts = TokenValues.names(name.getText());
    return new RelationName.Named(
        parts.size() == 2 ? parts.get(0) : null, parts.get(parts.size() - 1), syntax.span(name));
  }
}
