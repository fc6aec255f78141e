package org.hornbridge.bridge;

import org.hornbridge.engine.memory.store.Rows;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.google.common.collect.Maps;
import java.sql.ParameterMetaData;
import java.sql.PreparedStatement;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import org.hornbridge.algebra.Column;
import org.hornbridge.backend.BackendException;
import org.hornbridge.backend.Cursor;
import org.hornbridge.backend.Exposure;
import org.hornbridge.budget.Budget;
import org.hornbridge.catalog.StoredTable;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.Diagnostic;
import org.hornbridge.diagnostic.Fault;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.planner.EngineChoice;
import org.hornbridge.planner.PreparedPlan;
import org.hornbridge.session.Command;
import org.hornbridge.session.Parameters;
import org.hornbridge.session.PreparedProgram;
import org.hornbridge.session.Schema;
import org.hornbridge.session.Session;
import org.hornbridge.session.StoredSet;
import org.hornbridge.value.Type;
import org.hornbridge.value.Types;
import org.jspecify.annotations.Nullable;

/** Runs SQL that reads rule views or embeds programs. */
public final class SqlCommand implements Command {

  private static final Pattern WRITES =
      Pattern.compile("(?is)\\s*(INSERT|UPDATE|DELETE|MERGE|CREATE)\\b(?!.*\\bRETURNING\\b)");
  private final Span text;
  private final Session session;
  private @Nullable SqlPlan plan;
  private @Nullable Heading lookupHeading;

  public SqlCommand(Span text, Session session) {
    this.text = text;
    this.session = session;
  }

  /** Whether a statement names a rule view or embeds a program. Most have no word that could. */
  public static boolean isNeededFor(Span statement, Session session) throws SQLException {
    String upper = statement.text().toUpperCase(Locale.ROOT);
    if (!upper.contains("FROM")
        && !upper.contains("TABLE")
        && !upper.contains("INTO")
        && !upper.contains("UPDATE")
        && !upper.contains("VIEW")) {
      return false;
    }
    List<StoredSet> sets = session.ruleStore().sets();
    if (!upper.contains("DATALOG")
        && sets.stream()
            .flatMap(set -> set.views().stream())
            .noneMatch(
                view -> view.contains("\"") || upper.contains(view.toUpperCase(Locale.ROOT)))) {
      return false;
    }
    List<Mentions.Mention> mentions =
        new Mentions(new SqlTokens(statement), session.naming()).tables();
    try (Budget budget = new Budget(session.options().limits())) {
      return session.perform(
          budget,
          () -> {
            Schema schema = session.schema();
            return mentions.stream()
                .anyMatch(
                    mention ->
                        mention.program() != null
                            || schema.viewName(mention.schema(), mention.name()) != null);
          });
    }
  }

  private SqlPlan plan() throws SQLException {
    Schema schema = session.schema();
    if (plan == null || !plan.statement().schema().equals(schema)) {
      lookupHeading = null;
      plan = new SqlPlan(new SqlStatement(text, session, schema));
    }
    return plan;
  }

  @Override
  public Description describe() throws SQLException {
    SqlPlan current = plan();
    List<Type> parameters =
        new ArrayList<>(current.program(false).parameterTypes(current.statement().schema()));
    try (Budget budget = new Budget(session.options().limits());
        Tables tables = new Tables(budget)) {
      for (Site site : current.sites()) {
        tables.exposeEmpty(site);
      }
      SqlPlan.Text rewritten = current.text(tables.names);
      try (PreparedStatement statement =
          session.backend().connection().prepareStatement(rewritten.sql())) {
        ParameterMetaData known = statement.getParameterMetaData();
        for (int i = 0; i < rewritten.parameters().size(); i++) {
          parameters.set(
              rewritten.parameters().get(i),
              requireNonNullElse(Types.ofJdbc(known.getParameterType(i + 1)), Type.NULL));
        }
        ResultSetMetaData shape = statement.getMetaData();
        return new Description(
            parameters, List.of(), shape == null ? null : FrozenMetaData.of(shape));
      }
    }
  }

  @Override
  public Outcome execute(List<@Nullable Object> parameters, Run run) throws SQLException {
    SqlPlan current = plan();
    Parameters.checkCount(parameters, current.statement().parameterCount());
    boolean restricted = current.canRestrict(parameters);
    PreparedProgram.Bound program =
        current.program(restricted).bind(current.statement().schema(), parameters);
    List<Diagnostic> warnings = new ArrayList<>(current.warnings());
    List<Integer> lookup = restricted ? current.lookup() : null;
    if (lookup != null) {
      return new Outcome(
          List.of(
              new Rows(
                  heading(current, lookup),
                  program.run(run.budget(), warnings::add).get(0).select(lookup))),
          warnings);
    }
    if (current.statement().tokens().is(0, "EXPLAIN")) {
      return explain(current, program, run);
    }
    boolean large = session.options().engine() == EngineChoice.DATABASE;
    try {
      return new Outcome(
          List.of(inBackend(current, program, parameters, run, large, warnings)), warnings);
    } catch (DatalogException e) {
      if (large
          || !PreparedPlan.movesToDatabase(e, session.options().engine(), session.backend())) {
        throw e;
      }
      run.budget().memory().releaseAll();
      warnings.add(
          new Diagnostic(
              Fault.WARNING,
              null,
              e.diagnostics().get(0).cause() + ", so its rows went through temporary tables",
              null));
      return new Outcome(
          List.of(inBackend(current, program, parameters, run, true, warnings)), warnings);
    }
  }

