package org.hornbridge.planner;

import java.sql.SQLException;
import java.util.List;
import org.hornbridge.algebra.Plan;
import org.hornbridge.backend.BackendSql;
import org.hornbridge.engine.Cursor;
import org.hornbridge.engine.Execution;
import org.hornbridge.engine.Reads;
import org.hornbridge.engine.memory.MemoryEngine;
import org.hornbridge.optimise.Optimiser;

/** An optimised plan, ready to run any number of times. */
public final class PreparedPlan {
  private final Plan plan;
  private final Reads reads;
  private final MemoryEngine memory;

  public PreparedPlan(Plan translated, BackendSql sql) {
    this.plan = Optimiser.optimise(translated);
    this.reads = new Reads(plan, sql);
    this.memory = new MemoryEngine(plan, reads);
  }

  public List<Plan.Output> outputs() {
    return plan.outputs();
  }

  /** One cursor for each output. */
  public List<Cursor> run(Execution execution) throws SQLException {
    return memory.run(execution);
  }

  public String explain() {
    return PlanText.of(plan, reads);
  }
}
