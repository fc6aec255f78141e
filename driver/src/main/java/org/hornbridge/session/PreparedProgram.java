package org.hornbridge.session;

import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.hornbridge.backend.RowCursor;
import org.hornbridge.budget.StatementBudget;
import org.hornbridge.diagnostic.Diagnostic;
import org.hornbridge.link.Linker;
import org.hornbridge.planner.EngineMode;
import org.hornbridge.planner.PreparedPlan;
import org.hornbridge.program.DialectLimits;
import org.hornbridge.program.Program;
import org.hornbridge.translator.ProgramCompiler;
import org.hornbridge.value.Type;
import org.jspecify.annotations.Nullable;

/**
 * A program with its compiled plans, which are cached until the tables or the stored rules change.
 */
public final class PreparedProgram {
  private static final int MAX_PLANS = 16;
  private final Program program;
  private final Session session;
  private final GrantedViewAccess access;
  private final Map<List<Type>, Compiled> plans = new HashMap<>();
  private @Nullable SessionCatalog compiledCatalog;

  /** The program compiled for parameters of certain types. */
  public final class Compiled {
    private final ProgramCompiler.Translation translation;
    private final SessionCatalog catalog;
    private @Nullable PreparedPlan plan;

    private Compiled(SessionCatalog catalog, List<Type> parameterTypes) {
      this.catalog = catalog;
      this.translation =
          access.compile(
              catalog,
              () ->
                  ProgramCompiler.translate(
                      Linker.link(program, catalog).program(), catalog, parameterTypes));
    }

    private <T> T withRights(Session.Work<T> work) throws SQLException {
      return access.run(catalog, plan().tables(), work);
    }

    private @Nullable DialectLimits defaultLimits() {
      return program.defaultLimits();
    }

    public PreparedPlan plan() {
      if (plan == null) {
        plan =
            new PreparedPlan(
                translation.plan(), translation.alternatives(), session.backend().syntax());
      }
      return plan;
    }

    public List<Command.Heading> headings() {
      return translation.plan().outputs().stream()
          .map(o -> new Command.Heading(o.name(), o.columns()))
          .toList();
    }

    public List<Diagnostic> warnings() {
      return translation.warnings();
    }
  }

  /** A plan with values for its parameters. */
  public record Bound(Compiled compiled, List<@Nullable Object> values, Session session) {
    /** A cursor for each query. */
    public List<RowCursor> run(StatementBudget budget, Consumer<Diagnostic> warnings)
        throws SQLException {
      return run(budget, session.options().engine(), warnings);
    }

    List<RowCursor> run(StatementBudget budget, EngineMode engine, Consumer<Diagnostic> warnings)
        throws SQLException {
      List<RowCursor> cursors = new ArrayList<>();
      try {
        runGuarded(() -> cursors.addAll(runUnguarded(budget, engine, warnings)));
        return cursors;
      } catch (SQLException | RuntimeException e) {
        for (RowCursor cursor : cursors) {
          cursor.close();
        }
        throw e;
      }
    }

    /**
     * The SQL that a plan reads may write, so it is subject to read-only mode and to the
     * invariants.
     */
    private <T> T runGuarded(Session.Work<T> work) throws SQLException {
      return session
          .transactions()
          .runPlan(
              compiled.catalog.hasInvariantTables(),
              compiled.plan().tables(),
              () -> compiled.withRights(work));
    }

    List<RowCursor> runUnguarded(
        StatementBudget budget, EngineMode engine, Consumer<Diagnostic> warnings)
        throws SQLException {
      return withDefaultLimits(
          budget,
          () -> compiled.plan().run(session.executionContext(values, budget), engine, warnings));
    }

    public String analyse(StatementBudget budget, Consumer<Diagnostic> warnings)
        throws SQLException {
      Session.Work<String> work =
          () ->
              compiled
                  .plan()
                  .analyse(
                      session.executionContext(values, budget),
                      session.options().engine(),
                      warnings);
      return runGuarded(() -> withDefaultLimits(budget, work));
    }

    private <T> T withDefaultLimits(StatementBudget budget, Session.Work<T> work)
        throws SQLException {
      DialectLimits own = compiled.defaultLimits();
      if (own == null) {
        return work.run();
      }
      Runnable restore = budget.applyDefaultLimits(own.millis(), own.facts(), own.bytes());
      try {
        return work.run();
      } finally {
        restore.run();
      }
    }
  }

  public PreparedProgram(Program program, Session session) {
    this(program, session, false);
  }

  /**
   * With {@code isAdmitted}, the database has checked that the user may read the views that it
   * names.
   */
  PreparedProgram(Program program, Session session, boolean isAdmitted) {
    this.access = new GrantedViewAccess(session, program, isAdmitted);
    this.program = program;
    this.session = session;
  }

  public Program program() {
    return program;
  }

  /** The type of each parameter, as inferred from where it is used. */
  public List<Type> parameterTypes(SessionCatalog catalog) {
    return compile(catalog, Collections.nCopies(program.parameterCount(), Type.NULL))
        .translation
        .parameterTypes();
  }

  /** Compiles the program for the inferred types of its parameters. */
  public Compiled compile(SessionCatalog catalog) {
    return compile(catalog, parameterTypes(catalog));
  }

  public Bound bind(SessionCatalog catalog, List<@Nullable Object> given) {
    List<@Nullable Object> values = new ArrayList<>(given.size());
    given.forEach(value -> values.add(session.backend().syntax().parameterValue(value)));
    BoundParameters parameters = BoundParameters.bind(values, parameterTypes(catalog));
    return new Bound(compile(catalog, parameters.types()), parameters.values(), session);
  }

  private Compiled compile(SessionCatalog catalog, List<Type> parameterTypes) {
    if (!catalog.equals(compiledCatalog) || plans.size() > MAX_PLANS) {
      plans.clear();
      compiledCatalog = catalog;
    }
    return plans.computeIfAbsent(parameterTypes, types -> new Compiled(catalog, types));
  }
}
