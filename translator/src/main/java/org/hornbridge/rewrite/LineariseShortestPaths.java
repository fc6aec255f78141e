package org.hornbridge.rewrite;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.hornbridge.check.CheckedProgram.Definition;
import org.hornbridge.check.Predicate;
import org.hornbridge.check.TypedClause;
import org.hornbridge.check.TypedExpression;
import org.hornbridge.function.Casts;
import org.hornbridge.function.ConditionOperator;
import org.hornbridge.function.StandardAggregate;
import org.hornbridge.value.Conversions;
import org.hornbridge.value.Type;
import org.jspecify.annotations.Nullable;

/**
 * Rewrites {@code s(A, C, min(D + E)) :- s(A, B, D), s(B, C, E)} so that it adds one base step at a
 * time, at the end that is not bound. The bound end then passes through the recursion unchanged.
 *
 * <p>On a negative cycle the original doubles its weights, and soon fails by overflow, while single
 * steps would go on almost for ever. So a weight is doubled once it is better than all the
 * improving steps together, which only such a cycle can cause.
 */
final class LineariseShortestPaths {
  private static final int MAX_BASE_CLAUSES = 4;

  private final Definition original;
  private final PathWeight weight;
  private final List<TypedClause> steps;
  private final TypedClause composition;
  private final ConditionOperator equality;
  private final Predicate.Derived bound;

  private LineariseShortestPaths(
      Definition original,
      PathWeight weight,
      List<TypedClause> steps,
      TypedClause composition,
      ConditionOperator equality) {
    this.original = original;
    this.weight = weight;
    this.steps = steps;
    this.composition = composition;
    this.equality = equality;
    Predicate.Derived name = original.predicate();
    this.bound =
        Predicate.Derived.of(
            Predicate.Derived.helper("bound of " + name.name(), List.of("weight"), name.span())
                .declaration(),
            Map.of(0, StandardAggregate.SUM));
  }

  /** Null unless the relation has that one recursive clause. */
  static @Nullable LineariseShortestPaths of(Definition definition) {
    PathWeight weight = PathWeight.of(definition);
    if (weight == null
        || weight.column() != 2
        || definition.types().size() != 3
        || definition.clauses().size() > MAX_BASE_CLAUSES + 1) {
      return null;
    }
    Predicate name = definition.predicate();
    List<TypedClause> steps = new ArrayList<>(definition.clauses());
    List<TypedClause> recursive =
        steps.stream()
            .filter(
                clause ->
                    TypedClauses.allReads(clause).anyMatch(read -> read.predicate().equals(name)))
            .toList();
    steps.removeAll(recursive);
    TypedClause rest =
        recursive.size() == 1 && !steps.isEmpty()
            ? weight.withoutAddend(recursive.get(0), 2)
            : null;
    if (rest == null
        || !(rest.head().get(2) instanceof TypedExpression.Slot other)
        || other.index() != 5) {
      return null;
    }
    ConditionOperator equality = LineariseClosure.composition(rest, name);
    return equality == null
        ? null
        : new LineariseShortestPaths(definition, weight, steps, recursive.get(0), equality);
  }

  /** The relation that holds the sum of the improving steps, without its clauses. */
  Definition boundDefinition() {
    Type sum = requireNonNull(StandardAggregate.SUM.resultType(sumType()));
    return new Definition(bound, List.of(sumType()), List.of(sum), List.of(), List.of(), false);
  }

  /** The clauses of that relation, and of the adorned predicate, which has one bound column. */
  List<AdornedPredicate.Body> bodies(AdornedPredicate adorned) {
    int fixed = adorned.boundColumns().get(0);
    int moving = 1 - fixed;
    List<AdornedPredicate.Body> bodies = new ArrayList<>();
    for (TypedClause step : steps) {
      List<TypedExpression> known = TypedClauses.nextSlots(step.steps(), original.types());
      List<TypedExpression> head = new ArrayList<>(step.head());
      head.set(fixed, known.get(fixed));
      head.set(2, weight.add(known.get(2), head.get(2), composition.ruleSpan()));
      TypedExpression meets =
          TypedExpressions.compare(equality, known.get(moving), step.head().get(fixed));
      TypedClause longer =
          TypedClauses.appendRead(
              composition.with(step.steps(), head), original.predicate(), List.of(meets), head);
      bodies.add(adorned.guarded(step));
      bodies.add(adorned.guarded(longer));
      bodies.add(new AdornedPredicate.Body(bound, improvingSteps(step), null));
    }
    bodies.add(adorned.guarded(doubling()));
    return bodies;
  }

  private TypedClause improvingSteps(TypedClause step) {
    TypedExpression value = asDecimal(step.head().get(2), sumType());
    List<TypedClause.Step> body = new ArrayList<>(step.steps());
    TypedExpression zero =
        new TypedExpression.Constant(
            weight.type().kind().isInteger() ? (Object) 0L : Conversions.convert(0L, weight.type()),
            weight.type());
    body.add(
        new TypedClause.Filter(
            TypedExpressions.compare(weight.better(), step.head().get(2), zero)));
    return new TypedClause(body, List.of(value));
  }

  private TypedClause doubling() {
    List<TypedExpression> row = TypedClauses.nextSlots(List.of(), original.types());
    TypedClause known =
        TypedClauses.appendRead(
            composition.with(List.of(), row), original.predicate(), List.of(), row);
    TypedExpression limit = TypedClauses.nextSlots(known.steps(), boundDefinition().types()).get(0);
    return TypedClauses.appendRead(
        known,
        bound,
        List.of(
            TypedExpressions.compare(weight.better(), asDecimal(row.get(2), limit.type()), limit)),
        List.of(
            row.get(0), row.get(1), weight.add(row.get(2), row.get(2), composition.ruleSpan())));
  }

  /**
   * Integers are summed as decimals, since all the steps together may overflow where no path does.
   */
  private Type sumType() {
    return weight.type().kind().isInteger() ? Type.decimal(Type.MAX_DIGITS, 0) : weight.type();
  }

  private static TypedExpression asDecimal(TypedExpression value, Type type) {
    return value.type().equals(type)
        ? value
        : new TypedExpression.Apply(Casts.between(value.type(), type), List.of(value), null);
  }
}
