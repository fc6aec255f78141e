package org.hornbridge.backend;

import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.hornbridge.budget.StatementBudget;

/**
 * The semi-naive loop of a recursive WITH query, over rows of type {@code R}. It drops repeated
 * rows and applies the statement's limits, and never computes a value.
 */
public interface RecursiveCteEvaluator<R> {

  /** Has the backend run one part. The two lists are new objects in each round. */
  void evaluate(DecomposedRecursiveCte.Part part, List<R> delta, List<R> all, Consumer<R> sink)
      throws SQLException;

  /** A new filter, which passes a row unless it has passed an equal one. */
  Predicate<R> distinctFilter();

  /** The approximate size of a row in the heap. */
  long sizeInBytes(R row);

  /** Returns the rows of the anchor and then of each round, until a round finds none. */
  default List<R> fixpoint(DecomposedRecursiveCte query, StatementBudget budget)
      throws SQLException {
    Predicate<R> isNew = query.distinct() ? distinctFilter() : row -> true;
    List<R> all = new ArrayList<>();
    List<R> delta = List.of();
    long round = 0;
    do {
      List<R> found = new ArrayList<>();
      Consumer<R> sink =
          row -> {
            budget.check();
            if (isNew.test(row)) {
              found.add(row);
              budget.memory().reserve(sizeInBytes(row));
              budget.checkFacts((long) all.size() + found.size(), query.name());
            }
          };
      List<R> before = all.subList(0, all.size());
      for (DecomposedRecursiveCte.Part part :
          round == 0 ? List.of(query.anchor()) : query.steps()) {
        evaluate(part, delta, before, sink);
      }
      if (round == 0) {
        // This comes after the anchor, which may evaluate rules that report their own progress.
        budget.startStratum(query.name());
      }
      budget.checkRounds(round++, query.name());
      all.addAll(found);
      delta = found;
    } while (!delta.isEmpty());
    return all;
  }
}
