package org.hornbridge.check;

import java.util.HashSet;
import java.util.Set;
import org.hornbridge.diagnostic.Diagnostics;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.diagnostic.SpellingSuggestions;
import org.hornbridge.program.Literal;
import org.hornbridge.program.Term;

/**
 * Checks that a clause is safe (range-restricted): reports unbound variables, and wildcards where a
 * value is needed.
 */
final class CheckSafety {
  private final Set<String> bound;
  private final Set<String> reported = new HashSet<>();
  private final Diagnostics diagnostics;
  private boolean safe = true;

  private CheckSafety(Set<String> bound, Diagnostics diagnostics) {
    this.bound = bound;
    this.diagnostics = diagnostics;
  }

  static boolean isSafe(ResolvedClause clause, Diagnostics diagnostics) {
    VariableBindings bindings = VariableBindings.of(clause);
    CheckSafety check = new CheckSafety(bindings.bound(), diagnostics);
    for (ResolvedClause.ResolvedAtom negation : clause.negations()) {
      for (Term term : negation.terms().values()) {
        if (!(term instanceof Term.Variable variable && isLocal(variable, negation, clause))) {
          check.requireBound(
              term, "A negated atom binds nothing: bind %s in another atom, or write _.");
        }
      }
    }
    String advice = "Use %1$s in an atom of the body, or define it with %1$s = ...";
    clause
        .atoms()
        .forEach(atom -> atom.terms().values().forEach(t -> check.requireBound(t, advice)));
    bindings.levels().forEach(level -> level.forEach(d -> check.requireBound(d.value(), advice)));
    bindings.tests().forEach(test -> check.requireBound(test, advice));
    for (Literal literal : clause.constraints()) {
      if (literal instanceof Literal.Nested nested) {
        nested.shared().forEach(variable -> check.requireBound(variable, advice));
        check.safe &= isSafe(clause.nestedClause(literal), diagnostics);
      }
    }
    boolean isFact = clause.allAtoms().findAny().isEmpty() && clause.constraints().isEmpty();
    for (Term term : clause.head()) {
      check.requireBound(term, isFact ? "If you meant text, write \"%s\"." : advice);
    }
    return check.safe;
  }

  /**
   * Whether a variable is existential: it starts with an underscore and no other negated atom uses
   * it.
   */
  private static boolean isLocal(
      Term.Variable variable, ResolvedClause.ResolvedAtom negation, ResolvedClause clause) {
    return variable.isHidden()
        && clause.negations().stream()
            .filter(other -> !other.equals(negation))
            .flatMap(other -> other.terms().values().stream())
            .flatMap(Term::variables)
            .noneMatch(use -> use.name().equals(variable.name()));
  }

  private void requireBound(Term term, String advice) {
    if (term instanceof Term.Call call) {
      call.arguments().forEach(argument -> requireBound(argument, advice));
    } else if (term instanceof Term.Wildcard) {
      safe = false;
      diagnostics.error(
          ErrorKind.UNBOUND_VARIABLE,
          term.span(),
          "_ has no value here",
          "It can only stand for a whole column of an atom in the body. Use a named variable.");
    } else if (term instanceof Term.Variable variable && !bound.contains(variable.name())) {
      safe = false;
      if (reported.add(variable.name())) {
        diagnostics.error(
            ErrorKind.UNBOUND_VARIABLE,
            variable.span(),
            "the variable " + variable.name() + " is unbound: nothing gives it a value",
            variable.name().length() < 3
                ? advice.formatted(variable.name())
                : SpellingSuggestions.suggest(
                    variable.name(), bound, advice.formatted(variable.name())));
      }
    }
  }
}
