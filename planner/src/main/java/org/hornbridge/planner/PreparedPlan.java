package org.hornbridge.planner;

import com.google.common.base.Suppliers;
import java.sql.SQLException;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.hornbridge.algebra.Plan;
import org.hornbridge.algebra.RelNodes;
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
import org.hornbridge.function.Overload;
import org.hornbridge.optimise.Optimiser;
import org.jspecify.annotations.Nullable;

/** An optimised plan, ready to run any number of times. */
public final class PreparedPlan {
  private final Plan plan;
  private final SharedScanPlan reads;
  private final MemoryEngine memoryEngine;
  private final Supplier<Boolean> repeatable;
  private final List<Supplier<PreparedPlan>> contenders;
  private final @Nullable PlanRace race;

  private final BackendSqlWriter syntax;

  /**
   * The plan with no filter sent to the backend, for parameters that the backend would round or
   * refuse.
   */
  private final Supplier<PreparedPlan> unfiltered;

  /**
   * {@code alternatives} give the same results. The memory engine tries them when this plan is
   * slow.
   */
  public PreparedPlan(Plan translated, List<Supplier<Plan>> alternatives, BackendSqlWriter syntax) {
    this(Optimiser.optimise(translated), alternatives, syntax, true);
  }

  private PreparedPlan(
      Plan optimised,
      List<Supplier<Plan>> alternatives,
      BackendSqlWriter syntax,
      boolean pushFilters) {
    this.plan = optimised;
    this.syntax = syntax;
    this.reads = new SharedScanPlan(plan, syntax, pushFilters);
    this.memoryEngine = new MemoryEngine(plan, reads);
    this.repeatable =
        Suppliers.memoize(
            () ->
                Stream.concat(
                        optimised.strata().stream().map(Plan.Stratum::algebra),
                        optimised.outputs().stream().map(Plan.Output::algebra))
                    .noneMatch(
                        node ->
                            RelNodes.isVolatile(node)
                                || RelNodes.callsFunctionWith(node, Overload.Trait.USER_DEFINED)));
    this.contenders =
        Stream.<Supplier<PreparedPlan>>concat(
                Stream.of(() -> this),
                alternatives.stream()
                    .map(
                        each ->
                            Suppliers.memoize(
                                () -> new PreparedPlan(each.get(), List.of(), syntax))))
            .toList();
    // A trial that is abandoned must have had no effect.
    this.race =
        alternatives.isEmpty()
                || tables().stream().anyMatch(StoredTable::isQuery)
                || !isRepeatable()
            ? null
            : new PlanRace(
                contenders.stream()
                    .<PlanRace.Contender>map(
                        each -> execution -> each.get().memoryEngine.run(execution))
                    .toList());
    this.unfiltered =
        Suppliers.memoize(
            () -> pushFilters ? new PreparedPlan(optimised, List.of(), syntax, false) : this);
  }

  /** Whether two runs on the same rows give the same result, on any connection. */
  public boolean isRepeatable() {
    return repeatable.get();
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
      return race == null || execution.profile() != null
          ? memoryEngine.run(execution)
          : race.run(execution);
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
    if (race != null && engine != EngineMode.DATABASE) {
      for (RowCursor cursor : run(execution, engine, warning -> {})) {
        cursor.close();
      }
      if (race.winner() != 0) {
        return contenders.get(race.winner()).get().analyse(execution, engine, warnings);
      }
    }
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
