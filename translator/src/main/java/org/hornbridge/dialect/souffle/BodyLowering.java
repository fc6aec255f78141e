package org.hornbridge.dialect.souffle;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.dialect.souffle.AstNode.Form;
import org.hornbridge.function.ListFunctions;
import org.hornbridge.function.LogicalOperator;
import org.hornbridge.function.Overload;
import org.hornbridge.function.ScalarFunction;
import org.hornbridge.function.StandardAggregate;
import org.hornbridge.program.Literal;
import org.hornbridge.program.RelationName;
import org.hornbridge.program.Rule;
import org.hornbridge.program.Term;
import org.hornbridge.value.Type;

/**
 * Lowers one typed, grounded conjunction to the common literals. A record is built or destructured,
 * depending on which side of its equation is bound.
 */
final class BodyLowering {

  /**
   * The state shared by all the bodies of a clause. {@code relations} resolves an atom to the
   * relation that it reads.
   */
  record Context(
      Functors functors,
      Map<String, ScalarFunction> external,
      Function<AstNode, RelationName.Named> relations,
      ClauseNormaliser names,
      List<Rule> helpers) {}

  private final Context context;
  private final Functors functors;
  private final List<Literal> literals = new ArrayList<>();

  /** The variables that the whole body binds. */
  private final Set<String> grounded;

  private final GroundedVariables known;

  BodyLowering(Context context, List<AstNode> body, Set<String> given) {
    this.context = context;
    this.functors = context.functors;
    this.grounded = new GroundedVariables(body, given, aggregate -> true).bound();
    this.known =
        new GroundedVariables(
            body.stream().filter(literal -> literal.is(Form.ATOM)).toList(),
            given,
            aggregate -> true);
    List<AstNode> equations = new ArrayList<>();
    for (AstNode literal : body) {
      if (literal.isEquation()) {
        split(literal.child(0), literal.child(1), equations);
      } else {
        add(literal);
      }
    }
    while (!equations.isEmpty()) {
      if (!equations.removeIf(this::solve)) {
        throw new DatalogException(
            ErrorKind.UNBOUND_VARIABLE,
            equations.get(0).span(),
            "neither side of this equation is grounded",
            "Give every field of a record a value.");
      }
    }
  }

  List<Literal> literals() {
    return literals;
  }

  private void split(AstNode left, AstNode right, List<AstNode> equations) {
    if (!left.isPattern() || !right.isPattern()) {
      if (!left.is(Form.WILDCARD) && !right.is(Form.WILDCARD)) {
        equations.add(AstNode.equation(left, right));
      } else if (left.is(Form.AGGREGATE) || right.is(Form.AGGREGATE)) {
        term(left.is(Form.WILDCARD) ? right : left);
      }
    } else if (left.text().equals(right.text())
        && left.children().size() == right.children().size()) {
      IntStream.range(0, left.children().size())
          .forEach(i -> split(left.child(i), right.child(i), equations));
    } else {
      literals.add(new Literal.Condition(Term.Constant.of(false, left.span())));
    }
  }

  private boolean solve(AstNode equation) {
    int source = known.hasValue(equation.child(0)) ? 0 : 1;
    if (!known.hasValue(equation.child(source))) {
      return false;
    }
    AstNode target = equation.child(1 - source);
    if (known.hasValue(target)) {
      equate(term(target), term(equation.child(source)));
    } else {
      match(target, term(equation.child(source)));
    }
    known.bind(target);
    return true;
  }

  private void add(AstNode literal) {
    Span span = literal.span();
    if (literal.is(Form.ATOM)) {
      literals.add(
          Literal.Atom.positional(
              context.relations.apply(literal),
              literal.children().stream().map(this::column).toList(),
              LogicalOperator.EQUAL));
    } else if (literal.is(Form.NOT)) {
      AstNode atom = literal.child(0);
      boolean partial =
          atom.children().stream()
              .anyMatch(
                  argument ->
                      !argument.is(Form.WILDCARD) && !argument.outside(Form.WILDCARD).isEmpty());
      literals.add(
          literal.isScope() || partial
              ? absent(literal.isScope() ? atom.children() : List.of(atom), span)
              : new Literal.Negation(
                  Literal.Atom.positional(
                      context.relations.apply(atom),
                      atom.children().stream().map(this::term).toList(),
                      LogicalOperator.EQUAL),
                  span));
    } else {
      LogicalOperator comparison = LogicalOperator.COMPARISONS.get(literal.text());
      Term test =
          new Term.Call(
              comparison != null
                  ? comparison
                  : Functors.fixed(functors.test(literal.text().replace("!", ""))),
              literal.children().stream().map(this::term).toList(),
              span);
      literals.add(
          new Literal.Condition(
              comparison == null && literal.text().startsWith("!")
                  ? new Term.Call(LogicalOperator.NOT, List.of(test), span)
                  : test));
    }
  }

  private Literal absent(List<AstNode> body, Span span) {
    List<Term.Variable> shared = shared(new AstNode(Form.AND, "", body, span));
    return new Literal.NotExists(
        new BodyLowering(context, body, grounded).literals, shared, false, span);
  }

  private List<Term.Variable> shared(AstNode scope) {
    Set<String> seen = new HashSet<>();
    return scope.all(Form.VARIABLE).stream()
        .filter(use -> grounded.contains(use.text()) && seen.add(use.text()))
        .map(use -> new Term.Variable(use.text(), use.span()))
        .toList();
  }

