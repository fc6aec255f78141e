package org.hornbridge.check;

import static java.util.Objects.requireNonNull;

import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.hornbridge.diagnostic.Diagnostics;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.function.AggregateFunction;
import org.hornbridge.function.ConditionOperator;
import org.hornbridge.program.Literal;

/**
 * Groups relations into strata, and rejects recursion through negation or non-lattice aggregation.
 */
final class Stratify {
  private final Map<Predicate.Derived, List<ResolvedClause>> clauses;

  private final DefinedRelations definitions;

  Stratify(Map<Predicate.Derived, List<ResolvedClause>> clauses, DefinedRelations definitions) {
    this.definitions = definitions;
    this.clauses = clauses;
  }

  /** The strata that {@code wanted} depend on, in evaluation order. */
  List<List<Predicate.Derived>> strata(Collection<Predicate.Derived> wanted) {
    return StronglyConnectedComponents.of(wanted, this::dependencies);
  }

  /**
   * Reports the stratum's first recursion through negation or aggregation. Returns true if there is
   * none.
   */
  boolean check(List<Predicate.Derived> stratum, Diagnostics diagnostics) {
    Set<Predicate> members = new HashSet<>(stratum);
    for (Predicate.Derived head : stratum) {
      for (ResolvedClause.ResolvedAtom use : nonMonotoneAtoms(head).toList()) {
        if (members.contains(use.predicate())) {
          report(head, use, diagnostics);
          return false;
        }
      }
    }
    return true;
  }

  /** The atoms whose relations must be complete before {@code head} is evaluated. */
  private Stream<ResolvedClause.ResolvedAtom> nonMonotoneAtoms(Predicate.Derived head) {
    return Stream.concat(
        procedureInputs(head),
        clausesOf(head)
            .flatMap(
                clause ->
                    head.isDuplicateSensitive()
                        ? clause.allAtoms()
                        : Stream.concat(
                            clause.negations().stream(),
                            clause.nestedAtoms(
                                literal ->
                                    !(literal instanceof Literal.NotExists not
                                        && not.provisional())))));
  }

  private Stream<ResolvedClause.ResolvedAtom> procedureInputs(Predicate.Derived head) {
    return head.declaration().invocations().stream()
        .flatMap(call -> call.inputs().stream())
        .map(
            input ->
                new ResolvedClause.ResolvedAtom(
                    definitions.get(input),
                    new TreeMap<>(),
                    ConditionOperator.EQUAL,
                    input.span()));
  }

  private Stream<ResolvedClause> clausesOf(Predicate.Derived head) {
    return clauses.getOrDefault(head, List.of()).stream();
  }

  private void report(
      Predicate.Derived head, ResolvedClause.ResolvedAtom use, Diagnostics diagnostics) {
    boolean negated =
        clausesOf(head)
            .flatMap(
                clause ->
                    Stream.concat(
                        clause.negations().stream(),
                        clause.nestedAtoms(Literal.NotExists.class::isInstance)))
            .anyMatch(use::equals);
    String through =
        negated
            ? "not"
            : head.aggregates().values().stream()
                    .filter(function -> !function.isLattice())
                    .map(AggregateFunction::label)
                    .findFirst()
                    .orElse("an aggregate")
                + " over";
    String cycle = String.join(" -> ", path((Predicate.Derived) use.predicate(), head));
    diagnostics.error(
        ErrorKind.NOT_STRATIFIED,
        use.span(),
        "%s depends on itself through %s: %s -> %s %s"
            .formatted(
                head.name(), negated ? "negation" : "aggregation", head.name(), through, cycle),
        negated
            ? "A relation must be complete before it is negated. Break the cycle."
            : "Only min and max in a head can be recursive. Recurse first, and aggregate in another relation.");
  }

  /** The names along a shortest chain of dependencies, both ends included. */
  private Deque<String> path(Predicate.Derived from, Predicate.Derived to) {
    Map<Predicate.Derived, Predicate.Derived> reachedFrom = new HashMap<>(Map.of(from, from));
    Deque<Predicate.Derived> queue = new ArrayDeque<>(List.of(from));
    while (!reachedFrom.containsKey(to)) {
      Predicate.Derived current = queue.remove();
      for (Predicate.Derived next : dependencies(current)) {
        if (reachedFrom.putIfAbsent(next, current) == null) {
          queue.add(next);
        }
      }
    }
    Deque<String> names = new ArrayDeque<>();
    for (Predicate.Derived at = to; !at.equals(from); at = requireNonNull(reachedFrom.get(at))) {
      names.push(at.name());
    }
    names.push(from.name());
    return names;
  }

  List<Predicate.Derived> dependencies(Predicate.Derived predicate) {
    return Stream.concat(
            procedureInputs(predicate), clausesOf(predicate).flatMap(ResolvedClause::allAtoms))
        .map(ResolvedClause.ResolvedAtom::predicate)
        .filter(Predicate.Derived.class::isInstance)
        .map(Predicate.Derived.class::cast)
        .distinct()
        .toList();
  }
}
