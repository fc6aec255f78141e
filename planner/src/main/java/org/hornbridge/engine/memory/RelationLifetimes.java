package org.hornbridge.engine.memory;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.Iterables;
import com.google.common.collect.Multiset;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.hornbridge.algebra.DerivedRelation;
import org.hornbridge.engine.memory.store.MemoryTable;

/**
 * Frees each computed table after the last task that reads it, so that a long program holds little
 * more than one stratum needs.
 */
final class RelationLifetimes {
  private final OperatorEvaluator evaluator;
  private final Map<DerivedRelation, PlanTask> lastReaders = new HashMap<>();
  private final Map<DerivedRelation, MemoryTable> live = new HashMap<>();

  /** Each table once for every relation that names it, since a copy shares its source's table. */
  private final Multiset<MemoryTable> references = HashMultiset.create();

  private final Set<MemoryTable> results = new HashSet<>();

  RelationLifetimes(List<PlanTask> tasks, OperatorEvaluator evaluator) {
    this.evaluator = evaluator;
    tasks.forEach(task -> task.inputs().forEach(input -> lastReaders.put(input, task)));
  }

  /** Records the tables that a task gave, and frees what no later task reads. */
  @SuppressWarnings("ReferenceEquality") // Comparing tasks by value would walk their sets.
  void endTask(PlanTask task, List<MemoryTable> tables) {
    for (int i = 0; i < task.defines().size(); i++) {
      live.put(task.defines().get(i), tables.get(i));
      references.add(tables.get(i));
    }
    if (task.defines().isEmpty()) {
      results.addAll(tables);
    }
    for (DerivedRelation relation : Iterables.concat(task.inputs(), task.defines())) {
      MemoryTable table =
          lastReaders.getOrDefault(relation, task) == task ? live.remove(relation) : null;
      if (table != null) {
        evaluator.undefine(relation);
        if (references.remove(table, 1) == 1 && !results.contains(table)) {
          table.memory().close();
        }
      }
    }
    if (evaluator.memory().isHalfFull()) {
      references.elementSet().forEach(MemoryTable::dropIndexes);
    }
  }
}
