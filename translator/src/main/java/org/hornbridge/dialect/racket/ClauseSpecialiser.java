package org.hornbridge.dialect.racket;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.hornbridge.diagnostic.CancellationCheck;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.function.ConditionOperator;
import org.hornbridge.function.ScalarFunction;
import org.hornbridge.program.Literal;
import org.hornbridge.program.RelationName;
import org.hornbridge.program.Term;
import org.jspecify.annotations.Nullable;

/**
 * Specialises one clause for one binding pattern, processing goals from left to right as Racket
 * does. An equality with an unbound side is eliminated by substituting the other side for it.
 */
final class ClauseSpecialiser {
  /**
   * Marks a bound argument in a binding pattern. The entry for a free argument is the position
   * where its variable first occurs.
   */
  static final int BOUND = -1;

  /** Resolves the predicates and functions that a clause calls. */
  interface Callees {
    /**
     * The relation that answers a call. The literals in {@code before} precede the call, and bind
     * {@code boundArguments}.
     */
    RelationName.Named call(
        RacketLiteral goal, List<Integer> pattern, List<Term> boundArguments, List<Literal> before);

    List<ScalarFunction> functions(RacketLiteral external);
  }

  private final Map<String, Term> substitution = new HashMap<>();
  private final Set<String> bound = new HashSet<>();
  private final List<Literal> body = new ArrayList<>();
  private Term.@Nullable Variable unboundVariable;

  /**
   * Starts a clause whose head is called with {@code pattern}. If {@code demand} is not null, it is
   * the magic relation that restricts the bound arguments.
   */
  ClauseSpecialiser(
      RacketLiteral head, List<Integer> pattern, RelationName.@Nullable Named demand) {
    List<Term> boundArguments =
        IntStream.range(0, pattern.size())
            .filter(i -> pattern.get(i) == BOUND)
            .mapToObj(head.arguments()::get)
            .toList();
    if (demand != null) {
      addAtom(demand, boundArguments, head.span());
    }
    for (int i = 0; i < pattern.size(); i++) {
      if (pattern.get(i) != BOUND && pattern.get(i) != i) {
        unify(head.arguments().get(i), head.arguments().get(pattern.get(i)), head.span());
      }
    }
  }

  /** The binding pattern in which all arguments are distinct free variables. */
  static List<Integer> allFree(int arity) {
    return IntStream.range(0, arity).boxed().toList();
  }

  /** Adds the goals to the body, and returns false if they can never succeed. */
  boolean addGoals(List<RacketLiteral> goals, Callees callees) {
    for (RacketLiteral goal : goals) {
      CancellationCheck.poll();
      List<Term> arguments = substitute(goal.arguments());
      if (goal.isAtom()) {
        addAtom(
            callees.call(
                goal,
                bindingPattern(arguments),
                arguments.stream().filter(this::isBound).toList(),
                body),
            arguments,
            goal.span());
      } else if (goal.isComparison() && goal.name().equals("=")) {
        unify(arguments.get(0), arguments.get(1), goal.span());
      } else if (!addInequalityOrCall(goal, arguments, callees)) {
        return false;
      }
    }
    return true;
  }

  /** The unbound variable that made {@link #addGoals} fail, or null if there was none. */
  Term.@Nullable Variable unboundVariable() {
    return unboundVariable;
  }

  List<Literal> body() {
    return List.copyOf(body);
  }

  List<Term> substitute(List<Term> terms) {
    return terms.stream().map(this::substitute).toList();
  }

  boolean isBound(Term term) {
    return !(substitute(term) instanceof Term.Variable variable) || bound.contains(variable.name());
  }

  private boolean addInequalityOrCall(RacketLiteral goal, List<Term> arguments, Callees callees) {
    List<Term> answers = goal.answers();
    List<ScalarFunction> functions = answers == null ? List.of() : callees.functions(goal);
    unboundVariable =
        goal.arguments().stream()
            .filter(term -> !isBound(term))
            .flatMap(Term::variables)
            .findFirst()
            .orElse(null);
    if (unboundVariable != null || (answers != null && answers.size() != functions.size())) {
      return false;
    }
    if (answers == null) {
      body.add(
          new Literal.Condition(
              new Term.Call(
                  ConditionOperator.NOT,
                  List.of(new Term.Call(ConditionOperator.IDENTICAL, arguments, goal.span())),
                  goal.span())));
      return true;
    }
    for (int i = 0; i < answers.size(); i++) {
      Term answer = substitute(answers.get(i));
      body.add(
          new Literal.Equation(
              answer,
              StoredValueFunctions.fromSql(new Term.Call(functions.get(i), arguments, goal.span())),
              ConditionOperator.IDENTICAL,
              goal.span()));
      // If a Java function returns null, the goal fails.
      body.add(
          new Literal.Condition(
              new Term.Call(ConditionOperator.IS_NOT_NULL, List.of(answer), goal.span())));
      answer.variables().forEach(variable -> bound.add(variable.name()));
    }
    return true;
  }

  private void addAtom(RelationName.Named relation, List<Term> arguments, Span span) {
    body.add(
        new Literal.Atom(
            relation,
            arguments.stream().map(term -> new Literal.Argument(null, term, term.span())).toList(),
            ConditionOperator.IDENTICAL,
            null,
            span));
    arguments.stream().flatMap(Term::variables).forEach(variable -> bound.add(variable.name()));
  }

  private void unify(Term first, Term second, Span span) {
    Term left = substitute(first);
    Term right = substitute(second);
    if (isBound(left) && isBound(right)) {
      body.add(new Literal.Equation(left, right, ConditionOperator.IDENTICAL, span));
    } else if (isBound(left)) {
      substitution.put(((Term.Variable) right).name(), left);
    } else if (!(right instanceof Term.Variable other
        && other.name().equals(((Term.Variable) left).name()))) {
      substitution.put(((Term.Variable) left).name(), right);
    }
  }

  private List<Integer> bindingPattern(List<Term> arguments) {
    List<String> names =
        arguments.stream().map(term -> isBound(term) ? "" : ((Term.Variable) term).name()).toList();
    return names.stream().map(name -> name.isEmpty() ? BOUND : names.indexOf(name)).toList();
  }

  private Term substitute(Term term) {
    Term end = term;
    while (end instanceof Term.Variable variable && substitution.containsKey(variable.name())) {
      end = substitution.get(variable.name());
    }
    return end;
  }
}
