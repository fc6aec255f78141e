package org.hornbridge.program;

import java.util.List;
import java.util.stream.Stream;
import org.hornbridge.catalog.Identifier;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.function.AggregateFunction;
import org.jspecify.annotations.Nullable;

/** A rule, or a fact if the body is empty. */
public record Rule(RelationName.Named relation, List<Output> head, List<Literal> body, Span span) {
  public Rule {
    head = List.copyOf(head);
    body = List.copyOf(body);
  }

  /** One column of the head: its label if it has one, and a term or an aggregate of a term. */
  public record Output(
      @Nullable Identifier label, @Nullable AggregateFunction aggregate, Term term, Span span) {
    public static Output of(Term term) {
      return new Output(null, null, term, term.span());
    }
  }

  public Rule withBody(List<Literal> literals) {
    return new Rule(relation, head, literals, span);
  }

  /** Every use of a variable, head first. */
  public Stream<Term.Variable> variables() {
    return Stream.concat(
        head.stream().flatMap(output -> output.term.variables()),
        body.stream().flatMap(Literal::variables));
  }
}
