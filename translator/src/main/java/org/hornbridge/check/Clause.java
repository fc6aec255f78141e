package org.hornbridge.check;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.stream.Stream;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.function.Logic;
import org.hornbridge.program.Literal;
import org.hornbridge.program.Term;

/**
 * A rule without disjunctions whose names are resolved, or a body nested in one.
 *
 * @param head the head's terms; for an aggregate, its argument
 * @param constraints the conditions, equations, memberships and nested literals
 * @param nested the body of each nested literal, by identity
 * @param given the variables that have values from outside
 */
record Clause(
    Predicate.Derived predicate,
    List<Term> head,
    List<Use> atoms,
    List<Use> negations,
    List<Literal> constraints,
    Map<Literal.Nested, Clause> nested,
    List<Term.Variable> given,
    Span span) {
  /** An atom as the terms that it matches with columns, wildcards left out. */
  record Use(Predicate predicate, SortedMap<Integer, Term> terms, Logic equality, Span span) {}

  Clause inner(Literal literal) {
    return requireNonNull(nested.get((Literal.Nested) literal));
  }

  Stream<Use> uses() {
    return Stream.concat(
        Stream.concat(atoms.stream(), negations.stream()), inside(literal -> true));
  }

  /** The atoms of the nested literals that pass a test. */
  Stream<Use> inside(java.util.function.Predicate<Literal> test) {
    return constraints.stream()
        .filter(literal -> literal instanceof Literal.Nested && test.test(literal))
        .flatMap(literal -> inner(literal).uses());
  }
}
