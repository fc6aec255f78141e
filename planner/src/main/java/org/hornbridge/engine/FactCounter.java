package org.hornbridge.engine;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.LongSupplier;
import org.hornbridge.algebra.DerivedRelation;
import org.hornbridge.budget.StatementBudget;

/**
 * Counts derived facts against the budget. A helper relation, such as a query's result, is checked
 * against the limit separately, so that querying facts does not count them twice.
 */
public final class FactCounter {
  private final StatementBudget budget;
  private final Map<DerivedRelation, LongSupplier> tracked = new LinkedHashMap<>();
  private long completedFacts;

  public FactCounter(StatementBudget budget) {
    this.budget = budget;
  }

  /** Tracks the size of a relation in the current stratum. */
  public void track(DerivedRelation relation, LongSupplier size) {
    if (tracked.isEmpty()) {
      budget.startStratum(relation.name());
    }
    tracked.put(relation, size);
  }

  public void check() {
    if (!tracked.isEmpty()) {
      budget.countPoll();
    }
    total();
  }

  /** Adds the current stratum's relations to the total, and stops tracking them. */
  public void endStratum() {
    completedFacts = total();
    tracked.clear();
  }

  private long total() {
    long total = completedFacts;
    for (Map.Entry<DerivedRelation, LongSupplier> entry : tracked.entrySet()) {
      DerivedRelation relation = entry.getKey();
      long size = entry.getValue().getAsLong();
      total += relation.isHelper() ? 0 : size;
      budget.checkFacts(relation.isHelper() ? size : total, relation.name());
    }
    return total;
  }
}
