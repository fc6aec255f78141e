package org.hornbridge.check;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.stream.Stream;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.function.ConditionOperator;
import org.hornbridge.program.Literal;
import org.hornbridge.program.Term;

/**
 * A rule without disjunctions whose names are resolved, or a body nested in one.
 *
 * @param head the head's terms; for an aggregate, its argument
 * @param constraints the conditions, equations, memberships and nested literals
 * @param nested the body of each nested literal, by identity
 * @param outerVariables the variables that an enclosing body binds
 */
record ResolvedClause(
    Predicate.Derived predicate,
    List<Term> head,
    List<ResolvedAtom> atoms,
    List<ResolvedAtom> negations,
    List<Literal> constraints,
    Map<Literal.Nested, ResolvedClause> nested,
    List<Term.Variable> outerVariables,
    Span span) {
  /** An atom with its terms keyed by column position. Wildcards are left out. */
  record ResolvedAtom(
      Predicate predicate, SortedMap<Integer, Term> terms, ConditionOperator equality, Span span) {}

  ResolvedClause nestedClause(Literal literal) {
    return requireNonNull(nested.get((Literal.Nested) literal));
  }

  Stream<ResolvedAtom> allAtoms() {
    return Stream.concat(
        Stream.concat(atoms.stream(), negations.stream()), nestedAtoms(literal -> true));
  }

  /** The atoms of the nested literals that pass a test. */
  Stream<ResolvedAtom> nestedAtoms(java.util.function.Predicate<Literal> test) {
    return constraints.stream()
        .filter(literal -> literal instanceof Literal.Nested && test.test(literal))
        .flatMap(literal -> nestedClause(literal).allAtoms());
  }
}
