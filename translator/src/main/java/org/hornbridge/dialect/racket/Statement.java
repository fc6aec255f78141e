package org.hornbridge.dialect.racket;

import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.Fault;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.program.Term;

/** A statement of either syntax. */
sealed interface Statement {
  Span span();

  /** A fact or a rule, which is asserted or else retracted. */
  record Clause(boolean asserts, Goal head, List<Goal> body, Span span) implements Statement {
    public Clause {
      if (!head.isAtom()) {
        throw new DatalogException(
            Fault.BAD_STATEMENT,
            head.span(),
            "the head of a clause cannot be a comparison or an external query",
            null);
      }
      Set<String> used =
          body.stream()
              .flatMap(Goal::variables)
              .map(Term.Variable::name)
              .collect(Collectors.toSet());
      head.variables()
          .filter(variable -> asserts && !used.contains(variable.name()))
          .findFirst()
          .ifPresent(
              variable -> {
                throw new DatalogException(
                    Fault.UNBOUND_VARIABLE,
                    variable.span(),
                    "unsafe clause: the variable " + variable.name() + " is not in its body",
                    "A constant does not start with a capital, unless it is in quotes.");
              });
    }
  }

  /** A query. */
  record Question(Goal goal, Span span) implements Statement {}

  /** Asks for the theory as text. */
  record WriteTheory(Span span) implements Statement {}
}
