package org.hornbridge.rewrite;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.hornbridge.check.CheckedProgram.Definition;
import org.hornbridge.check.Predicate;
import org.hornbridge.check.TypedClause;
import org.hornbridge.check.TypedExpression;
import org.hornbridge.function.ConditionOperator;
import org.jspecify.annotations.Nullable;

/**
 * Rewrites the non-linear transitive closure {@code p(X, Z) :- p(X, Y), p(Y, Z)} to a linear one
 * that appends one base step at a time. Composition is associative, so the rows are the same, but a
 * path is derived once for each last step instead of once for each way to split it in two.
 */
final class LineariseClosure {
  private static final int MAX_INLINED_CLAUSES = 4;

  private LineariseClosure() {}

  static List<Definition> apply(List<Definition> stratum) {
    Definition closure = stratum.get(0);
    Predicate.Derived name = closure.predicate();
    if (stratum.size() > 1 || closure.types().size() != 2 || !DefinitionGraph.isPlainSet(closure)) {
      return stratum;
    }
    Map<Boolean, List<TypedClause>> recurses =
        closure.clauses().stream()
            .collect(
                Collectors.partitioningBy(
                    clause ->
                        TypedClauses.allReads(clause)
                            .anyMatch(read -> read.predicate().equals(name))));
    List<TypedClause> recursive = requireNonNull(recurses.get(true));
    List<TypedClause> steps = requireNonNull(recurses.get(false));
    ConditionOperator equality = recursive.size() == 1 ? composition(recursive.get(0), name) : null;
    if (equality == null) {
      return stratum;
    }
    List<Definition> result = new ArrayList<>();
    if (steps.size() > MAX_INLINED_CLAUSES
        || steps.stream().anyMatch(clause -> TypedClauses.allReads(clause).count() != 1)) {
      // Base clauses that are many, are facts or need a join are materialised in a helper relation.
      Predicate.Derived stored =
          Predicate.Derived.helper("steps of " + name.name(), name.columns(), name.span());
      result.add(Definition.of(stored, closure.types(), steps));
      TypedClause nothing = new TypedClause(List.of(), List.of());
      steps =
          List.of(
              TypedClauses.appendRead(
                  nothing, stored, List.of(), TypedClauses.nextSlots(List.of(), closure.types())));
    }
    List<TypedClause> clauses = new ArrayList<>(steps);
    for (TypedClause step : steps) {
      List<TypedExpression> known = TypedClauses.nextSlots(step.steps(), closure.types());
      clauses.add(
          TypedClauses.appendRead(
              step,
              name,
              List.of(TypedExpressions.compare(equality, known.get(1), step.head().get(0))),
              List.of(known.get(0), step.head().get(1))));
    }
    result.add(closure.with(name, clauses));
    return result;
  }

  /**
   * How the middle values are compared, if the clause is p(X, Z) :- p(X, Y), p(Y, Z) in either
   * order. Further columns are ignored.
   */
  static @Nullable ConditionOperator composition(TypedClause clause, Predicate name) {
    int width = name.columns().size();
    List<TypedExpression> conditions =
        clause.steps().stream().flatMap(step -> TypedClauses.expressions(step).stream()).toList();
    if (TypedClauses.reads(clause)
                .filter(
                    read ->
                        read.predicate().equals(name)
                            && read.columns().equals(IntStream.range(0, width).boxed().toList()))
                .count()
            != 2
        || clause.steps().stream().filter(step -> !(step instanceof TypedClause.Filter)).count()
            != 2
        || conditions.size() != 1) {
      return null;
    }
    List<Integer> ends = indexes(clause.head().subList(0, 2));
    Set<Integer> middle = Set.copyOf(indexes(TypedExpressions.equalityOperands(conditions.get(0))));
    return (ends.equals(List.of(0, width + 1)) && middle.equals(Set.of(1, width)))
            || (ends.equals(List.of(width, 1)) && middle.equals(Set.of(0, width + 1)))
        ? ((TypedExpression.Logical) conditions.get(0)).operator()
        : null;
  }

  private static List<Integer> indexes(List<TypedExpression> expressions) {
    return expressions.stream()
        .map(each -> each instanceof TypedExpression.Slot slot ? slot.index() : -1)
        .toList();
  }
}
