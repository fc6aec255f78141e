package org.hornbridge.engine;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.LongSupplier;
import org.hornbridge.algebra.Relation;
import org.hornbridge.budget.StatementBudget;

/**
 * Counts derived facts against the budget. A helper relation, such as a query's result, is held to
 * the limit alone, so that asking for facts does not count them twice.
 */
public final class FactCounter {
  private final StatementBudget budget;
  private final Map<Relation, LongSupplier> growing = new LinkedHashMap<>();
  private long settled;

  public FactCounter(StatementBudget budget) {
    this.budget = budget;
  }

  /** Follows the size of a relation in the current stratum. */
  public void watch(Relation relation, LongSupplier size) {
    if (growing.isEmpty()) {
      budget.startStratum(relation.name());
    }
    growing.put(relation, size);
  }

  public void check() {
    total();
  }

  /** Ends a stratum. */
  public void settle() {
    settled = total();
    growing.clear();
  }

  private long total() {
    long total = settled;
    for (Map.Entry<Relation, LongSupplier> entry : growing.entrySet()) {
      Relation relation = entry.getKey();
      long size = entry.getValue().getAsLong();
      total += relation.isHelper() ? 0 : size;
      budget.checkFacts(relation.isHelper() ? size : total, relation.name());
    }
    return total;
  }
}
