package org.hornbridge.bridge;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.hornbridge.backend.Backend;
import org.hornbridge.backend.RecursiveCteRunner;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.Diagnostic;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.function.ConditionOperator;
import org.hornbridge.function.ListFunctions;
import org.hornbridge.program.Literal;
import org.hornbridge.program.Program;
import org.hornbridge.program.Query;
import org.hornbridge.program.QueryDestination;
import org.hornbridge.program.RelationName;
import org.hornbridge.program.Rule;
import org.hornbridge.program.Term;
import org.hornbridge.session.PreparedProgram;
import org.hornbridge.value.JavaValues;
import org.hornbridge.value.Type;
import org.hornbridge.value.TypeKind;
import org.hornbridge.value.Types;
import org.jspecify.annotations.Nullable;

/**
 * The plan for SQL that reads rules: one Datalog program, with a query for each rule reference that
 * is needed, and the recursive CTEs that the driver evaluates.
 */
final class BridgePlan {
  private static final Set<TypeKind> BACKEND_SPECIFIC_EQUALITY =
      Set.of(TypeKind.LIST, TypeKind.ANY, TypeKind.TIME_TZ);

  private final BridgedStatement statement;
  private final ViewFilterPushdown viewRestrictions;

  private final List<RuleReference> ruleReferences;
  private final List<PlannedRecursion> recursions = new ArrayList<>();
  private final Map<RuleReference, List<ViewFilterPushdown.Restriction>> restrictions =
      new HashMap<>();
  private final Map<Boolean, PreparedProgram> programs = new HashMap<>();
  private final List<Diagnostic> warnings;
  private final CalcitePlanner planner;

  /** A recursive CTE that the driver evaluates instead of the backend. */
  record PlannedRecursion(RecursiveCteRanges syntax, RecursiveCteRunner runner) {}

  BridgePlan(BridgedStatement statement) {
    this.statement = statement;
    this.warnings = new ArrayList<>(statement.warnings());
    this.planner = new CalcitePlanner(statement);
    this.viewRestrictions = new ViewFilterPushdown(planner, planner.plan());
    this.ruleReferences = List.copyOf(statement.ruleReferences().values());
    boolean plainText =
        statement
            .catalog()
            .describe(
                "SELECT CAST(NULL AS "
                    + statement.session().backend().syntax().columnType(Type.TEXT)
                    + ")")
            .columns()
            .get(0)
            .supportsPushdown();
    statement.tableReferences().ctes().stream()
        .sorted(Comparator.comparingInt(TableReferences.Cte::close))
        .forEach(this::planRecursion);
    for (RuleReference reference : ruleReferences) {
      restrictions.put(
          reference,
          !statement.isRelation(reference)
              ? List.of()
              : viewRestrictions.restrictions(reference.first()).stream()
                  .filter(
                      each ->
                          plainText
                              || !reference.columns().get(each.column()).type().kind().isText())
                  .toList());
    }
  }

  BridgedStatement statement() {
    return statement;
  }

  List<Diagnostic> warnings() {
    return warnings;
  }

  List<RuleReference> ruleReferences() {
    return ruleReferences;
  }

  /** The rule references that the program's queries compute, in the order of the queries. */
  List<RuleReference> neededReferences() {
    return ruleReferences.stream()
        .filter(reference -> !viewRestrictions.isUnused(reference.first()))
        .toList();
  }

  /** The recursive CTEs, each after those that it reads. */
  List<PlannedRecursion> recursions() {
    return recursions;
  }

  private void planRecursion(TableReferences.Cte cte) {
    TableReferences tableReferences = statement.tableReferences();
    int references = RecursiveCteRanges.selfReferences(cte, tableReferences).size();
    boolean isRead =
        tableReferences.cteReferences().stream()
            .anyMatch(each -> each.cte().equals(cte) && !cte.contains(each.at()));
    if (references == 0 || !isRead) {
      return;
    }
    Backend backend = statement.session().backend();
    try {
      RecursiveCteRanges syntax = RecursiveCteRanges.of(cte, statement.tokens(), tableReferences);
      RecursiveCteRunner runner = backend.recursiveCteRunner(syntax.distinct(), references == 1);
      if (runner != null && !viewRestrictions.isUnusedRecursion(cte.name())) {
        recursions.add(new PlannedRecursion(syntax, runner));
      }
    } catch (DatalogException e) {
      if (backend.recursiveCteRunner(true, true) != null) {
        warnLeftToBackend(cte, e.diagnostics().get(0).message());
      }
    }
  }

