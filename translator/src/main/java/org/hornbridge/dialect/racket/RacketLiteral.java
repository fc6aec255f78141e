package org.hornbridge.dialect.racket;

import java.util.List;
import java.util.stream.Stream;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.program.Term;
import org.jspecify.annotations.Nullable;

/**
 * A literal or an external query. Its terms are variables and constants.
 *
 * @param answers what an external query's results must equal; null for a literal
 */
record RacketLiteral(String name, List<Term> arguments, @Nullable List<Term> answers, Span span) {
  /** A name at another arity is another predicate. */
  String predicate() {
    return name + "/" + arguments.size();
  }

  boolean isComparison() {
    return answers == null && arguments.size() == 2 && (name.equals("=") || name.equals("!="));
  }

  /** Whether it is answered from the theory. */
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
