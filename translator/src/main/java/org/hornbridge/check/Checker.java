package org.hornbridge.check;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.hornbridge.catalog.Catalog;
import org.hornbridge.diagnostic.CancellationCheck;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.Diagnostics;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.program.Literal;
import org.hornbridge.program.Program;
import org.hornbridge.program.Query;
import org.hornbridge.program.Rule;
import org.hornbridge.value.Type;

/** Runs the checks in order. A clause that fails one pass is left out of the later ones. */
public final class Checker {
  private static final int MAX_ATOMS = 1000;

  private Checker() {}

  /**
   * Checks a program.
   *
   * @param parameterTypes the type of each parameter's value, or NULL where it is not known
   * @throws DatalogException with every error found
   */
  public static CheckedProgram check(
      Program program, Catalog catalog, List<Type> parameterTypes, Diagnostics diagnostics) {
    ResolveNames unexpandedNames =
        new ResolveNames(
            new DefinedRelations(program.declarations(), program.rules(), diagnostics),
            catalog,
            diagnostics);
    unexpandedNames.warnOfHiddenTables(program.rules());

    List<Rule> rules =
        ExpandDisjunctions.apply(
            program.rules().stream()
                .map(r -> r.withBody(unexpandedNames.resolveFunctionCalls(r.body())))
                .toList());

    DefinedRelations definitions = new DefinedRelations(program.declarations(), rules, diagnostics);
    ResolveNames names = new ResolveNames(definitions, catalog, diagnostics);
    Map<Predicate.Derived, List<ResolvedClause>> clauses = new HashMap<>();
    for (Rule rule : rules) {
      CancellationCheck.poll();
      checkLength(rule);
      ResolvedClause clause = names.resolve(rule);
      if (clause != null && CheckSafety.isSafe(clause, diagnostics)) {
        clauses.computeIfAbsent(clause.predicate(), p -> new ArrayList<>()).add(clause);
      }
    }

    Stratify stratify = new Stratify(clauses, definitions);
    ParameterTypes parameters = new ParameterTypes(parameterTypes);
    InferTypes types = new InferTypes(clauses, definitions, parameters, diagnostics);
    Map<Predicate.Derived, CheckedProgram.Definition> typed = new HashMap<>();
    for (List<Predicate.Derived> stratum : stratify.strata(definitions.all())) {
      if (stratify.check(stratum, diagnostics)) {
        types.infer(stratum).forEach(definition -> typed.put(definition.predicate(), definition));
      }
    }

    List<CheckedProgram.TypedQuery> queries = new ArrayList<>();
    for (Query query : program.queries()) {
      try {
        CheckedProgram.Definition relation = typed.get(definitions.get(query.relation()));
        if (relation != null) {
          queries.add(CheckOrderAndLimit.check(query, relation, parameters));
        }
      } catch (DatalogException e) {
        diagnostics.add(e, query.relation().span());
      }
    }
    diagnostics.throwIfErrors();

    List<List<CheckedProgram.Definition>> strata =
        stratify
            .strata(queries.stream().map(CheckedProgram.TypedQuery::predicate).toList())
            .stream()
            .map(stratum -> stratum.stream().map(p -> requireNonNull(typed.get(p))).toList())
            .toList();
    return new CheckedProgram(strata, queries, parameters.expected());
  }

  /** Planning a join takes more than linear time and stack. */
  private static void checkLength(Rule rule) {
    if (rule.body().size() > MAX_ATOMS
        && rule.body().stream().filter(Literal.Atom.class::isInstance).count() > MAX_ATOMS) {
      throw new DatalogException(
          ErrorKind.TOO_COMPLEX,
          rule.relation().span(),
          "this body has more than " + MAX_ATOMS + " atoms",
          "Give some of them a relation of their own.");
    }
  }
}
