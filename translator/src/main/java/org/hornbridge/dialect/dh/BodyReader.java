package org.hornbridge.dialect.dh;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Sets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.hornbridge.check.VariableBindings;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.dialect.syntax.ParserSupport;
import org.hornbridge.function.ConditionOperator;
import org.hornbridge.function.StandardAggregate;
import org.hornbridge.function.StandardFunctions;
import org.hornbridge.grammar.DhParser;
import org.hornbridge.program.Literal;
import org.hornbridge.program.RelationName;
import org.hornbridge.program.Term;
import org.hornbridge.value.Type;

/** Translates the body of one rule or invariant. */
final class BodyReader {

  private final ParserSupport syntax;
  private final DeclaredRelations relations;
  private final TermReader terms;
  private final List<Literal> literals = new ArrayList<>();
  private final List<PendingAggregate> aggregates = new ArrayList<>();

  /** The type that each variable's uses expect. An observation's value is cast to it. */
  private final Map<String, Type> expectedTypes = new HashMap<>();

  /** An aggregate whose shared variables are not known yet. */
  private record PendingAggregate(
      Term.Variable result, StandardAggregate function, Literal.Atom atom, Term value, Span span) {}

  BodyReader(ParserSupport syntax, DeclaredRelations relations, TermReader terms) {
    this.syntax = syntax;
    this.relations = relations;
    this.terms = terms;
  }

  Literal.Atom head(DhParser.AtomContext head) {
    return atom(head);
  }

  Term variableOrConstant(DhParser.NameContext name) {
    return terms.variableOrConstant(name);
  }

  /**
   * Reads a rule's body. A variable that an aggregate shares with the rule, and that nothing else
   * binds, ranges over its values in the aggregated atom.
   */
  List<Literal> readRuleBody(DhParser.BodyContext body, Literal.Atom head) {
    body.literal().forEach(this::read);
    List<Literal> all = finish(head.variables(), false);
    Set<String> bound = VariableBindings.boundBy(all);
    Map<Set<String>, List<List<Literal>>> groups = new LinkedHashMap<>();
    for (PendingAggregate aggregate : aggregates) {
      Set<String> free =
          sharedVariables(aggregate, head.variables()).stream()
              .map(Term.Variable::name)
              .filter(name -> !bound.contains(name))
              .collect(Collectors.toSet());
      if (!free.isEmpty()) {
        groups
            .computeIfAbsent(free, same -> new ArrayList<>())
            .add(projection(aggregate.atom, free));
      }
    }
    groups
        .values()
        .forEach(branches -> all.add(new Literal.Disjunction(branches, syntax.span(body))));
    return all;
  }

  /** Reads an invariant's body. A condition on the min or max of no rows is satisfied. */
  List<Literal> readInvariantBody(DhParser.BodyContext body, List<Term.Variable> parameters) {
    body.literal().forEach(this::read);
    return finish(parameters.stream(), true);
  }

  /** The positive atoms, in source order. */
  List<Literal.Atom> positiveAtoms() {
    return literals.stream()
        .filter(Literal.Atom.class::isInstance)
        .map(Literal.Atom.class::cast)
        .toList();
  }

  /** The atoms that are aggregated or negated. */
  List<Literal.Atom> aggregatedOrNegatedAtoms() {
    return Stream.concat(
            aggregates.stream().map(PendingAggregate::atom),
            literals.stream()
                .filter(Literal.Negation.class::isInstance)
                .map(not -> ((Literal.Negation) not).atom()))
        .toList();
  }

  /** A body that binds the {@code kept} variables to their values in an atom. */
  List<Literal> projection(Literal.Atom atom, Set<String> kept) {
    UnaryOperator<Term> hide =
        term ->
            term instanceof Term.Variable variable && !kept.contains(variable.name())
                ? new Term.Variable("_" + variable.name() + "@" + atom.span().start(), term.span())
                : term instanceof Term.Call ? new Term.Wildcard(term.span()) : term;
    return withObservationCasts(
        new Literal.Atom(
            atom.relation(),
            atom.arguments().stream()
                .map(a -> new Literal.Argument(null, hide.apply(a.term()), a.span()))
                .toList(),
            ConditionOperator.EQUAL,
            null,
            atom.span()));
  }

