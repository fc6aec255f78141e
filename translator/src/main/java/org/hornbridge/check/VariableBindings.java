package org.hornbridge.check;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.hornbridge.program.Literal;
import org.hornbridge.program.Term;
import org.jspecify.annotations.Nullable;

/**
 * Works out what binds each variable of a body, whatever order the body is written in. Atoms take
 * priority, then equations, then list memberships, then aggregates.
 *
 * @param levels the definitions in dependency order: each level uses only variables that atoms or
 *     earlier levels bind
 * @param tests the constraints that bind nothing
 * @param bound the names of all bound variables
 */
public record VariableBindings(List<List<Definition>> levels, List<Term> tests, Set<String> bound) {

  /** A variable with the term that it equals, or the list that it ranges over. */
  public record Definition(Term.Variable variable, Term value, Literal origin) {}

  static VariableBindings of(ResolvedClause clause) {
    return solve(
        Stream.concat(
            clause.outerVariables().stream(),
            clause.atoms().stream().flatMap(a -> a.terms().values().stream())),
        clause.constraints());
  }

  /** The variables that the atoms and constraints among {@code literals} bind. */
  public static Set<String> boundBy(List<Literal> literals) {
    Stream<Term> matched =
        literals.stream()
            .flatMap(
                l ->
                    l instanceof Literal.Atom a && a.fallbackCall() == null
                        ? a.arguments().stream()
                        : Stream.empty())
            .map(Literal.Argument::term);
    return solve(
            matched,
            literals.stream()
                .filter(l -> asTest(l) != null || l instanceof Literal.Aggregation)
                .toList())
        .bound;
  }

  /** What a constraint means when all its variables are bound; null for any other literal. */
  public static @Nullable Term asTest(Literal literal) {
    if (literal instanceof Literal.Equation e) {
      return new Term.Call(e.equality(), List.of(e.left(), e.right()), e.span());
    }
    if (literal instanceof Literal.Member m) {
      return new Term.Call(m.test(), List.of(m.element(), m.list()), m.span());
    }
    return literal instanceof Literal.Condition condition ? condition.term() : null;
  }

  private static VariableBindings solve(Stream<Term> matched, List<Literal> constraints) {
    Set<String> bound = new HashSet<>();
    matched
        .filter(Term.Variable.class::isInstance)
        .flatMap(Term::variables)
        .forEach(v -> bound.add(v.name()));
    List<Literal> pending = new ArrayList<>(constraints);
    List<List<Definition>> levels = new ArrayList<>();
    while (!pending.isEmpty()) {
      List<Definition> level = takeReady(pending, bound, Literal.Equation.class);
      if (level.isEmpty()) {
        level = takeReady(pending, bound, Literal.Member.class);
      }
      if (level.isEmpty()) {
        level = takeReady(pending, bound, Literal.Aggregation.class);
      }
      if (level.isEmpty()) {
        break;
      }
      level.forEach(definition -> bound.add(definition.variable.name()));
      levels.add(level);
    }
    return new VariableBindings(
        levels,
        pending.stream()
            .filter(l -> !(l instanceof Literal.Nested))
            .map(l -> requireNonNull(asTest(l)))
            .toList(),
        bound);
  }

  private static List<Definition> takeReady(
      List<Literal> pending, Set<String> bound, Class<? extends Literal> kind) {
    List<Definition> level = new ArrayList<>();
    pending.removeIf(
        literal -> {
          Definition found = kind.isInstance(literal) ? definition(literal, bound) : null;
          return found != null && level.add(found);
        });
    return level;
  }

  private static @Nullable Definition definition(Literal literal, Set<String> bound) {
    if (literal instanceof Literal.Equation equation) {
      Definition left = definition(equation.left(), equation.right(), literal, bound);
      return left != null ? left : definition(equation.right(), equation.left(), literal, bound);
    }
    if (literal instanceof Literal.Aggregation aggregation) {
      return aggregation.shared().stream().allMatch(used -> bound.contains(used.name()))
          ? new Definition(
              aggregation.result(), Term.Constant.of(null, aggregation.span()), literal)
          : null;
    }
    Literal.Member member = (Literal.Member) literal;
    return definition(member.element(), member.list(), literal, bound);
  }

  private static @Nullable Definition definition(
      Term target, Term value, Literal origin, Set<String> bound) {
    return target instanceof Term.Variable variable
            && !bound.contains(variable.name())
            && value.variables().allMatch(used -> bound.contains(used.name()))
        ? new Definition(variable, value, origin)
        : null;
  }
}
