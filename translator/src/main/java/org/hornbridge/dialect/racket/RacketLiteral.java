package org.hornbridge.dialect.racket;

import java.util.List;
import java.util.stream.Stream;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.program.Term;
import org.jspecify.annotations.Nullable;

/**
 * A literal or an external query. Its terms are variables and constants.
 *
 * @param answers the terms that an external query's results must equal, or null for a literal
 */
record RacketLiteral(String name, List<Term> arguments, @Nullable List<Term> answers, Span span) {
  /** A predicate is identified by its name and arity. */
  String predicate() {
    return name + "/" + arguments.size();
  }

  boolean isComparison() {
    return answers == null && arguments.size() == 2 && (name.equals("=") || name.equals("!="));
  }

  /** Whether it refers to a predicate of the theory, rather than a comparison or a function. */
  boolean isAtom() {
    return answers == null && !isComparison();
  }

  List<Term> terms() {
    return answers == null
        ? arguments
        : Stream.concat(arguments.stream(), answers.stream()).toList();
  }

  Stream<Term.Variable> variables() {
    return terms().stream().flatMap(Term::variables);
  }
}
