package org.hornbridge.dialect.racket;

import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.program.Term;

/** A statement of either syntax. */
sealed interface RacketStatement {
  Span span();

  /** The assertion or retraction of a fact or a rule. */
  record Clause(boolean asserts, RacketLiteral head, List<RacketLiteral> body, Span span)
      implements RacketStatement {
    public Clause {
      if (!head.isAtom()) {
        throw new DatalogException(
            ErrorKind.BAD_STATEMENT,
            head.span(),
            "the head of a clause cannot be a comparison or an external query",
            null);
      }
      Set<String> used =
          body.stream()
              .flatMap(RacketLiteral::variables)
              .map(Term.Variable::name)
              .collect(Collectors.toSet());
      head.variables()
          .filter(variable -> asserts && !used.contains(variable.name()))
          .findFirst()
          .ifPresent(
              variable -> {
                throw new DatalogException(
                    ErrorKind.UNBOUND_VARIABLE,
                    variable.span(),
                    "unsafe clause: the variable " + variable.name() + " is not in its body",
                    "A constant does not start with a capital, unless it is in quotes.");
              });
    }
  }

  /** A query. */
  record Question(RacketLiteral goal, Span span) implements RacketStatement {}

  /** A request to print the theory. */
  record WriteTheory(Span span) implements RacketStatement {}
}
