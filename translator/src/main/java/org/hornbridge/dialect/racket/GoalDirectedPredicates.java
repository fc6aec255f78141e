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

/** The predicates whose answers depend on their binding pattern, or may be infinite. */
final class GoalDirectedPredicates {
  private final Set<String> predicates = new HashSet<>();

  GoalDirectedPredicates(Theory theory) {
    Multimap<String, String> callers = HashMultimap.create();
    Deque<String> found = new ArrayDeque<>();
    for (RacketStatement.Clause first : theory.firstClauses()) {
      String predicate = first.head().predicate();
      for (RacketStatement.Clause clause : theory.clauses(predicate)) {
        clause.body().stream()
            .filter(RacketLiteral::isAtom)
            .forEach(goal -> callers.put(goal.predicate(), predicate));
        if (!isSelfContained(clause)) {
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

  /** Whether a clause calls no function, and its body binds each variable before it is needed. */
  private static boolean isSelfContained(RacketStatement.Clause clause) {
    ClauseSpecialiser specialiser = new ClauseSpecialiser(clause.head(), List.of(), null);
    return clause.body().stream().allMatch(goal -> goal.answers() == null)
        && specialiser.addGoals(
            clause.body(),
            new ClauseSpecialiser.Callees() {
              @Override
              public RelationName.Named call(
                  RacketLiteral goal,
                  List<Integer> pattern,
                  List<Term> boundArguments,
                  List<Literal> before) {
                return RelationName.Named.internal("any", goal.span());
              }

              @Override
              public List<ScalarFunction> functions(RacketLiteral external) {
                return List.of();
              }
            })
        && clause.head().arguments().stream().allMatch(specialiser::isBound);
  }
}
