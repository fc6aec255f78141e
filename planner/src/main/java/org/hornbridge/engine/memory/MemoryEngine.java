package org.hornbridge.engine.memory;

import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.calcite.rel.RelNode;
import org.hornbridge.algebra.Plan;
import org.hornbridge.backend.Cursor;
import org.hornbridge.budget.MemoryAccount;
import org.hornbridge.engine.Execution;
import org.hornbridge.engine.Reads;
import org.hornbridge.engine.memory.join.Body;

/** A plan made ready for the memory engine. It can be run many times, by many threads. */
public final class MemoryEngine {
  private final Plan plan;
  private final Reads reads;
  private final Map<RelNode, Body> bodies = new ConcurrentHashMap<>();

  public MemoryEngine(Plan plan, Reads reads) {
    this.plan = plan;
    this.reads = reads;
  }

  /** One cursor for each of the plan's outputs. */
  public List<Cursor> run(Execution execution) throws SQLException {
    try {
      Evaluation evaluation =
          new Evaluation(execution, node -> bodies.computeIfAbsent(node, n -> new Body(n, reads)));
      evaluation.load(reads.all());
      plan.strata().forEach(evaluation::compute);
      for (Plan.Check check : plan.checks()) {
        TableCursor violations = evaluation.cursor(check.violations());
        if (violations.next()) {
          throw Execution.violation(check, violations.row());
        }
      }
      return plan.outputs().stream().<Cursor>map(o -> evaluation.cursor(o.algebra())).toList();
    } catch (OutOfMemoryError e) {
      // Another thread took the room that the account had seen. What this run held is free again.
      throw MemoryAccount.heapIsFull();
    }
  }
}
