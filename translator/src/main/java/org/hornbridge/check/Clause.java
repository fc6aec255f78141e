package org.hornbridge.check;

import java.util.List;
import java.util.SortedMap;
import java.util.stream.Stream;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.function.Logic;
import org.hornbridge.program.Literal;
import org.hornbridge.program.Term;

/**
 * A rule without disjunctions whose names are resolved.
 *
 * @param head the head's terms; for an aggregate, its argument
 * @param constraints the conditions, equations and memberships
 */
record Clause(
    Predicate.Derived predicate,
    List<Term> head,
    List<Use> atoms,
    List<Use> negations,
    List<Literal> constraints) {

  /** An atom as the terms that it matches with columns, wildcards left out. */
  record Use(Predicate predicate, SortedMap<Integer, Term> terms, Logic equality, Span span) {}

  Stream<Use> uses() {
    return Stream.concat(atoms.stream(), negations.stream());
  }
}
