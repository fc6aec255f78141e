package org.hornbridge.planner;

import com.google.common.base.Suppliers;
import java.sql.SQLException;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.hornbridge.algebra.Plan;
import org.hornbridge.backend.Backend;
import org.hornbridge.backend.BackendSqlWriter;
import org.hornbridge.backend.RowCursor;
import org.hornbridge.catalog.StoredTable;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.Diagnostic;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.engine.ExecutionContext;
import org.hornbridge.engine.ExecutionProfile;
import org.hornbridge.engine.SharedScanPlan;
import org.hornbridge.engine.database.DatabaseEngine;
import org.hornbridge.engine.memory.MemoryEngine;
import org.hornbridge.optimise.Optimiser;

/** An optimised plan, ready to run any number of times. */
public final class PreparedPlan {
  private final Plan plan;
  private final SharedScanPlan reads;
  private final MemoryEngine memoryEngine;

  private final BackendSqlWriter syntax;

  /**
   * The plan with no filter sent to the backend, for parameters that the backend would round or
   * refuse.
   */
  private final Supplier<PreparedPlan> unfiltered;

  public PreparedPlan(Plan translated, BackendSqlWriter syntax) {
    this(Optimiser.optimise(translated), syntax, true);
  }

  private PreparedPlan(Plan optimised, BackendSqlWriter syntax, boolean pushFilters) {
    this.plan = optimised;
    this.syntax = syntax;
    this.reads = new SharedScanPlan(plan, syntax, pushFilters);
    this.memoryEngine = new MemoryEngine(plan, reads);
    this.unfiltered =
        Suppliers.memoize(() -> pushFilters ? new PreparedPlan(optimised, syntax, false) : this);
  }

  public List<StoredTable> tables() {
    return reads.tables();
  }

  /**
   * Returns one cursor for each output. {@code warnings} is told if the run falls back on the
   * database engine.
   */
  public List<RowCursor> run(
      ExecutionContext execution, EngineMode engine, Consumer<Diagnostic> warnings)
      throws SQLException {
    for (Object parameter : execution.parameters()) {
      if (!syntax.canRepresent(parameter)) {
        return unfiltered.get().runOnEngine(execution, engine, warnings);
      }
    }
    return runOnEngine(execution, engine, warnings);
  }

  private List<RowCursor> runOnEngine(
      ExecutionContext execution, EngineMode engine, Consumer<Diagnostic> warnings)
      throws SQLException {
    if (engine == EngineMode.DATABASE) {
      return new DatabaseEngine(plan, reads, execution).run();
    }
    try {
      return memoryEngine.run(execution);
    } catch (DatalogException e) {
      if (!fallsBackToDatabase(e, engine, execution.backend())) {
        throw e;
      }
      execution.budget().memory().releaseAll();
      DatabaseEngine database = fallbackEngine(execution, e);
      warnings.accept(
          new Diagnostic(
              ErrorKind.WARNING,
              null,
              e.diagnostics().get(0).message() + ", so it was finished by the database engine",
              "That is far slower. Allow more memory if you can."));
      return database.run();
    }
  }

  /** Whether a failure in memory is a reason to try again in the database. */
  public static boolean fallsBackToDatabase(
      DatalogException failure, EngineMode engine, Backend backend) {
    // A user who keeps the database in the heap does not expect a runaway program to fill the disk.
    return engine == EngineMode.AUTO
        && (failure.kind() == ErrorKind.OVER_MEMORY_BUDGET
            || (failure.kind() == ErrorKind.OUT_OF_MEMORY && !backend.storesRowsInHeap()));
  }

  private DatabaseEngine fallbackEngine(
      ExecutionContext execution, DatalogException memoryFailure) {
    try {
      return new DatabaseEngine(plan, reads, execution);
    } catch (DatalogException e) {
      if (e.kind() != ErrorKind.UNSUPPORTED) {
        throw e;
      }
      throw new DatalogException(
          memoryFailure.kind(),
          memoryFailure.diagnostics().get(0).message()
              + ", and "
              + e.diagnostics().get(0).message(),
          "Check that its recursion ends, or allow more memory.");
    }
  }

  /** Runs the plan, discards its results, and reports what each rule did. */
  public String analyse(
      ExecutionContext execution, EngineMode engine, Consumer<Diagnostic> warnings)
      throws SQLException {
    ExecutionProfile profile = new ExecutionProfile(plan);
    for (RowCursor cursor : run(execution.withProfile(profile), engine, warnings)) {
      cursor.close();
    }
    return profile.text();
  }

  /** The algebra, and for the database engine its SQL too. Parameters without a value show as ?. */
  public String explain(ExecutionContext execution, EngineMode engine) {
    String algebra = PlanFormatter.of(plan, reads);
    return engine == EngineMode.DATABASE
        ? algebra
            + "\nSQL:\n"
            + new DatabaseEngine(plan, reads, execution).explain().indent(2).stripTrailing()
        : algebra;
  }
}
