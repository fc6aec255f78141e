package org.hornbridge.provenance;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.google.common.collect.Iterables;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.hornbridge.algebra.Plan;
import org.hornbridge.catalog.Catalog;
import org.hornbridge.catalog.Identifier;
import org.hornbridge.check.ArgumentPositions;
import org.hornbridge.check.Checker;
import org.hornbridge.check.ExpandDisjunctions;
import org.hornbridge.check.Predicate;
import org.hornbridge.diagnostic.Diagnostic;
import org.hornbridge.diagnostic.Diagnostics;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.function.ConditionOperator;
import org.hornbridge.lower.LowerProgram;
import org.hornbridge.program.Declaration;
import org.hornbridge.program.Literal;
import org.hornbridge.program.Program;
import org.hornbridge.program.ProofDisplay;
import org.hornbridge.program.Query;
import org.hornbridge.program.QueryDestination;
import org.hornbridge.program.RelationName;
import org.hornbridge.program.RelationSymbolTable;
import org.hornbridge.program.Rule;
import org.hornbridge.program.Term;
import org.hornbridge.rewrite.BindingPolicy;
import org.hornbridge.rewrite.Rewriter;
import org.hornbridge.value.Type;
import org.jspecify.annotations.Nullable;

/**
 * The plan for EXPLAIN WHY NOT. For each rule that could derive a fact, it finds the literal that
 * fails.
 */
final class WhyNotPlan implements ProvenanceQuery {
  private final RelationSymbolTable<List<Rule>> rules = new RelationSymbolTable<>();
  private final RelationSymbolTable<Declaration> declarations = new RelationSymbolTable<>();
  private final List<WhyNotBodyTrace> traces = new ArrayList<>();
  private final Span goalSpan;
  private final Plan plan;

  /** The relation in question, if rules define it. */
  private RelationName.@Nullable Named target;

  private boolean showsActualRow;

  WhyNotPlan(Program program, Catalog catalog, List<Type> parameterTypes) {
    program.rules().forEach(rule -> rules.define(rule.relation(), ArrayList::new).add(rule));
    program
        .declarations()
        .forEach(declared -> declarations.define(declared.relation(), () -> declared));
    RelationName.Named query = program.queries().get(0).relation();
    List<Rule> own = requireNonNullElse(rules.find(query), List.of());
    Literal.Atom atom = own.size() == 1 ? soleAtom(own.get(0)) : null;
    this.goalSpan =
        atom != null
            ? atom.span()
            : own.isEmpty() || own.get(0).body().isEmpty()
                ? query.span()
                : own.get(0)
                    .body()
                    .get(0)
                    .span()
                    .to(requireNonNull(Iterables.getLast(own.get(0).body())).span());
    List<Rule> added = new ArrayList<>();
    added.add(
        new Rule(
            RelationName.Named.internal("holds", goalSpan),
            List.of(),
            List.of(
                Literal.Atom.positional(
                    query,
                    Collections.nCopies(
                        own.isEmpty() ? 0 : own.get(0).head().size(), new Term.Wildcard(goalSpan)),
                    ConditionOperator.EQUAL)),
            goalSpan));
    if (atom == null) {
      own.forEach(rule -> addTraces(rule, Map.of(), ConditionOperator.EQUAL));
    } else {
      added.addAll(addTraces(atom, program, catalog, parameterTypes));
    }
    traces.forEach(trace -> added.addAll(trace.rules()));
    Program traced =
        program
            .mergedWith(List.of(Program.of(added, List.of())))
            .withQueries(added.stream().map(WhyNotPlan::firstRows).toList());
    this.plan =
        LowerProgram.lower(
            Rewriter.rewrite(
                Checker.check(traced, catalog, parameterTypes, new Diagnostics()),
                BindingPolicy.smallDemand()));
  }

  @Override
  public Plan plan() {
    return plan;
  }

  @Override
  public List<Node> explain(
      List<List<List<@Nullable Object>>> results, Consumer<Diagnostic> warnings) {
    if (Boolean.TRUE.equals(results.get(0).get(0).get(0))) {
      warnings.accept(
          new Diagnostic(
              ErrorKind.WARNING,
              goalSpan,
              "this holds, so nothing is missing",
              "EXPLAIN WHY gives its proof."));
      return List.of();
    }
    List<Node> nodes =
        new ArrayList<>(
            List.of(new Node(1, null, "not " + FactFormatter.source(goalSpan), null, null)));
    String kept =
        showsActualRow && !results.get(1).isEmpty()
            ? "the row for this key is "
                + requireNonNull(target).name().text()
                + FactFormatter.values(results.get(1).get(0))
            : "another row is kept in its place";
    int at = showsActualRow ? 2 : 1;
    for (WhyNotBodyTrace trace : traces) {
      List<List<List<@Nullable Object>>> rows = results.subList(at, at + trace.rules().size());
      at += rows.size();
      if (WhyNotBodyTrace.headMatches(rows)) {
        nodes.add(
            new Node(
                nodes.size() + 1,
                1,
                requireNonNullElse(trace.describeFailure(rows), "the body holds, but " + kept),
                target == null ? null : FactFormatter.source(trace.span()),
                target == null ? null : (Integer) trace.span().line()));
      }
    }
    if (nodes.size() == 1) {
      nodes.add(new Node(2, 1, "no fact and no rule's head matches it", null, null));
    }
    return nodes;
  }

