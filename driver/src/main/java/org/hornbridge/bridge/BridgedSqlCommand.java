package org.hornbridge.bridge;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.sql.ParameterMetaData;
import java.sql.PreparedStatement;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.hornbridge.algebra.Column;
import org.hornbridge.backend.BackendException;
import org.hornbridge.backend.RowCursor;
import org.hornbridge.budget.StatementBudget;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.Diagnostic;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.lexer.StatementLexer;
import org.hornbridge.planner.EngineMode;
import org.hornbridge.planner.PreparedPlan;
import org.hornbridge.session.BoundParameters;
import org.hornbridge.session.Command;
import org.hornbridge.session.PreparedProgram;
import org.hornbridge.session.PreparedValues;
import org.hornbridge.session.Session;
import org.hornbridge.session.SessionCatalog;
import org.hornbridge.session.StoredRuleSet;
import org.hornbridge.value.Type;
import org.hornbridge.value.Types;
import org.jspecify.annotations.Nullable;

/** Runs SQL that reads rule views or embeds programs. */
public final class BridgedSqlCommand implements Command {
  private static final Set<String> BEFORE_TABLE = Set.of("FROM", "TABLE", "INTO", "UPDATE", "VIEW");

  private static final Pattern UPDATE_STATEMENT =
      Pattern.compile("(?is)\\s*(INSERT|UPDATE|DELETE|MERGE|CREATE)\\b(?!.*\\bRETURNING\\b)");

  /** PostgreSQL's errors that may go away once it knows the types of the parameters' values. */
  private static final Set<String> NEEDS_PARAMETER_TYPES =
      Set.of("42725", "42804", "42846", "42883", "42P08", "42P18", "42P19");

  private final Span text;
  private final Session session;
  private final Map<Integer, String> inferredTypes = new HashMap<>();
  private @Nullable BridgePlan plan;
  private boolean plannedWithParameters;
  private @Nullable Heading lookupHeading;

  public BridgedSqlCommand(Span text, Session session) {
    this.text = text;
    this.session = session;
  }

  /**
   * Whether a statement names a rule view or embeds a program. A quick text search rules out most
   * statements.
   */
  public static boolean isNeededFor(Span statement, Session session) throws SQLException {
    // Reading the rule sets fixes a transaction's snapshot, so SET TRANSACTION must not get there.
    if (!mayNameTable(statement.text())) {
      return false;
    }
    String upper = statement.text().toUpperCase(Locale.ROOT);
    List<StoredRuleSet> sets = session.ruleStore().sets();
    if (!upper.contains("DATALOG")
        && sets.stream()
            .flatMap(set -> set.views().stream())
            .noneMatch(
                view -> view.contains("\"") || upper.contains(view.toUpperCase(Locale.ROOT)))) {
      return false;
    }
    List<TableReferences.Mention> mentions =
        new TableReferences(new SqlTokens(statement), session.casing()).tables();
    try (StatementBudget budget = new StatementBudget(session.options().limits())) {
      return session.runLocked(
          budget,
          () -> {
            SessionCatalog catalog = session.catalog();
            return mentions.stream()
                .anyMatch(
                    mention ->
                        mention.program() != null
                            || catalog.viewName(mention.schema(), mention.name()) != null);
          });
    }
  }

  private BridgePlan plan(boolean prepared) throws SQLException {
    SessionCatalog catalog = session.catalog();
    boolean hasParameters =
        prepared
            || !session.backend().syntax().hasQuestionMarkOperators()
            || !text.text().contains("?");
    if (plan == null
        || !plan.statement().catalog().equals(catalog)
        || hasParameters != plannedWithParameters) {
      lookupHeading = null;
      plan = new BridgePlan(new BridgedStatement(text, session, catalog, hasParameters));
      plannedWithParameters = hasParameters;
    }
    return plan;
  }

  @Override
  public Description describe() throws SQLException {
    BridgePlan current = plan(true);
    inferredTypes.clear();
    List<Type> parameters =
        new ArrayList<>(current.program(false).parameterTypes(current.statement().catalog()));
    try (StatementBudget budget = new StatementBudget(session.options().limits());
        TransientTables tables = new TransientTables(current, budget)) {
      for (RuleReference reference : current.ruleReferences()) {
        tables.exposeEmpty(reference);
      }
      tables.describeRecursions(Collections.nCopies(parameters.size(), null));
      BackendStatementWriter.RewrittenSql rewritten = tables.statement();
      try {
        return parameters.isEmpty()
            ? describe(rewritten, parameters)
            : session.backend().callWithoutAborting(() -> describe(rewritten, parameters));
      } catch (SQLException e) {
        if (parameters.isEmpty()
            || !NEEDS_PARAMETER_TYPES.contains(requireNonNullElse(e.getSQLState(), ""))) {
          throw e;
        }
        return new Description(parameters, List.of());
      }
    }
  }

  private Description describe(BackendStatementWriter.RewrittenSql rewritten, List<Type> parameters)
      throws SQLException {
    try (PreparedStatement statement =
        session.backend().connection().prepareStatement(rewritten.sql())) {
      ParameterMetaData known = statement.getParameterMetaData();
      for (int i = 0; i < rewritten.parameters().size(); i++) {
        inferredTypes.put(rewritten.parameters().get(i), known.getParameterTypeName(i + 1));
        parameters.set(
            rewritten.parameters().get(i),
            requireNonNullElse(Types.ofJdbc(known.getParameterType(i + 1)), Type.NULL));
      }
      ResultSetMetaData metaData = statement.getMetaData();
      return new Description(
          parameters, List.of(), metaData == null ? null : MetaDataCopy.of(metaData));
    }
  }