  /** The term for an argument of a positive atom. */
  Term column(AstNode argument) {
    if (!argument.isPattern() && !argument.is(Form.CAST)) {
      return term(argument);
    }
    if (argument.all(Form.VARIABLE).isEmpty() && argument.all(Form.WILDCARD).isEmpty()) {
      return term(argument);
    }
    Term whole = fresh(argument.span());
    match(argument, whole);
    return whole;
  }

  /** Unifies an argument with a value, destructuring it if the argument is a record or a branch. */
  private void match(AstNode argument, Term value) {
    Span span = argument.span();
    if (argument.is(Form.CAST)) {
      match(argument.child(0), cast(value, argument.sort(), argument.child(0).sort(), span));
    } else if (argument.isPattern()) {
      Term whole = value instanceof Term.Variable ? value : equate(fresh(span), value);
      literals.add(
          new Literal.Condition(
              call(
                  Functors.hasShape(tag(argument), argument.children().size()),
                  List.of(whole),
                  span)));
      for (int i = 0; i < argument.children().size(); i++) {
        match(
            argument.child(i),
            call(functors.field(tag(argument), i, argument.child(i).sort()), List.of(whole), span));
      }
    } else if (!argument.is(Form.WILDCARD)) {
      equate(term(argument), value);
    }
  }

  private Term equate(Term left, Term right) {
    literals.add(new Literal.Equation(left, right, LogicalOperator.EQUAL, left.span()));
    return left;
  }

  Term term(AstNode node) {
    Span span = node.span();
    Type type = functors.words().type(node.sort());
    return switch (node.form()) {
      case VARIABLE -> new Term.Variable(node.text(), span);
      case WILDCARD -> new Term.Wildcard(span);
      case NUMBER ->
          new Term.Constant(functors.words().literal(node.text(), node.sort()), type, span);
      case STRING -> new Term.Constant(node.text(), type, span);
      case NIL -> new Term.Constant(Functors.NIL, type, span);
      case RECORD, CONSTRUCTION -> call(functors.pack(tag(node), sorts(node)), terms(node), span);
      case CAST -> cast(term(node.child(0)), node.child(0).sort(), node.sort(), span);
      case AGGREGATE -> aggregate(node);
      case EXTERNAL -> external(node);
      default -> {
        Term result =
            call(functors.builtIn(node.text(), node.sort(), sorts(node)), terms(node), span);
        if (!node.text().equals("range")) {
          yield result;
        }
        Term element = fresh(span);
        literals.add(new Literal.Member(element, result, ListFunctions.IN, false, span));
        yield element;
      }
    };
  }

  private Term cast(Term value, TypeAttribute from, TypeAttribute to, Span span) {
    if (from == to
        || (!TypeAttribute.PRIMITIVE.contains(from) && !TypeAttribute.PRIMITIVE.contains(to))) {
      return value;
    }
    if (!TypeAttribute.NUMERIC.contains(to)) {
      throw new DatalogException(
          ErrorKind.UNSUPPORTED,
          span,
          "as cannot turn a " + from.label() + " into a " + to.label(),
          "Use to_string for the text of a number.");
    }
    return call(functors.builtIn("as", to, List.of(from)), List.of(value), span);
  }

  private Term external(AstNode node) {
    ScalarFunction function = context.external.get(node.text().toLowerCase(Locale.ROOT));
    if (function == null) {
      throw new DatalogException(
          ErrorKind.UNKNOWN_FUNCTION,
          node.span(),
          "no Java function is registered for the functor @" + node.text(),
          "Register a RuleFunction of that name.");
    }
    return present(
        new Term.Call(
            functors.accept(node.sort()),
            List.of(new Term.Call(function, terms(node), node.span())),
            node.span()));
  }

  private Term aggregate(AstNode node) {
    Span span = node.span();
    BodyLowering inner = new BodyLowering(context, node.child(0).children(), grounded);
    if (AggregateProjections.countsDistinctBindings(node)) {
      inner.literals.replaceAll(literal -> AggregateProjections.withoutWildcards(literal, context));
    }
    Term value =
        node.children().size() > 1 ? inner.term(node.child(1)) : Term.Constant.of(true, span);
    StandardAggregate function =
        StandardAggregate.valueOf(node.text().replace("mean", "avg").toUpperCase(Locale.ROOT));
    Term.Variable result = fresh(span);
    literals.add(
        new Literal.Aggregation(result, function, value, inner.literals, shared(node), span));
    boolean total = function == StandardAggregate.COUNT || function == StandardAggregate.SUM;
    Term exact = total ? result : present(result);
    return function.isLattice()
        ? exact
        : new Term.Call(functors.total(node.sort(), total), List.of(exact), span);
  }

  /** Soufflé has no NULL, so a missing value makes the body fail. */
  private Term present(Term value) {
    Term variable = value instanceof Term.Variable ? value : equate(fresh(value.span()), value);
    literals.add(
        new Literal.Condition(
            new Term.Call(LogicalOperator.IS_NOT_NULL, List.of(variable), value.span())));
    return variable;
  }

  private Term.Variable fresh(Span span) {
    return new Term.Variable("value" + context.names.freshSuffix(), span);
  }

  private List<Term> terms(AstNode node) {
    return node.children().stream().map(this::term).toList();
  }

  private static List<TypeAttribute> sorts(AstNode node) {
    return node.children().stream().map(AstNode::sort).toList();
  }

  private static String tag(AstNode pattern) {
    return pattern.is(Form.RECORD) ? "" : "$" + pattern.text();
  }

  private static Term call(Overload overload, List<Term> arguments, Span span) {
    return new Term.Call(Functors.fixed(overload), arguments, span);
  }
}
