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
import java.util.StringJoiner;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.hornbridge.algebra.Column;
import org.hornbridge.backend.BackendException;
import org.hornbridge.backend.RowCursor;
import org.hornbridge.backend.RuleViewHost;
import org.hornbridge.backend.TransactionMonitor;
import org.hornbridge.budget.StatementBudget;
import org.hornbridge.diagnostic.Diagnostic;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.lexer.StatementLexer;
import org.hornbridge.session.BoundParameters;
import org.hornbridge.session.Command;
import org.hornbridge.session.PreparedValues;
import org.hornbridge.session.Session;
import org.hornbridge.session.SessionCatalog;
import org.hornbridge.session.SessionRuleViews;
import org.hornbridge.session.StoredRuleSet;
import org.hornbridge.value.Type;
import org.hornbridge.value.Types;
import org.jspecify.annotations.Nullable;

/**
 * Runs SQL that embeds programs, or that reads rule views and needs more than the backend can do
 * with them.
 */
public final class BridgedSqlCommand implements Command {
  private static final Set<String> BEFORE_TABLE = Set.of("FROM", "TABLE", "INTO", "UPDATE", "VIEW");

  private static final Pattern NOT_A_SCAN = Pattern.compile("[(=]");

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
  private @Nullable ResultSetMetaData metaData;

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
    SessionRuleViews hosted = session.ruleViews();
    if (hosted != null
        && hosted.host().hasViews()
        && needsDriver(statement, upper, session, hosted.host())) {
      return true;
    }
    List<StoredRuleSet> sets =
        hosted == null || hosted.mayDiffer() ? session.ruleStore().sets() : List.of();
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
                    mention -> {
                      SessionCatalog.ViewName view =
                          mention.program() == null
                              ? catalog.viewName(mention.schema(), mention.name())
                              : null;
                      return mention.program() != null
                          || (view != null
                              && (hosted == null
                                  || !hosted.resolves(view, mention.written(), catalog)));
                    });
          });
    }
  }

  /**
   * A database that resolves rule views itself needs help only to end a recursion, and to stream a
   * whole view.
   */
  private static boolean needsDriver(
      Span statement, String upper, Session session, RuleViewHost host) {
    boolean recurses = upper.contains("RECURSIVE");
    if (!recurses && NOT_A_SCAN.matcher(upper).find()) {
      return false;
    }
    SqlTokens tokens = new SqlTokens(statement);
    TableReferences references = new TableReferences(tokens, session.casing());
    if (recurses
        ? IntStream.range(1, 6).anyMatch(at -> tokens.is(at, "VIEW"))
        : !HostedReferences.mayBeScan(tokens, references.tables())) {
      return false;
    }
    return references.tables().stream()
        .anyMatch(
            mention -> {
              try {
                return mention.program() == null
                    && !host.ruleViewsIn(
                            tokens.span(mention.first()).to(tokens.span(mention.last())).text())
                        .isEmpty();
              } catch (SQLException e) {
                // It is no table, or the statement is about to create it.
                return false;
              }
            });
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
      metaData = null;
      plan = new BridgePlan(new BridgedStatement(text, session, catalog, hasParameters));
      plannedWithParameters = hasParameters;
    }
    return plan;
  }

  @Override
  public Description describe() throws SQLException {
    BridgePlan current = plan(true);
    inferredTypes.clear();
    List<Type> parameters = new ArrayList<>(current.statement().parameterTypes());
    try (StatementBudget budget = new StatementBudget(session.options().limits());
        StatementTempTables tables = new StatementTempTables(current, budget)) {
      for (RuleReference reference : current.statement().ruleReferences().values()) {
        tables.addEmpty(reference);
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
      ResultSetMetaData result = statement.getMetaData();
      return new Description(
          parameters, List.of(), result == null ? null : MetaDataCopy.of(result));
    }
  }

  @Override
  public Outcome execute(List<@Nullable Object> given, RunContext run) throws SQLException {
    BridgePlan current = plan(given instanceof PreparedValues);
    BoundParameters.checkCount(given, current.statement().parameterCount());
    Session.Work<Outcome> work =
        () -> execute(current, new BackendParameters(given, inferredTypes), run);
    return current.references().needsSnapshot()
        ? session.transactions().inTransaction(TransactionMonitor.Isolation.SNAPSHOT, work)
        : work.run();
  }

  private Outcome execute(BridgePlan current, BackendParameters parameters, RunContext run)
      throws SQLException {
    List<Diagnostic> warnings = new ArrayList<>(current.warnings());
    try (ReferencePlan.Execution references =
        current.references().bind(parameters, run.budget(), warnings)) {
      Result result =
          current.statement().tokens().is(0, "EXPLAIN")
              ? explain(current, references)
              : references.lookUp(this::metaData);
      if (result != null) {
        return new Outcome(List.of(result), warnings);
      }
      try (StatementTempTables tables = new StatementTempTables(current, run.budget())) {
        references.expose(tables);
        tables.runRecursions(parameters.values());
        return new Outcome(List.of(runPlain(tables.statement(), parameters, run)), warnings);
      }
    }
  }

  /** A host checks rights as it describes, and is quick, so it is asked each time. */
  private ResultSetMetaData metaData() throws SQLException {
    if (metaData == null || session.ruleViews() != null) {
      metaData = requireNonNull(describe().backendMetaData());
    }
    return metaData;
  }

  /** Null if the backend's own plan says it all. */
  private @Nullable Rows explain(BridgePlan current, ReferencePlan.Execution references)
      throws SQLException {
    BackendStatementWriter backendText = new BackendStatementWriter(current.statement());
    String rules = references.explain(current.statement().tokens().is(1, "ANALYZE"), backendText);
    if (rules == null && current.recursions().isEmpty()) {
      return null;
    }
    StringJoiner all = new StringJoiner("\n");
    if (rules != null) {
      all.add(rules);
    }
    for (BridgePlan.PlannedRecursion each : current.recursions()) {
      all.add(
          "Rounds of SQL: "
              + each.syntax().cte().name().text()
              + (each.syntax().distinct() ? ", merged by union" : ", keeping repeats"));
    }
    String sql = backendText.statement().sql().replaceFirst("(?i)^EXPLAIN\\s*(ANALYZE\\s*)?", "");
    all.add("In the backend:").add(sql.indent(2).stripTrailing());
    return new Rows(
        new Heading("", List.of(new Column("PLAN", Type.TEXT))),
        RowCursor.of(List.of(List.of(all.toString()))));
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
