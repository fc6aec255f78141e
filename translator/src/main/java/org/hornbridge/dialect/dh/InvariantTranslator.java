package org.hornbridge.dialect.dh;

import com.google.common.collect.Sets;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.hornbridge.check.ExpandDisjunctions;
import org.hornbridge.check.VariableBindings;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.dialect.syntax.ParserSupport;
import org.hornbridge.function.ConditionOperator;
import org.hornbridge.grammar.DhParser;
import org.hornbridge.program.Literal;
import org.hornbridge.program.RelationName;
import org.hornbridge.program.Rule;
import org.hornbridge.program.Term;

/**
 * Translates an invariant, which must hold for every binding of its parameters, into rules that
 * find the bindings that violate it.
 */
final class InvariantTranslator {
  private InvariantTranslator() {}

  /** The last rule derives the violations. */
  static List<Rule> rules(
      DhParser.InvariantContext context, BodyReader body, ParserSupport syntax, int number) {
    Span span = syntax.span(context);
    Map<String, Term.Variable> named = new LinkedHashMap<>();
    for (DhParser.NameContext name : context.name().subList(1, context.name().size())) {
      if (!(body.variableOrConstant(name) instanceof Term.Variable variable)
          || named.put(variable.name(), variable) != null) {
        throw new DatalogException(
            ErrorKind.SYNTAX,
            syntax.span(name),
            "the parameters of an invariant are distinct variables",
            null);
      }
    }
    List<Term.Variable> parameters = List.copyOf(named.values());
    List<Rule.Output> head = parameters.stream().map(Rule.Output::of).toList();
    List<Literal> holds = new ArrayList<>(body.readInvariantBody(context.body(), parameters));
    List<Literal> domain = domain(body, named.keySet(), span);
    Set<String> ranging =
        VariableBindings.boundBy(
            ExpandDisjunctions.apply(
                    List.of(
                        new Rule(RelationName.Named.internal("domain", span), head, domain, span)))
                .get(0)
                .body());
    for (Term.Variable parameter : parameters) {
      if (!ranging.contains(parameter.name())) {
        throw new DatalogException(
            ErrorKind.UNBOUND_VARIABLE,
            parameter.span(),
            "the parameter "
                + parameter.name()
                + " stands in no atom, so it has no values to range over",
            null);
      }
      // As with SQL's constraints, NULL is never a violation.
      domain.add(
          new Literal.Condition(
              new Term.Call(ConditionOperator.IS_NOT_NULL, List.of(parameter), span)));
    }
    RelationName.Named bindings = RelationName.Named.internal("bindings " + number, span);
    RelationName.Named satisfied = RelationName.Named.internal("holds " + number, span);
    Literal binding = Literal.Atom.positional(bindings, parameters, ConditionOperator.EQUAL);
    holds.add(binding);
    return List.of(
        new Rule(bindings, head, domain, span),
        new Rule(satisfied, head, holds, span),
        new Rule(
            RelationName.Named.internal("invariant " + number, span),
            head,
            List.of(
                binding,
                new Literal.Negation(
                    Literal.Atom.positional(satisfied, parameters, ConditionOperator.EQUAL), span)),
            span));
  }

  /**
   * A parameter ranges over its values in the first positive atom that contains it, or else in all
   * the aggregated or negated atoms that do.
   */
  private static List<Literal> domain(BodyReader body, Set<String> parameters, Span span) {
    List<Literal> domain = new ArrayList<>();
    Set<String> unbound = new HashSet<>(parameters);
    for (Literal.Atom atom : body.positiveAtoms()) {
      if (unbound.removeAll(names(atom))) {
        domain.addAll(body.projection(atom, parameters));
      }
    }
    Map<Set<String>, List<List<Literal>>> groups = new LinkedHashMap<>();
    for (Literal.Atom atom : body.aggregatedOrNegatedAtoms()) {
      Set<String> own = Set.copyOf(Sets.intersection(names(atom), unbound));
      if (!own.isEmpty()) {
        groups
            .computeIfAbsent(own, same -> new ArrayList<>())
            .add(body.projection(atom, parameters));
      }
    }
    groups.values().forEach(branches -> domain.add(new Literal.Disjunction(branches, span)));
    return domain;
  }

  private static Set<String> names(Literal.Atom atom) {
    return atom.arguments().stream()
        .map(Literal.Argument::term)
        .filter(Term.Variable.class::isInstance)
        .map(term -> ((Term.Variable) term).name())
        .collect(Collectors.toSet());
  }
}
