package org.hornbridge.dialect.souffle;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.dialect.souffle.AstNode.Kind;
import org.hornbridge.function.ConditionOperator;
import org.hornbridge.function.ListFunctions;
import org.hornbridge.function.Overload;
import org.hornbridge.function.StandardAggregate;
import org.hornbridge.program.Literal;
import org.hornbridge.program.RelationName;
import org.hornbridge.program.Rule;
import org.hornbridge.program.Term;
import org.hornbridge.value.Type;
import org.jspecify.annotations.Nullable;

/**
 * Lowers one typed, grounded conjunction to the common literals. A record is built or destructured,
 * depending on which side of its equation is bound.
 */
final class BodyLowering {

  /**
   * The state shared by all the bodies of a clause. {@code relations} resolves an atom to the
   * relation that it reads. {@code equivalenceClasses} gives the relation of members and their
   * classes that stands for an atom, if there is one.
   */
  record Context(
      Functors functors,
      UserFunctors userFunctors,
      Function<AstNode, RelationName.Named> relations,
      Function<AstNode, RelationName.@Nullable Named> equivalenceClasses,
      ClauseNormaliser normaliser,
      List<Rule> helperRules) {}

  private final Context context;
  private final Functors functors;
  private final List<Literal> literals = new ArrayList<>();

  /** The variables that the whole body binds. */
  private final Set<String> grounded;

  private final GroundedVariables groundedSoFar;

