package org.hornbridge.bridge;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import com.google.common.collect.Lists;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.calcite.rel.RelNode;
import org.hornbridge.algebra.Column;
import org.hornbridge.backend.RowCursor;
import org.hornbridge.bridge.ViewFilterPushdown.Restriction;
import org.hornbridge.budget.StatementBudget;
import org.hornbridge.catalog.Identifier;
import org.hornbridge.diagnostic.Diagnostic;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.planner.EngineMode;
import org.hornbridge.program.Term;
import org.hornbridge.session.Command;
import org.hornbridge.session.PreparedProgram;
import org.hornbridge.session.RelationQuery;
import org.hornbridge.session.Session;
import org.hornbridge.value.JavaValues;
import org.hornbridge.value.Type;
import org.hornbridge.value.TypeKind;
import org.hornbridge.value.Types;
import org.jspecify.annotations.Nullable;

/**
 * The rule references of a statement on a backend that cannot call back. One Datalog program
 * computes them all beforehand, restricted by the conditions and joins that Calcite finds in the
 * statement.
 */
final class PrecomputedReferences implements ReferencePlan {
  private static final Set<TypeKind> BACKEND_SPECIFIC_EQUALITY =
      Set.of(TypeKind.LIST, TypeKind.ANY, TypeKind.TIME_TZ);
  private static final Set<TypeKind> JOIN_KEY_KINDS =
      Set.of(TypeKind.VARCHAR, TypeKind.UUID, TypeKind.DATE);
  private static final int MAX_PROGRAMS = 16;

  private final BridgedStatement statement;
  private final Session session;
  private final SqlToAlgebraConverter converter;
  private final ViewFilterPushdown filters;
  private final JoinKeyFinder joins;
  private final List<RuleReference> needed;
  private final boolean comparesTextExactly;
  private final boolean isUnderstood;
  private final Map<KeySource, Optional<KeyQuery>> keyQueries = new HashMap<>();
  private final Map<Map<RuleReference, Demand>, PreparedProgram> programs = new HashMap<>();

  PrecomputedReferences(BridgedStatement statement) {
    this.statement = statement;
    this.session = statement.session();
    this.converter = new SqlToAlgebraConverter(statement);
    RelNode query = converter.plan();
    this.isUnderstood = query != null;
    this.filters = new ViewFilterPushdown(converter, query);
    this.joins = new JoinKeyFinder(session.backend().isDistributed() ? null : query);
    this.needed =
        statement.ruleReferences().values().stream()
            .filter(reference -> !filters.isUnused(reference.first()))
            .toList();
    this.comparesTextExactly =
        statement
            .catalog()
            .describe(
                "SELECT CAST(NULL AS " + session.backend().syntax().columnType(Type.TEXT) + ")")
            .columns()
            .get(0)
            .supportsPushdown();
  }

  @Override
  public boolean isUnusedRecursion(Identifier name) {
    return filters.isUnusedRecursion(name);
  }

  /**
   * Keys that were read before a commit would not match the rows that the statement reads after it.
   */
  @Override
  public boolean needsSnapshot() {
    return statement.tokens().word(0).matches("SELECT|WITH")
        && IntStream.range(0, statement.tokens().size())
            .noneMatch(at -> statement.tokens().word(at).matches("INSERT|UPDATE|DELETE|INTO"))
        && needed.stream()
            .anyMatch(
                reference ->
                    joins.keys(reference.first()).stream()
                        .anyMatch(key -> keyQuery(reference, key) != null));
  }

  @Override
  public Execution bind(
      BackendParameters parameters, StatementBudget budget, List<Diagnostic> warnings)
      throws SQLException {
    List<@Nullable Object> values =
        new ArrayList<>(parameters.given().subList(0, statement.parameterCount()));
    Map<RuleReference, Demand> demands = new LinkedHashMap<>();
    for (RuleReference reference : needed) {
      demands.put(reference, ownDemand(reference, parameters, values, budget));
    }
    passBetweenViews(demands);
    demands.forEach(
        (reference, demand) -> {
          if (demand.isEmpty()) {
            warnIfRestrictable(reference, warnings);
          }
        });
    if (programs.size() > MAX_PROGRAMS) {
      programs.clear();
    }
    PreparedProgram.Bound program =
        programs
            .computeIfAbsent(
                demands,
                same ->
                    new PreparedProgram(Demand.program(statement, demands, values.size()), session))
            .bind(statement.catalog(), values);
    return new Bound(program, demands, budget, warnings);
  }

