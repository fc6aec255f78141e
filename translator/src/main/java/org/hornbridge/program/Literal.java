package org.hornbridge.program;

import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.hornbridge.catalog.Identifier;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.function.AggregateFunction;
import org.hornbridge.function.ConditionOperator;
import org.hornbridge.function.ScalarFunction;
import org.jspecify.annotations.Nullable;

/** One part of a rule's body. */
public sealed interface Literal {
  Span span();

  Stream<Term.Variable> variables();

  /** The literals with the name in every atom changed. */
  static List<Literal> rename(List<Literal> literals, UnaryOperator<RelationName.Named> change) {
    return mapAtoms(literals, atom -> atom.rename(change));
  }

  /** The literals with every atom changed, at any depth. */
  static List<Literal> mapAtoms(List<Literal> literals, UnaryOperator<Atom> change) {
    return literals.stream().map(literal -> literal.mapAtoms(change)).toList();
  }

  default Literal mapAtoms(UnaryOperator<Atom> change) {
    return this;
  }

  /**
   * Matches the rows of a relation.
   *
   * @param equality how an argument matches a column: {@code EQUAL} or {@code SAME}
   * @param fallbackCall the function call to use instead if no relation has the name, or null if
   *     the atom cannot be one
   */
  record Atom(
      RelationName relation,
      List<Argument> arguments,
      ConditionOperator equality,
      @Nullable Term fallbackCall,
      Span span)
      implements Literal {
    public Atom {
      arguments = List.copyOf(arguments);
    }

    @Override
    public Atom mapAtoms(UnaryOperator<Atom> change) {
      return change.apply(this);
    }

    public Atom rename(UnaryOperator<RelationName.Named> change) {
      return relation instanceof RelationName.Named name
          ? new Atom(change.apply(name), arguments, equality, fallbackCall, span)
          : this;
    }

    public static Atom positional(
        RelationName name, List<? extends Term> terms, ConditionOperator equality) {
      List<Argument> arguments = terms.stream().map(t -> new Argument(null, t, t.span())).toList();
      return new Atom(name, arguments, equality, null, name.span());
    }

    @Override
    public Stream<Term.Variable> variables() {
      return arguments.stream().flatMap(argument -> argument.term().variables());
    }
  }

  /**
   * One argument of an atom. It matches the column that its label names, or else the one at its
   * position.
   */
  record Argument(@Nullable Identifier label, Term term, Span span) {}

  /** Holds if the atom has no match. */
  record Negation(Atom atom, Span span) implements Literal {
    @Override
    public Literal mapAtoms(UnaryOperator<Atom> change) {
      return new Negation(change.apply(atom), span);
    }

    @Override
    public Stream<Term.Variable> variables() {
      return atom.variables();
    }
  }

  /** Holds if the term is true. */
  record Condition(Term term) implements Literal {
    @Override
    public Span span() {
      return term.span();
    }

    @Override
    public Stream<Term.Variable> variables() {
      return term.variables();
    }
  }

  /** Binds a side that is an unbound variable, and otherwise compares the sides. */
  record Equation(Term left, Term right, ConditionOperator equality, Span span) implements Literal {
    @Override
    public Stream<Term.Variable> variables() {
      return Stream.concat(left.variables(), right.variables());
    }
  }

  /**
   * Binds an unbound variable to each element of a list in turn, and otherwise applies {@code test}
   * to the element and the list.
   *
   * @param distinct whether an element that the list repeats counts once
   */
  record Member(Term element, Term list, ScalarFunction test, boolean distinct, Span span)
      implements Literal {
    @Override
    public Stream<Term.Variable> variables() {
      return Stream.concat(element.variables(), list.variables());
    }
  }

  /** Holds if all the literals of some branch hold. */
  record Disjunction(List<List<Literal>> branches, Span span) implements Literal {
    public Disjunction {
      branches = branches.stream().map(List::copyOf).toList();
    }

    @Override
    public Literal mapAtoms(UnaryOperator<Atom> change) {
      return new Disjunction(
          branches.stream().map(branch -> Literal.mapAtoms(branch, change)).toList(), span);
    }

    @Override
    public Stream<Term.Variable> variables() {
      return branches.stream().flatMap(List::stream).flatMap(Literal::variables);
    }
  }

  /**
   * A literal with a nested body. The body's variables are local to it, except for the shared ones.
   */
  sealed interface Nested extends Literal {
    List<Literal> body();

    /** The variables that the enclosing body binds. */
    List<Term.Variable> shared();
  }

  /**
   * Holds if a body has no match.
   *
   * @param provisional whether it may read relations of its own stratum, and then sees the rows
   *     derived so far
   */
  record NotExists(List<Literal> body, List<Term.Variable> shared, boolean provisional, Span span)
      implements Nested {
    @Override
    public Stream<Term.Variable> variables() {
      return shared.stream();
    }

    @Override
    public Literal mapAtoms(UnaryOperator<Atom> change) {
      return new NotExists(Literal.mapAtoms(body, change), shared, provisional, span);
    }
  }

  /**
   * Equates a variable with an aggregate of a term over all the matches of a body, even if there
   * are none.
   */
  record Aggregation(
      Term.Variable result,
      AggregateFunction function,
      Term value,
      List<Literal> body,
      List<Term.Variable> shared,
      Span span)
      implements Nested {
    @Override
    public Stream<Term.Variable> variables() {
      return Stream.concat(Stream.of(result), shared.stream());
    }

    @Override
    public Literal mapAtoms(UnaryOperator<Atom> change) {
      return new Aggregation(result, function, value, Literal.mapAtoms(body, change), shared, span);
    }
  }
}
