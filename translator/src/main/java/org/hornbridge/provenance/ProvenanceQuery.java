package org.hornbridge.provenance;

import java.util.List;
import java.util.function.Consumer;
import org.hornbridge.algebra.Plan;
import org.hornbridge.catalog.Catalog;
import org.hornbridge.check.CheckedProgram;
import org.hornbridge.check.Checker;
import org.hornbridge.check.Predicate;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.Diagnostic;
import org.hornbridge.diagnostic.Diagnostics;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.program.Program;
import org.hornbridge.rewrite.TypedExpressions;
import org.hornbridge.value.Type;
import org.jspecify.annotations.Nullable;

/** A plan whose results explain the one query of a program. */
public interface ProvenanceQuery {
  Plan plan();

  /** Turns the rows of each of the plan's outputs into the nodes of a tree, parents first. */
  List<Node> explain(List<List<List<@Nullable Object>>> results, Consumer<Diagnostic> warnings);

  /** One line of an explanation. Nodes are numbered from 1. */
  record Node(
      int number,
      @Nullable Integer parent,
      String fact,
      @Nullable String rule,
      @Nullable Integer line) {}

  /**
   * Plans a shortest proof of the goal or, if {@code holds} is false, an explanation of why each
   * rule fails to derive it.
   */
  static ProvenanceQuery of(
      boolean holds, Program linked, Catalog catalog, List<Type> parameterTypes) {
    CheckedProgram checked = Checker.check(linked, catalog, parameterTypes, new Diagnostics());
    Predicate.Derived goal = checked.queries().get(0).predicate();
    boolean ground =
        checked.strata().stream()
            .flatMap(List::stream)
            .filter(definition -> definition.predicate().equals(goal))
            .allMatch(
                definition ->
                    definition.calls().isEmpty()
                        && goal.aggregates().isEmpty()
                        && definition.clauses().stream()
                            .flatMap(clause -> clause.head().stream())
                            .flatMapToInt(TypedExpressions::slots)
                            .findAny()
                            .isEmpty());
    if (!ground) {
      throw new DatalogException(
          ErrorKind.BAD_STATEMENT,
          goal.span(),
          "EXPLAIN WHY takes a query that is one ground atom, but this has a variable",
          "Write a value for each argument, or _ if any will do, as in ?- path(1, 4).");
    }
    return holds ? new ProofPlan(checked) : new WhyNotPlan(linked, catalog, parameterTypes);
  }
}