  private void read(DhParser.LiteralContext context) {
    Span span = syntax.span(context);
    if (context instanceof DhParser.MatchContext match
        && TermReader.isHelper(match.atom().name())) {
      Term test = terms.helperCall(match.atom());
      literals.add(
          new Literal.Condition(
              match.NOT() == null
                  ? test
                  : new Term.Call(ConditionOperator.NOT, List.of(test), span)));
    } else if (context instanceof DhParser.MatchContext match) {
      literals.add(
          match.NOT() == null
              ? atom(match.atom())
              : new Literal.Negation(atom(match.atom()), span));
    } else {
      DhParser.ComparisonContext comparison = (DhParser.ComparisonContext) context;
      List<Term> sides = comparison.operand().stream().map(this::operand).toList();
      for (int side = 0; side < 2; side++) {
        if (sides.get(side) instanceof Term.Variable variable
            && sides.get(1 - side) instanceof Term.Constant constant) {
          expectedTypes.putIfAbsent(
              variable.name(), constant.type().kind().isNumber() ? Type.DECIMAL : constant.type());
        }
      }
      ConditionOperator logic =
          requireNonNull(
              ConditionOperator.COMPARISONS.get(comparison.operator.getText().replace("==", "=")));
      literals.add(
          logic == ConditionOperator.EQUAL
              ? new Literal.Equation(sides.get(0), sides.get(1), logic, span)
              : new Literal.Condition(new Term.Call(logic, sides, span)));
    }
  }

  private Term operand(DhParser.OperandContext operand) {
    if (operand.function == null) {
      return terms.term(operand.expression());
    }
    Span span = syntax.span(operand);
    StandardAggregate function =
        StandardAggregate.valueOf(operand.function.getText().toUpperCase(Locale.ROOT));
    Literal.Atom atom = atom(operand.atom());
    Term value =
        operand.name() == null
            ? Term.Constant.of(true, span)
            : terms.variableOrConstant(operand.name());
    if (operand.name() != null
        && !(value instanceof Term.Variable variable
            && atom.variables().anyMatch(use -> use.name().equals(variable.name())))) {
      throw new DatalogException(
          ErrorKind.BAD_AGGREGATE,
          value.span(),
          function.label() + " needs a variable of its atom here",
          "Write something like total = sum price(_, amount), amount.");
    }
    if (function == StandardAggregate.SUM) {
      value
          .variables()
          .forEach(variable -> expectedTypes.putIfAbsent(variable.name(), Type.DECIMAL));
    }
    Term.Variable result = new Term.Variable("_" + function.label() + "@" + span.start(), span);
    aggregates.add(new PendingAggregate(result, function, atom, value, span));
    return function == StandardAggregate.SUM
        ? new Term.Call(
            requireNonNull(StandardFunctions.byName().get("coalesce")),
            List.of(result, Term.Constant.of(0L, span)),
            span)
        : result;
  }

  private Literal.Atom atom(DhParser.AtomContext context) {
    List<Literal.Argument> arguments = new ArrayList<>();
    RelationName.Named name = relations.resolve(context.name(), context.expression().size());
    for (DhParser.ExpressionContext expression : context.expression()) {
      Term term = terms.term(expression);
      Type declared = relations.type(name.key(), arguments.size());
      if (term instanceof Term.Variable variable
          && !declared.isNull()
          && !name.key().equals(DeclaredRelations.ATOM)) {
        expectedTypes.put(variable.name(), declared);
      }
      arguments.add(new Literal.Argument(null, term, term.span()));
    }
    return new Literal.Atom(name, arguments, ConditionOperator.EQUAL, null, syntax.span(context));
  }