  /** The one atom of a query, if rules define its relation. */
  private Literal.@Nullable Atom soleAtom(Rule query) {
    List<Literal> body = query.body().stream().filter(literal -> !isGuard(literal)).toList();
    return body.size() == 1
            && body.get(0) instanceof Literal.Atom atom
            && atom.relation() instanceof RelationName.Named name
            && (rules.find(name) != null || declarations.find(name) != null)
            && !(proofDisplay(name) instanceof ProofDisplay.Custom custom && custom.isStored())
            && atom.variables().findAny().isEmpty()
        ? atom
        : null;
  }

  /**
   * Adds a trace for each rule of the atom's relation. If the relation aggregates, returns a rule
   * that finds the actual row with the atom's key.
   */
  private List<Rule> addTraces(
      Literal.Atom atom, Program program, Catalog catalog, List<Type> parameterTypes) {
    RelationName.Named name = (RelationName.Named) atom.relation();
    target = name;
    Predicate.Derived relation =
        Checker.check(
                program.withQueries(List.of(Query.all("", name, QueryDestination.RESULT))),
                catalog,
                parameterTypes,
                new Diagnostics())
            .queries()
            .get(0)
            .predicate();
    List<Integer> positions = ArgumentPositions.of(name, relation.columns(), atom.arguments());
    SortedMap<Integer, Term> key = new TreeMap<>();
    IntStream.range(0, positions.size())
        .forEach(i -> key.put(positions.get(i), atom.arguments().get(i).term()));
    key.values().removeIf(Term.Wildcard.class::isInstance);
    key.keySet().removeAll(relation.aggregates().keySet());
    for (Rule rule : requireNonNullElse(rules.find(name), List.<Rule>of())) {
      if (!rule.body().isEmpty()) {
        addTraces(rule, key, atom.equality());
      }
    }
    showsActualRow = !relation.aggregates().isEmpty();
    List<Term> row =
        IntStream.range(0, relation.columns().size())
            .mapToObj(i -> key.getOrDefault(i, new Term.Variable("c" + i, goalSpan)))
            .toList();
    return showsActualRow
        ? List.of(
            new Rule(
                RelationName.Named.internal("rival", goalSpan),
                IntStream.range(0, row.size())
                    .mapToObj(
                        i -> new Rule.Output(Identifier.exact("c" + i), null, row.get(i), goalSpan))
                    .toList(),
                List.of(Literal.Atom.positional(name, row, atom.equality())),
                goalSpan))
        : List.of();
  }

  private void addTraces(Rule rule, Map<Integer, Term> key, ConditionOperator equality) {
    List<Literal.Equation> goal = new ArrayList<>();
    key.forEach(
        (column, value) -> {
          Term given = rule.head().get(column).term();
          goal.add(new Literal.Equation(given, value, equality, given.span()));
        });
    Rule plain =
        new Rule(
            rule.relation(),
            rule.head().stream().map(output -> Rule.Output.of(output.term())).toList(),
            rule.body(),
            rule.span());
    ExpandDisjunctions.apply(List.of(plain))
        .forEach(
            branch ->
                traces.add(
                    new WhyNotBodyTrace(branch, goal, this::isGuard, "stage " + traces.size())));
  }

  private boolean isGuard(Literal literal) {
    return literal instanceof Literal.Atom atom
        && atom.relation() instanceof RelationName.Named name
        && proofDisplay(name) instanceof ProofDisplay.Hidden;
  }

  private ProofDisplay proofDisplay(RelationName.Named name) {
    Declaration declared = declarations.find(name);
    return declared == null ? ProofDisplay.DEFAULT : declared.proofDisplay();
  }

  private static Query firstRows(Rule rule) {
    return new Query(
        "",
        rule.relation(),
        rule.head().isEmpty()
            ? List.of()
            : List.of(new Query.Ordering(new Term.Variable("c0", rule.span()), false)),
        Term.Constant.of(WhyNotBodyTrace.MAX_SHOWN + 1L, rule.span()),
        null,
        QueryDestination.RESULT);
  }
}