  @Override
  public Outcome execute(List<@Nullable Object> given, RunContext run) throws SQLException {
    BridgePlan current = plan(given instanceof PreparedValues);
    BoundParameters.checkCount(given, current.statement().parameterCount());
    BackendParameters parameters = new BackendParameters(given, inferredTypes);
    boolean restricted = current.canRestrict(parameters.values());
    PreparedProgram.Bound program =
        current.program(restricted).bind(current.statement().catalog(), given);
    List<Diagnostic> warnings = new ArrayList<>(current.warnings());
    List<Integer> lookup = restricted ? current.lookupColumns() : null;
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
    boolean large = session.options().engine() == EngineMode.DATABASE;
    try {
      return new Outcome(
          List.of(runInBackend(current, program, parameters, run, large, warnings)), warnings);
    } catch (DatalogException e) {
      if (large
          || !PreparedPlan.fallsBackToDatabase(e, session.options().engine(), session.backend())) {
        throw e;
      }
      run.budget().memory().releaseAll();
      warnings.add(
          new Diagnostic(
              ErrorKind.WARNING,
              null,
              e.diagnostics().get(0).message() + ", so its rows went through temporary tables",
              null));
      return new Outcome(
          List.of(runInBackend(current, program, parameters, run, true, warnings)), warnings);
    }
  }

  private Heading heading(BridgePlan current, List<Integer> lookup) throws SQLException {
    if (lookupHeading == null) {
      ResultSetMetaData labels = requireNonNull(describe().backendMetaData());
      RuleReference reference = current.neededReferences().get(0);
      List<Column> columns = new ArrayList<>();
      for (int column : lookup) {
        columns.add(
            new Column(
                labels.getColumnLabel(columns.size() + 1), reference.columns().get(column).type()));
      }
      lookupHeading = new Heading(reference.name(), columns);
    }
    return lookupHeading;
  }

  private Outcome explain(BridgePlan current, PreparedProgram.Bound program, RunContext run)
      throws SQLException {
    List<Diagnostic> warnings = new ArrayList<>(current.warnings());
    String rules =
        current.statement().tokens().is(1, "ANALYZE")
            ? program.analyse(run.budget(), warnings::add)
            : program
                .compiled()
                .plan()
                .explain(
                    session.executionContext(program.values(), run.budget()),
                    session.options().engine());
    BackendStatementWriter backendText = new BackendStatementWriter(current.statement());
    for (RuleReference reference : current.ruleReferences()) {
      int index = current.neededReferences().indexOf(reference);
      backendText.replace(reference, index < 0 ? "<no rows>" : "<result " + (index + 1) + ">");
    }
    StringBuilder all = new StringBuilder(rules);
    for (BridgePlan.PlannedRecursion each : current.recursions()) {
      all.append("\nRounds of SQL: ")
          .append(each.syntax().cte().name().text())
          .append(each.syntax().distinct() ? ", merged by union" : ", keeping repeats");
    }
    String sql = backendText.statement().sql().replaceFirst("(?i)^EXPLAIN\\s*(ANALYZE\\s*)?", "");
    all.append("\nIn the backend:\n").append(sql.indent(2).stripTrailing());
    return new Outcome(
        List.of(
            new Rows(
                new Heading("", List.of(new Column("PLAN", Type.TEXT))),
                RowCursor.of(List.of(List.of(all.toString()))))),
        warnings);
  }

  private Result runInBackend(
      BridgePlan current,
      PreparedProgram.Bound program,
      BackendParameters parameters,
      RunContext run,
      boolean large,
      List<Diagnostic> warnings)
      throws SQLException {
    List<RowCursor> cursors = new ArrayList<>();
    try (TransientTables tables = new TransientTables(current, run.budget())) {
      for (RuleReference reference : current.ruleReferences()) {
        int index = current.neededReferences().indexOf(reference);
        if (index < 0) {
          tables.exposeEmpty(reference);
          continue;
        }
        tables.expose(
            reference,
            program.compiled().plan().tables(),
            large,
            () -> {
              if (cursors.isEmpty()) {
                cursors.addAll(program.run(run.budget(), warnings::add));
              }
              return cursors.get(index);
            });
      }
      tables.runRecursions(parameters.values());
      return runPlain(tables.statement(), parameters, run);
    } finally {
      for (RowCursor cursor : cursors) {
        cursor.close();
      }
    }
  }

  private Result runPlain(
      BackendStatementWriter.RewrittenSql rewritten, BackendParameters parameters, RunContext run)
      throws SQLException {
    session.backend().notePlainSql(rewritten.sql());

    PreparedStatement statement = run.preparer().prepare(rewritten.sql());
    try {
      parameters.bind(statement, rewritten.parameters(), session.backend().syntax());
      session
          .transactions()
          .runSql(
              rewritten.sql(),
              () ->
                  BackendException.unwrap(
                      () -> run.budget().runCancellable(statement, statement::execute)));
      return new BackendResult(statement);
    } catch (SQLException | RuntimeException e) {
      statement.close();
      throw e;
    }
  }

  @Override
  public boolean mayReturnRows() {
    return !UPDATE_STATEMENT.matcher(text.text()).lookingAt();
  }

  private static boolean mayNameTable(String text) {
    StatementLexer lexer = new StatementLexer(text, 0);
    while (!lexer.skipBlank(false).atEnd()) {
      int start = lexer.position();
      if (lexer.skipToken(false) == StatementLexer.Kind.WORD
          && BEFORE_TABLE.contains(
              text.substring(start, lexer.position()).toUpperCase(Locale.ROOT))) {
        return true;
      }
    }
    return false;
  }
}