  private Heading heading(SqlPlan current, List<Integer> lookup) throws SQLException {
    if (lookupHeading == null) {
      ResultSetMetaData labels = requireNonNull(describe().plain());
      Site site = current.needed().get(0);
      List<Column> columns = new ArrayList<>();
      for (int column : lookup) {
        columns.add(
            new Column(
                labels.getColumnLabel(columns.size() + 1), site.columns().get(column).type()));
      }
      lookupHeading = new Heading(site.name(), columns);
    }
    return lookupHeading;
  }

  private Outcome explain(SqlPlan current, PreparedProgram.Bound program, Run run)
      throws SQLException {
    List<Diagnostic> warnings = new ArrayList<>(current.warnings());
    String rules =
        current.statement().tokens().is(1, "ANALYZE")
            ? program.analyse(run.budget(), warnings::add)
            : program
                .compiled()
                .plan()
                .explain(
                    session.execution(program.values(), run.budget()), session.options().engine());
    List<Site> sites = current.needed();
    String sql =
        current
            .text(
                Maps.toMap(
                    current.sites(),
                    site ->
                        sites.contains(site)
                            ? "<result " + (sites.indexOf(site) + 1) + ">"
                            : "<no rows>"))
            .sql();
    String all =
        rules
            + "\nIn the backend:\n"
            + sql.replaceFirst("(?i)^EXPLAIN\\s*(ANALYZE\\s*)?", "").indent(2).stripTrailing();
    return new Outcome(
        List.of(
            new Rows(
                new Heading("", List.of(new Column("PLAN", Type.TEXT))),
                Cursor.of(List.of(List.of(all))))),
        warnings);
  }

  private Result inBackend(
      SqlPlan current,
      PreparedProgram.Bound program,
      List<@Nullable Object> parameters,
      Run run,
      boolean large,
      List<Diagnostic> warnings)
      throws SQLException {
    List<Cursor> cursors = new ArrayList<>();
    try (Tables tables = new Tables(run.budget())) {
      for (Site site : current.sites()) {
        int index = current.needed().indexOf(site);
        if (index < 0) {
          tables.exposeEmpty(site);
          continue;
        }
        tables.expose(
            site,
            program.compiled().plan().tables(),
            large,
            () -> {
              if (cursors.isEmpty()) {
                cursors.addAll(program.run(run.budget(), warnings::add));
              }
              return cursors.get(index);
            });
      }
      return runPlain(current.text(tables.names), parameters, run);
    } finally {
      for (Cursor cursor : cursors) {
        cursor.close();
      }
    }
  }

  /** The tables that stand for a statement's sites while it runs. */
  private final class Tables implements AutoCloseable {
    private final Budget budget;
    private final List<Exposure> exposures = new ArrayList<>();
    private final Map<Site, String> names = new HashMap<>();

    Tables(Budget budget) {
      this.budget = budget;
    }

    void expose(Site site, List<StoredTable> reads, boolean large, Exposure.Rows rows)
        throws SQLException {
      Exposure exposure =
          session
              .backend()
              .expose(
                  new Exposure.Request(
                      site.schema(), site.name(), site.columns(), reads, large, rows),
                  budget);
      exposures.add(exposure);
      names.put(site, exposure.sql());
    }

    void exposeEmpty(Site site) throws SQLException {
      expose(site, List.of(), false, () -> Cursor.of(List.of()));
    }

    @Override
    public void close() throws SQLException {
      for (Exposure exposure : exposures) {
        exposure.close();
      }
    }
  }

  private Result runPlain(SqlPlan.Text rewritten, List<@Nullable Object> parameters, Run run)
      throws SQLException {
    session.backend().notePlainSql(rewritten.sql());

    PreparedStatement statement = run.preparer().prepare(rewritten.sql());
    try {
      for (int i = 0; i < rewritten.parameters().size(); i++) {
        session
            .backend()
            .sql()
            .bind(statement, i + 1, parameters.get(rewritten.parameters().get(i)), Type.ANY);
      }
      session.transactions().runSql(rewritten.sql(), () -> BackendException.unwrap(() -> run.budget().waitFor(statement, statement::execute)));
      return new Plain(statement);
    } catch (SQLException | RuntimeException e) {
      statement.close();
      throw e;
    }
  }

  @Override
  public boolean mayGiveRows() {
    return !WRITES.matcher(text.text()).lookingAt();
  }
}