  private void warnLeftToBackend(TableReferences.Cte cte, String reason) {
    warnings.add(
        new Diagnostic(
            ErrorKind.WARNING,
            statement.tokens().span(cte.open()),
            "the backend runs the WITH query "
                + cte.name().text()
                + " itself, because of "
                + reason,
            "If it recurses over a cycle, it may never end there. Write it as rules."));
  }

  /**
   * Whether the restrictions can be pushed into the rules: for these parameter values, they must
   * select the same rows as in the backend.
   */
  boolean canRestrict(List<@Nullable Object> parameters) {
    for (RuleReference reference : ruleReferences) {
      for (ViewFilterPushdown.Restriction restriction :
          requireNonNull(restrictions.get(reference))) {
        TypeKind column = reference.columns().get(restriction.column()).type().kind();
        for (Term term : restriction.values()) {
          Object value =
              term instanceof Term.Parameter parameter
                  ? parameters.get(parameter.index())
                  : ((Term.Constant) term).value();
          if (value != null && !hasSameEquality(column, value, planner.cast(term))) {
            return false;
          }
        }
      }
    }
    return true;
  }

  /** Whether rules and the backend find the same values of a column equal to this one. */
  private boolean hasSameEquality(TypeKind column, Object given, @Nullable TypeKind cast) {
    Object value = JavaValues.fromJava(given);
    TypeKind kind = Types.of(value).kind();
    // Each backend widens a float in its own way, and rounds what it cannot hold.
    if (given instanceof Float
        || !statement.session().backend().syntax().canRepresent(value)
        || (cast != null && cast != kind && !(cast.isInteger() && kind.isInteger()))) {
      return false;
    }
    return (column.isNumber() && !column.isFloating())
        ? kind.isNumber() && !kind.isFloating()
        : kind == column && !BACKEND_SPECIFIC_EQUALITY.contains(kind);
  }

  /**
   * If the statement only selects and projects the rows of one query, the columns to return.
   * Otherwise null.
   */
  @Nullable List<Integer> lookupColumns() {
    ViewFilterPushdown.Lookup lookup = viewRestrictions.lookup();
    return lookup != null
            && statement.tokens().is(0, "SELECT")
            && ruleReferences.size() == 1
            && !planner.hasCasts()
            && ruleReferences.get(0).first() == lookup.mention()
            && viewRestrictions
                .restrictions(lookup.mention())
                .equals(restrictions.get(ruleReferences.get(0)))
        ? lookup.columns()
        : null;
  }

  PreparedProgram program(boolean restricted) {
    return programs.computeIfAbsent(
        restricted,
        r -> {
          List<Rule> restrictionRules = new ArrayList<>();
          List<Query> queries = new ArrayList<>();
          for (RuleReference reference : neededReferences()) {
            List<ViewFilterPushdown.Restriction> own =
                restricted ? requireNonNull(restrictions.get(reference)) : List.of();
            if (!own.isEmpty()) {
              restrictionRules.add(restrictionRule(reference, own));
            }
            queries.add(
                own.isEmpty()
                    ? statement.query(reference)
                    : Query.all(
                        "",
                        restrictionRules.get(restrictionRules.size() - 1).relation(),
                        QueryDestination.RESULT));
          }
          return new PreparedProgram(
              statement.embedded().mergedWith(List.of(Program.of(restrictionRules, queries))),
              statement.session());
        });
  }

  private static Rule restrictionRule(
      RuleReference reference, List<ViewFilterPushdown.Restriction> restrictions) {
    Span span = reference.relation().span();
    List<Term> row =
        IntStream.range(0, reference.columns().size())
            .<Term>mapToObj(i -> new Term.Variable("V" + i, span))
            .toList();
    List<Literal> body =
        new ArrayList<>(
            List.of(Literal.Atom.positional(reference.relation(), row, ConditionOperator.EQUAL)));
    for (ViewFilterPushdown.Restriction each : restrictions) {
      body.add(
          each.values().size() == 1
              ? new Literal.Equation(
                  row.get(each.column()), each.values().get(0), ConditionOperator.EQUAL, span)
              : new Literal.Member(
                  row.get(each.column()),
                  new Term.Call(ListFunctions.LIST, each.values(), span),
                  ListFunctions.IN,
                  true,
                  span));
    }
    return new Rule(
        RelationName.Named.internal("sql " + reference.first(), span),
        row.stream().map(Rule.Output::of).toList(),
        body,
        span);
  }
}
