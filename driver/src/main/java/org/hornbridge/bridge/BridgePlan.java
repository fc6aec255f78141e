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
import org.hornbridge.function.ListFunctions;
import org.hornbridge.function.LogicalOperator;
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
  private static final Set<TypeKind> COMPARED_OTHERWISE =
      Set.of(TypeKind.LIST, TypeKind.ANY, TypeKind.TIME_TZ);

  private final BridgedStatement statement;
  private final ViewRestrictions demands;

  private final List<RuleReference> sites;
  private final List<PlannedRecursion> recursions = new ArrayList<>();
  private final Map<RuleReference, List<ViewRestrictions.Restriction>> restrictions =
      new HashMap<>();
  private final Map<Boolean, PreparedProgram> programs = new HashMap<>();
  private final List<Diagnostic> warnings;
  private final CalcitePlanner planner;

  /** A recursive CTE that the driver evaluates instead of the backend. */
  record PlannedRecursion(RecursiveCteSyntax recursion, RecursiveCteRunner runner) {}

  BridgePlan(BridgedStatement statement) {
    this.statement = statement;
    this.warnings = new ArrayList<>(statement.warnings());
    this.planner = new CalcitePlanner(statement);
    this.demands = new ViewRestrictions(planner, planner.plan());
    this.sites = List.copyOf(statement.sites().values());
    boolean plainText =
        statement
            .schema()
            .describe(
                "SELECT CAST(NULL AS "
                    + statement.session().backend().sql().columnType(Type.TEXT)
                    + ")")
            .columns()
            .get(0)
            .plain();
    statement.mentions().commons().stream()
        .sorted(Comparator.comparingInt(TableReferences.Common::close))
        .forEach(this::planRecursion);
    for (RuleReference reference : sites) {
      restrictions.put(
          reference,
          !statement.isRelation(reference)
              ? List.of()
              : demands.restrictions(reference.first()).stream()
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

  List<RuleReference> sites() {
    return sites;
  }

  /** The rule references that the program's queries compute, in the order of the queries. */
  List<RuleReference> needed() {
    return sites.stream().filter(reference -> !demands.isUnused(reference.first())).toList();
  }

  /** The recursive CTEs, each after those that it reads. */
  List<PlannedRecursion> recursions() {
    return recursions;
  }

  private void planRecursion(TableReferences.Common cte) {
    TableReferences tableReferences = statement.mentions();
    int references = RecursiveCteSyntax.selfReferences(cte, tableReferences).size();
    boolean isRead =
        tableReferences.references().stream()
            .anyMatch(each -> each.common().equals(cte) && !cte.holds(each.at()));
    if (references == 0 || !isRead) {
      return;
    }
    Backend backend = statement.session().backend();
    try {
      RecursiveCteSyntax syntax = RecursiveCteSyntax.of(cte, statement.tokens(), tableReferences);
      RecursiveCteRunner runner = backend.recursionRunner(syntax.distinct(), references == 1);
      if (runner != null && !demands.isUnusedRecursion(cte.name())) {
        recursions.add(new PlannedRecursion(syntax, runner));
      }
    } catch (DatalogException e) {
      if (backend.recursionRunner(true, true) != null) {
        leave(cte, e.diagnostics().get(0).cause());
      }
    }
  }

  private void leave(TableReferences.Common cte, String reason) {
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
    for (RuleReference reference : sites) {
      for (ViewRestrictions.Restriction restriction : requireNonNull(restrictions.get(reference))) {
        TypeKind column = reference.columns().get(restriction.column()).type().kind();
        for (Term term : restriction.values()) {
          Object value =
              term instanceof Term.Parameter parameter
                  ? parameters.get(parameter.index())
                  : ((Term.Constant) term).value();
          if (value != null && !comparesAlike(column, value, planner.cast(term))) {
            return false;
          }
        }
      }
    }
    return true;
  }

  /** Whether rules and the backend find the same values of a column equal to this one. */
  private boolean comparesAlike(TypeKind column, Object given, @Nullable TypeKind cast) {
    Object value = JavaValues.fromJava(given);
    TypeKind kind = Types.of(value).kind();
    // Each backend widens a float in its own way, and rounds what it cannot hold.
    if (given instanceof Float
        || !statement.session().backend().sql().holds(value)
        || (cast != null && cast != kind && !(cast.isInteger() && kind.isInteger()))) {
      return false;
    }
    return (column.isNumber() && !column.isFloating())
        ? kind.isNumber() && !kind.isFloating()
        : kind == column && !COMPARED_OTHERWISE.contains(kind);
  }

  /**
   * If the statement only selects and projects the rows of one query, the columns to return.
   * Otherwise null.
   */
  @Nullable List<Integer> lookup() {
    ViewRestrictions.Lookup lookup = demands.lookup();
    return lookup != null
            && statement.tokens().is(0, "SELECT")
            && sites.size() == 1
            && !planner.hasCasts()
            && sites.get(0).first() == lookup.site()
            && demands.restrictions(lookup.site()).equals(restrictions.get(sites.get(0)))
        ? lookup.columns()
        : null;
  }

  PreparedProgram program(boolean restricted) {
    return programs.computeIfAbsent(
        restricted,
        r -> {
          List<Rule> asking = new ArrayList<>();
          List<Query> queries = new ArrayList<>();
          for (RuleReference reference : needed()) {
            List<ViewRestrictions.Restriction> own =
                restricted ? requireNonNull(restrictions.get(reference)) : List.of();
            if (!own.isEmpty()) {
              asking.add(ask(reference, own));
            }
            queries.add(
                own.isEmpty()
                    ? statement.query(reference)
                    : Query.all(
                        "", asking.get(asking.size() - 1).relation(), QueryDestination.RESULT));
          }
          return new PreparedProgram(
              statement.embedded().with(List.of(Program.of(asking, queries))), statement.session());
        });
  }

  private static Rule ask(
      RuleReference reference, List<ViewRestrictions.Restriction> restrictions) {
    Span span = reference.relation().span();
    List<Term> row =
        IntStream.range(0, reference.columns().size())
            .<Term>mapToObj(i -> new Term.Variable("V" + i, span))
            .toList();
    List<Literal> body =
        new ArrayList<>(
            List.of(Literal.Atom.positional(reference.relation(), row, LogicalOperator.EQUAL)));
    for (ViewRestrictions.Restriction each : restrictions) {
      body.add(
          each.values().size() == 1
              ? new Literal.Equation(
                  row.get(each.column()), each.values().get(0), LogicalOperator.EQUAL, span)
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