  BodyLowering(Context context, List<AstNode> body, Set<String> boundOutside) {
    this.context = context;
    this.functors = context.functors;
    this.grounded = new GroundedVariables(body, boundOutside, aggregate -> true).bound();
    this.groundedSoFar =
        new GroundedVariables(
            body.stream().filter(literal -> literal.is(Kind.ATOM)).toList(),
            boundOutside,
            aggregate -> true);
    List<AstNode> equations = new ArrayList<>();
    for (AstNode literal : body) {
      if (literal.isEquation()) {
        splitEquation(literal.child(0), literal.child(1), equations);
      } else {
        add(literal);
      }
    }
    while (!equations.isEmpty()) {
      if (!equations.removeIf(this::solveEquation)) {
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

  private void splitEquation(AstNode left, AstNode right, List<AstNode> equations) {
    if (!left.isPattern() || !right.isPattern()) {
      if (!left.is(Kind.WILDCARD) && !right.is(Kind.WILDCARD)) {
        equations.add(AstNode.equation(left, right));
      } else if (left.is(Kind.AGGREGATE) || right.is(Kind.AGGREGATE)) {
        term(left.is(Kind.WILDCARD) ? right : left);
      }
    } else if (left.text().equals(right.text())
        && left.children().size() == right.children().size()) {
      IntStream.range(0, left.children().size())
          .forEach(i -> splitEquation(left.child(i), right.child(i), equations));
    } else {
      literals.add(new Literal.Condition(Term.Constant.of(false, left.span())));
    }
  }

  private boolean solveEquation(AstNode equation) {
    int source = groundedSoFar.isGrounded(equation.child(0)) ? 0 : 1;
    if (!groundedSoFar.isGrounded(equation.child(source))) {
      return false;
    }
    AstNode target = equation.child(1 - source);
    if (groundedSoFar.isGrounded(target)) {
      equate(term(target), term(equation.child(source)));
    } else {
      match(target, term(equation.child(source)));
    }
    groundedSoFar.bind(target);
    return true;
  }

  private void add(AstNode literal) {
    Span span = literal.span();
    RelationName.Named classes =
        literal.is(Kind.ATOM) ? context.equivalenceClasses.apply(literal) : null;
    if (classes != null) {
      Term shared = freshVariable(span);
      for (Term member : literal.children().stream().map(this::atomArgument).toList()) {
        literals.add(
            Literal.Atom.positional(classes, List.of(member, shared), ConditionOperator.EQUAL));
      }
    } else if (literal.is(Kind.ATOM)) {
      literals.add(
          Literal.Atom.positional(
              context.relations.apply(literal),
              literal.children().stream().map(this::atomArgument).toList(),
              ConditionOperator.EQUAL));
    } else if (literal.is(Kind.NOT)) {
      AstNode atom = literal.child(0);
      boolean partial =
          atom.children().stream()
              .anyMatch(
                  argument ->
                      !argument.is(Kind.WILDCARD)
                          && !argument.findInScope(Kind.WILDCARD).isEmpty());
      literals.add(
          literal.isScope() || partial || context.equivalenceClasses.apply(atom) != null
              ? notExists(literal.isScope() ? atom.children() : List.of(atom), span)
              : new Literal.Negation(
                  Literal.Atom.positional(
                      context.relations.apply(atom),
                      atom.children().stream().map(this::term).toList(),
                      ConditionOperator.EQUAL),
                  span));
    } else {
      ConditionOperator comparison = ConditionOperator.COMPARISONS.get(literal.text());
      Term test =
          new Term.Call(
              comparison != null
                  ? comparison
                  : Functors.asFunction(functors.stringConstraint(literal.text().replace("!", ""))),
              literal.children().stream().map(this::term).toList(),
              span);
      literals.add(
          new Literal.Condition(
              comparison == null && literal.text().startsWith("!")
                  ? new Term.Call(ConditionOperator.NOT, List.of(test), span)
                  : test));
    }
  }

  private Literal notExists(List<AstNode> body, Span span) {
    List<Term.Variable> shared = sharedVariables(new AstNode(Kind.AND, "", body, span));
    return new Literal.NotExists(
        new BodyLowering(context, body, grounded).literals, shared, false, span);
  }

  private List<Term.Variable> sharedVariables(AstNode scope) {
    Set<String> seen = new HashSet<>();
    return scope.findAll(Kind.VARIABLE).stream()
        .filter(use -> grounded.contains(use.text()) && seen.add(use.text()))
        .map(use -> new Term.Variable(use.text(), use.span()))
        .toList();
  }

  /** The term for an argument of a positive atom. */
  Term atomArgument(AstNode argument) {
    if (!argument.isPattern() && !argument.is(Kind.CAST)) {
      return term(argument);
    }
    if (argument.findAll(Kind.VARIABLE).isEmpty() && argument.findAll(Kind.WILDCARD).isEmpty()) {
      return term(argument);
    }
    Term whole = freshVariable(argument.span());
    match(argument, whole);
    return whole;
  }

  /** Unifies an argument with a value, destructuring it if the argument is a record or a branch. */
  private void match(AstNode argument, Term value) {
    Span span = argument.span();
    if (argument.is(Kind.CAST)) {
      match(
          argument.child(0),
          cast(value, argument.typeAttribute(), argument.child(0).typeAttribute(), span));
    } else if (argument.isPattern()) {
      Term whole = value instanceof Term.Variable ? value : equate(freshVariable(span), value);
      literals.add(
          new Literal.Condition(
              call(
                  Functors.hasShape(tag(argument), argument.children().size()),
                  List.of(whole),
                  span)));
      for (int i = 0; i < argument.children().size(); i++) {
        match(
            argument.child(i),
            call(
                functors.field(tag(argument), i, argument.child(i).typeAttribute()),
                List.of(whole),
                span));
      }
    } else if (!argument.is(Kind.WILDCARD)) {
      equate(term(argument), value);
    }
  }

  private Term equate(Term left, Term right) {
    literals.add(new Literal.Equation(left, right, ConditionOperator.EQUAL, left.span()));
    return left;
  }

  Term term(AstNode node) {
    Span span = node.span();
    Type type = functors.words().type(node.typeAttribute());
    return switch (node.kind()) {
      case VARIABLE -> new Term.Variable(node.text(), span);
      case WILDCARD -> new Term.Wildcard(span);
      case NUMBER ->
          new Term.Constant(
              functors.words().parseLiteral(node.text(), node.typeAttribute()), type, span);
      case STRING -> new Term.Constant(node.text(), type, span);
      case NIL -> new Term.Constant(Functors.NIL, type, span);
      case RECORD, BRANCH_INIT ->
          call(functors.pack(tag(node), typeAttributes(node)), terms(node), span);
      case CAST ->
          cast(term(node.child(0)), node.child(0).typeAttribute(), node.typeAttribute(), span);
      case AGGREGATE -> aggregate(node);
      case USER_FUNCTOR_CALL -> userFunctorCall(node);
      default -> {
        Term result =
            call(
                functors.builtIn(node.text(), node.typeAttribute(), typeAttributes(node)),
                terms(node),
                span);
        if (!node.text().equals("range")) {
          yield result;
        }
        Term element = freshVariable(span);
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

  private Term userFunctorCall(AstNode node) {
    return requireNotNull(call(context.userFunctors.resolve(node), terms(node), node.span()));
  }

  private Term aggregate(AstNode node) {
    Span span = node.span();
    BodyLowering inner = new BodyLowering(context, node.child(0).children(), grounded);
    if (AggregateDuplicateSemantics.countsDistinctBindings(node)) {
      inner.literals.replaceAll(
          literal -> AggregateDuplicateSemantics.withoutWildcards(literal, context));
    }
    Term value =
        node.children().size() > 1 ? inner.term(node.child(1)) : Term.Constant.of(true, span);
    StandardAggregate function =
        StandardAggregate.valueOf(node.text().replace("mean", "avg").toUpperCase(Locale.ROOT));
    Term.Variable result = freshVariable(span);
    literals.add(
        new Literal.Aggregation(
            result, function, value, inner.literals, sharedVariables(node), span));
    boolean isCountOrSum = function == StandardAggregate.COUNT || function == StandardAggregate.SUM;
    Term exact = isCountOrSum ? result : requireNotNull(result);
    return function.isLattice()
        ? exact
        : new Term.Call(
            functors.aggregateResult(node.typeAttribute(), isCountOrSum), List.of(exact), span);
  }

  /** Soufflé has no NULL, so a missing value makes the body fail. */
  private Term requireNotNull(Term value) {
    Term variable =
        value instanceof Term.Variable ? value : equate(freshVariable(value.span()), value);
    literals.add(
        new Literal.Condition(
            new Term.Call(ConditionOperator.IS_NOT_NULL, List.of(variable), value.span())));
    return variable;
  }

  private Term.Variable freshVariable(Span span) {
    return new Term.Variable("value" + context.normaliser.freshSuffix(), span);
  }

  private List<Term> terms(AstNode node) {
    return node.children().stream().map(this::term).toList();
  }

  private static List<TypeAttribute> typeAttributes(AstNode node) {
    return node.children().stream().map(AstNode::typeAttribute).toList();
  }

  private static String tag(AstNode pattern) {
    return pattern.is(Kind.RECORD) ? "" : "$" + pattern.text();
  }

  private static Term call(Overload overload, List<Term> arguments, Span span) {
    return new Term.Call(Functors.asFunction(overload), arguments, span);
  }
}
