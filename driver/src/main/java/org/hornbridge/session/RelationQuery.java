package org.hornbridge.session;

import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.hornbridge.algebra.Column;
import org.hornbridge.backend.RowCursor;
import org.hornbridge.backend.RuleQuery;
import org.hornbridge.budget.StatementBudget;
import org.hornbridge.catalog.StoredTable;
import org.hornbridge.diagnostic.CancellationCheck;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.function.ConditionOperator;
import org.hornbridge.planner.EngineMode;
import org.hornbridge.planner.PreparedPlan;
import org.hornbridge.program.Literal;
import org.hornbridge.program.Program;
import org.hornbridge.program.Query;
import org.hornbridge.program.QueryDestination;
import org.hornbridge.program.RelationName;
import org.hornbridge.program.Rule;
import org.hornbridge.program.Term;
import org.hornbridge.value.Type;
import org.jspecify.annotations.Nullable;

/**
 * Reads one relation of a program for SQL, with a plan for each set of columns that SQL searches.
 */
public final class RelationQuery implements RuleQuery {
  private final Session session;
  private final SessionCatalog catalog;
  private final Plans plans;
  private final List<@Nullable Object> parameters;

  /** The programs for one relation, which outlast a statement. */
  public static final class Plans {
    private final String name;
    private final List<Column> columns;
    private final Program rules;
    private final Query whole;
    private final boolean isAdmitted;
    private final Map<List<Object>, PreparedProgram> byKey = new HashMap<>();

    /**
     * @param rules a program without queries
     * @param isAdmitted whether the database has checked that the user may read the relation
     */
    public Plans(
        String name, List<Column> columns, Program rules, Query whole, boolean isAdmitted) {
      this.name = name;
      this.columns = columns;
      this.rules = rules;
      this.whole = whole;
      this.isAdmitted = isAdmitted;
    }

    List<Column> columns() {
      return columns;
    }

    private PreparedProgram program(
        List<Integer> keyColumns, List<Boolean> isNull, Session session) {
      return byKey.computeIfAbsent(
          List.of(keyColumns, isNull),
          same ->
              new PreparedProgram(
                  keyColumns.isEmpty()
                      ? rules.withQueries(List.of(whole))
                      : restricted(keyColumns, isNull),
                  session,
                  isAdmitted));
    }

    private Program restricted(List<Integer> keyColumns, List<Boolean> isNull) {
      Span span = whole.relation().span();
      List<Term> row =
          IntStream.range(0, columns.size())
              .<Term>mapToObj(i -> new Term.Variable("V" + i, span))
              .toList();
      List<Literal> body =
          new ArrayList<>(
              List.of(Literal.Atom.positional(whole.relation(), row, ConditionOperator.EQUAL)));
      for (int i = 0; i < keyColumns.size(); i++) {
        body.add(
            new Literal.Equation(
                row.get(keyColumns.get(i)),
                new Term.Parameter(rules.parameterCount() + i, span),
                isNull.get(i) ? ConditionOperator.SAME : ConditionOperator.EQUAL,
                span));
      }
      Rule rule =
          new Rule(
              RelationName.Named.internal("sql", span),
              row.stream().map(Rule.Output::of).toList(),
              body,
              span);
      return rules
          .mergedWith(
              List.of(
                  Program.of(
                      List.of(rule),
                      List.of(Query.all("", rule.relation(), QueryDestination.RESULT)))))
          .withParameterCount(rules.parameterCount() + keyColumns.size());
    }
  }

  public RelationQuery(
      Session session, SessionCatalog catalog, Plans plans, List<@Nullable Object> parameters) {
    this.session = session;
    this.catalog = catalog;
    this.plans = plans;
    this.parameters = parameters;
  }

  /**
   * Whether a query returns a relation unchanged. One without columns does not, since it is
   * returned as a boolean.
   */
  public static boolean isPlainRelation(Query query, List<Column> columns) {
    return query.order().isEmpty()
        && query.limit() == null
        && query.offset() == null
        && !(columns.size() == 1
            && columns.get(0).name().equalsIgnoreCase("holds")
            && columns.get(0).type().equals(Type.BOOLEAN));
  }

  @Override
  public String name() {
    return plans.name;
  }

  @Override
  public List<Column> columns() {
    return plans.columns;
  }

  @Override
  public boolean acceptsKeys() {
    return isPlainRelation(plans.whole, plans.columns);
  }

  @Override
  public Compiled compile(List<Integer> keyColumns, List<@Nullable Object> key) {
    List<Boolean> isNull = new ArrayList<>();
    List<@Nullable Object> values =
        new ArrayList<>(parameters.subList(0, plans.rules.parameterCount()));
    for (int i = 0; i < keyColumns.size(); i++) {
      isNull.add(i < key.size() && key.get(i) == null);
      values.add(i < key.size() ? key.get(i) : null);
    }
    PreparedProgram program = plans.program(keyColumns, isNull, session);
    PreparedProgram.Bound bound = program.bind(catalog, values);
    PreparedPlan plan = bound.compiled().plan();
    return new Compiled() {
      @Override
      public RowCursor run(StatementBudget budget, boolean inMemoryOnly) throws SQLException {
        EngineMode engine = session.options().engine();
        CancellationCheck cancellation = CancellationCheck.install(budget::checkWithHeap);
        try (cancellation) {
          return bound
              .run(
                  budget,
                  inMemoryOnly && engine == EngineMode.AUTO ? EngineMode.MEMORY : engine,
                  session::addWarning)
              .get(0);
        }
      }

      @Override
      public List<StoredTable> tables() {
        return plan.tables();
      }

      @Override
      public boolean isRepeatable() {
        return session.options().cache() && plan.isRepeatable();
      }

      @Override
      public String explain(StatementBudget budget, boolean analyze) throws SQLException {
        return analyze
            ? bound.analyse(budget, session::addWarning)
            : plan.explain(
                session.executionContext(key.isEmpty() ? List.of() : bound.values(), budget),
                session.options().engine());
      }
    };
  }
}
