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
import org.hornbridge.diagnostic.Diagnostics;
import org.hornbridge.diagnostic.Fault;
import org.hornbridge.function.AggregateFunction;

/** Orders relations so that each is complete before anything negates or counts it. */
final class Stratify {
  private final Map<Predicate.Derived, List<Clause>> clauses;

  Stratify(Map<Predicate.Derived, List<Clause>> clauses) {
    this.clauses = clauses;
  }

  /** The strata that {@code wanted} need, in an order to compute them in. */
  List<List<Predicate.Derived>> strata(Collection<Predicate.Derived> wanted) {
    return Components.of(wanted, this::dependencies);
  }

  /** Reports each recursion through negation or aggregation. Gives whether there was none. */
  boolean check(List<Predicate.Derived> stratum, Diagnostics diagnostics) {
    Set<Predicate> members = new HashSet<>(stratum);
    for (Predicate.Derived head : stratum) {
      for (Clause clause : clauses.getOrDefault(head, List.of())) {
        for (Clause.Use use : head.countsMatches() ? clause.uses().toList() : clause.negations()) {
          if (members.contains(use.predicate())) {
            report(head, use, clause.negations().contains(use), diagnostics);
            return false;
          }
        }
      }
    }
    return true;
  }

  private void report(
      Predicate.Derived head, Clause.Use use, boolean negated, Diagnostics diagnostics) {
    String through =
        negated
            ? "not"
            : head.aggregates().values().stream()
                    .filter(function -> !function.isLattice())
                    .map(AggregateFunction::label)
                    .findFirst()
                    .orElseThrow()
                + " over";
    String cycle = String.join(" -> ", path((Predicate.Derived) use.predicate(), head));
    diagnostics.error(
        Fault.NOT_STRATIFIED,
        use.span(),
        "%s depends on itself through %s: %s -> %s %s"
            .formatted(
                head.name(), negated ? "negation" : "aggregation", head.name(), through, cycle),
        negated
            ? "A relation must be complete before it is negated. Break the cycle."
            : "Only min and max can be recursive. Recurse first, and aggregate in another relation.");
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
    return clauses.getOrDefault(predicate, List.of()).stream()
        .flatMap(Clause::uses)
        .map(Clause.Use::predicate)
        .filter(Predicate.Derived.class::isInstance)
        .map(Predicate.Derived.class::cast)
        .distinct()
        .toList();
  }
}