  private List<Literal> finish(Stream<Term.Variable> outside, boolean isInvariant) {
    List<Term.Variable> outerVariables = outside.toList();
    List<Literal> all = new ArrayList<>();
    List<Term.Variable> minMaxResults =
        aggregates.stream()
            .filter(aggregate -> aggregate.function.isLattice())
            .map(PendingAggregate::result)
            .collect(Collectors.toCollection(ArrayList::new));
    Set<String> bound =
        Sets.union(
            VariableBindings.boundBy(List.copyOf(positiveAtoms())),
            outerVariables.stream().map(Term.Variable::name).collect(Collectors.toSet()));
    for (Literal literal : literals) {
      if (isInvariant
          && literal instanceof Literal.Equation e
          && e.left() instanceof Term.Variable left
          && !bound.contains(left.name())
          && e.right().variables().anyMatch(minMaxResults::contains)) {
        minMaxResults.add(left);
      }
    }
    for (Literal literal : literals) {
      all.addAll(
          isInvariant && literal instanceof Literal.Condition test
              ? List.of(orIsNull(test, minMaxResults))
              : withObservationCasts(literal));
    }
    for (PendingAggregate aggregate : aggregates) {
      all.add(
          new Literal.Aggregation(
              aggregate.result,
              aggregate.function,
              aggregate.value,
              withObservationCasts(aggregate.atom),
              sharedVariables(aggregate, outerVariables.stream()),
              aggregate.span));
      if (aggregate.function.isLattice() && !isInvariant) {
        all.add(
            new Literal.Condition(
                new Term.Call(
                    ConditionOperator.IS_NOT_NULL, List.of(aggregate.result), aggregate.span)));
      }
    }
    return all;
  }

  private static Literal orIsNull(Literal.Condition test, List<Term.Variable> minMaxResults) {
    Stream<Term> missing =
        test.variables()
            .filter(use -> minMaxResults.stream().anyMatch(each -> each.name().equals(use.name())))
            .map(use -> new Term.Call(ConditionOperator.IS_NULL, List.of(use), use.span()));
    return new Literal.Condition(
        new Term.Call(
            ConditionOperator.OR,
            Stream.concat(Stream.of(test.term()), missing).toList(),
            test.span()));
  }

  private List<Term.Variable> sharedVariables(
      PendingAggregate aggregate, Stream<Term.Variable> outside) {
    Set<String> names =
        Stream.concat(outside, literals.stream().flatMap(Literal::variables))
            .map(Term.Variable::name)
            .collect(Collectors.toCollection(HashSet::new));
    return aggregate.atom.variables().filter(variable -> names.remove(variable.name())).toList();
  }

  /**
   * The values of all observations share one column, so each is cast to the type that its use
   * expects.
   */
  private List<Literal> withObservationCasts(Literal literal) {
    if (literal instanceof Literal.Negation not) {
      List<Literal> inner = withObservationCasts(not.atom());
      return inner.size() == 1
          ? List.of(not)
          : List.of(
              new Literal.NotExists(
                  inner,
                  not.variables().filter(variable -> !variable.isHidden()).toList(),
                  false,
                  not.span()));
    }
    if (!(literal instanceof Literal.Atom atom)
        || !((RelationName.Named) atom.relation()).key().equals(DeclaredRelations.ATOM)
        || atom.arguments().size() != 3) {
      return List.of(literal);
    }
    Term value = atom.arguments().get(2).term();
    Type type =
        value instanceof Term.Variable variable
            ? expectedTypes.getOrDefault(variable.name(), Type.NULL)
            : value instanceof Term.Constant constant ? constant.type() : Type.NULL;
    if (type.isNull() || type.kind().isText()) {
      return List.of(literal);
    }
    Term.Variable raw = new Term.Variable("_value@" + value.span().start(), value.span());
    List<Literal.Argument> arguments =
        List.of(
            atom.arguments().get(0),
            atom.arguments().get(1),
            new Literal.Argument(null, raw, value.span()));
    return List.of(
        new Literal.Atom(atom.relation(), arguments, ConditionOperator.EQUAL, null, atom.span()),
        new Literal.Equation(
            value,
            DeclaredTypeCasts.cast(
                value instanceof Term.Constant && type.kind().isNumber() ? Type.DECIMAL : type,
                raw,
                true),
            ConditionOperator.EQUAL,
            value.span()));
  }
}