  /**
   * The demand from a reference's conditions and from the tables that it is joined to. Lists of
   * keys are added to {@code values}.
   */
  private Demand ownDemand(
      RuleReference reference,
      BackendParameters parameters,
      List<@Nullable Object> values,
      StatementBudget budget)
      throws SQLException {
    if (!acceptsKeys(reference)) {
      return new Demand(reference, List.of(), List.of(), List.of());
    }
    List<Restriction> restrictions =
        filters.restrictions(reference.first()).stream()
            .filter(each -> canRestrict(reference, each, parameters.values()))
            .toList();
    Set<Integer> restricted = new HashSet<>(Lists.transform(restrictions, Restriction::column));
    List<Demand.KeyList> lists = new ArrayList<>();
    for (KeySource.JoinKey key : joins.keys(reference.first())) {
      KeyQuery query = restricted.contains(key.column()) ? null : keyQuery(reference, key);
      List<Object> keys = query == null ? null : query.run(parameters, budget);
      if (keys != null
          && keys.stream()
              .allMatch(value -> hasSameEquality(kind(reference, key.column()), value, null))) {
        // One key is passed as a value, which lets the rules combine it with those of other
        // columns.
        lists.add(new Demand.KeyList(key.column(), values.size(), keys.size() == 1));
        values.add(keys.size() == 1 ? keys.get(0) : keys);
        restricted.add(key.column());
      }
    }
    return new Demand(reference, restrictions, lists, List.of());
  }

  /**
   * Restricts each view that has no demand of its own by a restricted view that it is joined to.
   */
  private void passBetweenViews(Map<RuleReference, Demand> demands) {
    for (int round = 1; round < demands.size(); round++) {
      for (RuleReference reference : needed) {
        for (KeySource.JoinKey key : joins.keys(reference.first())) {
          Demand other = demands.get(statement.ruleReferences().get(key.source().mention()));
          if (requireNonNull(demands.get(reference)).isEmpty()
              && acceptsKeys(reference)
              && other != null
              && !other.isEmpty()
              && joinsAlike(
                  kind(reference, key.column()), kind(other.reference(), key.source().column()))) {
            demands.put(
                reference,
                new Demand(
                    reference,
                    List.of(),
                    List.of(),
                    List.of(new Demand.ViewKey(key.column(), other, key.source().column()))));
          }
        }
      }
    }
  }

  private @Nullable KeyQuery keyQuery(RuleReference reference, KeySource.JoinKey key) {
    KeyQuery query =
        keyQueries
            .computeIfAbsent(
                key.source(),
                source -> Optional.ofNullable(KeyQuery.of(statement, converter, source)))
            .orElse(null);
    Type type = query == null ? null : query.column().type();
    return query != null
            && type != null
            && acceptsKeys(reference)
            && query.column().supportsPushdown()
            && joinsAlike(kind(reference, key.column()), type.kind())
        ? query
        : null;
  }

  private boolean joinsAlike(TypeKind one, TypeKind other) {
    return (isExactNumber(one) && isExactNumber(other))
        || (one == other && JOIN_KEY_KINDS.contains(one) && (comparesTextExactly || !one.isText()));
  }

  private static boolean isExactNumber(TypeKind kind) {
    return kind.isNumber() && !kind.isFloating();
  }

  private boolean acceptsKeys(RuleReference reference) {
    return RelationQuery.isPlainRelation(statement.query(reference), reference.columns());
  }

  private static TypeKind kind(RuleReference reference, int column) {
    return reference.columns().get(column).type().kind();
  }

  /**
   * Whether, for these parameter values, a restriction selects the same rows in the rules as in the
   * backend.
   */
  private boolean canRestrict(
      RuleReference reference, Restriction restriction, List<@Nullable Object> parameters) {
    TypeKind column = kind(reference, restriction.column());
    for (Term term : restriction.values()) {
      Object value =
          term instanceof Term.Parameter parameter
              ? parameters.get(parameter.index())
              : ((Term.Constant) term).value();
      if (value != null && !hasSameEquality(column, value, converter.cast(term))) {
        return false;
      }
    }
    return comparesTextExactly || !column.isText();
  }

