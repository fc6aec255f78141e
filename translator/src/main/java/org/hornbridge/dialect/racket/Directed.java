package org.hornbridge.dialect.racket;

import com.google.common.collect.HashMultimap;
import com.google.common.collect.Multimap;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.hornbridge.function.ScalarFunction;
import org.hornbridge.program.Literal;
import org.hornbridge.program.RelationName;
import org.hornbridge.program.Term;

/**
 * The predicates whose answers depend on how they are called, or that may have no end of answers.
 */
final class Directed {
  private final Set<String> predicates = new HashSet<>();

  Directed(Theory theory) {
    Multimap<String, String> callers = HashMultimap.create();
    Deque<String> found = new ArrayDeque<>();
    for (Statement.Clause first : theory.firstClauses()) {
      String predicate = first.head().predicate();
      for (Statement.Clause clause : theory.clauses(predicate)) {
        clause.body().stream()
            .filter(Goal::isAtom)
            .forEach(goal -> callers.put(goal.predicate(), predicate));
        if (!standsAlone(clause)) {
          found.add(predicate);
        }
      }
    }
    while (!found.isEmpty()) {
      String predicate = found.remove();
      if (predicates.add(predicate)) {
        found.addAll(callers.get(predicate));
      }
    }
  }

  boolean contains(String predicate) {
    return predicates.contains(predicate);
  }

  /** Whether it calls no function, and its own body binds each variable in time. */
  private static boolean standsAlone(Statement.Clause clause) {
    Resolution alone = new Resolution(clause.head(), List.of(), null);
    return clause.body().stream().allMatch(goal -> goal.answers() == null)
        && alone.follow(
            clause.body(),
            new Resolution.Callees() {
              @Override
              public RelationName.Named call(
                  Goal goal, List<Integer> pattern, List<Term> given, List<Literal> before) {
                return RelationName.Named.internal("any", goal.span());
              }

              @Override
              public List<ScalarFunction> functions(Goal external) {
                return List.of();
              }
            })
        && clause.head().arguments().stream().allMatch(alone::isKnown);
  }
}