  /** Whether rules and the backend find the same values of a column equal to this one. */
  private boolean hasSameEquality(TypeKind column, Object given, @Nullable TypeKind cast) {
    Object value = JavaValues.fromJava(given);
    TypeKind kind = Types.of(value).kind();
    // Each backend widens a float in its own way, and rounds what it cannot hold.
    if (given instanceof Float
        || !session.backend().syntax().canRepresent(value)
        || (cast != null && cast != kind && !(cast.isInteger() && kind.isInteger()))) {
      return false;
    }
    return isExactNumber(column)
        ? isExactNumber(kind)
        : kind == column && !BACKEND_SPECIFIC_EQUALITY.contains(kind);
  }

  private void warnIfRestrictable(RuleReference reference, List<Diagnostic> warnings) {
    SqlTokens tokens = statement.tokens();
    String reason = null;
    if (!isUnderstood
        && IntStream.range(0, tokens.size())
            .anyMatch(at -> tokens.word(at).matches("=|IN|USING"))) {
      reason = "the statement has syntax whose conditions Hornbridge cannot follow";
    } else if (!filters.restrictions(reference.first()).isEmpty()) {
      reason = "the backend compares the values in its condition in a way of its own";
    } else if (filters.hasConflictingUses(reference.first())) {
      reason = "its WITH query is read with different conditions";
    }
    if (reason != null && acceptsKeys(reference)) {
      warnings.add(
          new Diagnostic(
              ErrorKind.WARNING,
              tokens.span(reference.first()).to(tokens.span(reference.last())),
              Identifier.toSourceText(reference.name()) + " is computed in full, because " + reason,
              "To restrict it, ask for its rows with TABLE(DATALOG($$ ?- ... $$))."));
    }
  }

  private final class Bound implements Execution {
    private final PreparedProgram.Bound program;
    private final Map<RuleReference, Demand> demands;
    private final StatementBudget budget;
    private final List<Diagnostic> warnings;
    private final List<RowCursor> cursors = new ArrayList<>();

    Bound(
        PreparedProgram.Bound program,
        Map<RuleReference, Demand> demands,
        StatementBudget budget,
        List<Diagnostic> warnings) {
      this.program = program;
      this.demands = demands;
      this.budget = budget;
      this.warnings = warnings;
    }

    @Override
    public Command.@Nullable Rows lookUp(Session.Work<ResultSetMetaData> metaData)
        throws SQLException {
      ViewFilterPushdown.Lookup lookup = filters.lookup();
      Demand demand =
          lookup == null ? null : demands.get(statement.ruleReferences().get(lookup.mention()));
      if (lookup == null
          || demand == null
          || !statement.tokens().is(0, "SELECT")
          || statement.ruleReferences().size() != 1
          || converter.hasCasts()
          || !filters.restrictions(lookup.mention()).equals(demand.restrictions())) {
        return null;
      }
      ResultSetMetaData labels = metaData.run();
      List<Column> columns = new ArrayList<>();
      for (int column : lookup.columns()) {
        columns.add(
            new Column(
                labels.getColumnLabel(columns.size() + 1),
                demand.reference().columns().get(column).type()));
      }
      return new Command.Rows(
          new Command.Heading(demand.reference().name(), columns),
          program.run(budget, warnings::add).get(0).select(lookup.columns()));
    }

    @Override
    public void expose(StatementTempTables tables) throws SQLException {
      int warned = warnings.size();
      cursors.addAll(needed.isEmpty() ? List.of() : program.run(budget, warnings::add));
      // The only warning of a run is that it did not fit in memory.
      boolean large = session.options().engine() == EngineMode.DATABASE || warnings.size() > warned;
      for (RuleReference reference : statement.ruleReferences().values()) {
        tables.fill(
            reference,
            needed.contains(reference)
                ? cursors.get(needed.indexOf(reference))
                : RowCursor.of(List.of()),
            large && needed.contains(reference));
      }
    }

    @Override
    public String explain(boolean analyze, BackendStatementWriter text) throws SQLException {
      statement
          .ruleReferences()
          .values()
          .forEach(
              reference ->
                  text.replace(
                      reference,
                      needed.contains(reference)
                          ? "<result " + (needed.indexOf(reference) + 1) + ">"
                          : "<no rows>"));
      String keys =
          keyQueries.values().stream()
              .flatMap(Optional::stream)
              .map(query -> "Keys: " + query.sql() + "\n")
              .sorted()
              .collect(joining());
      return keys
          + (analyze
              ? program.analyse(budget, warnings::add)
              : program
                  .compiled()
                  .plan()
                  .explain(
                      session.executionContext(program.values(), budget),
                      session.options().engine()));
    }

    @Override
    public void close() throws SQLException {
      for (RowCursor cursor : cursors) {
        cursor.close();
      }
    }
  }
}
