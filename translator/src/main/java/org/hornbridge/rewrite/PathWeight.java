package org.hornbridge.rewrite;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.SortedMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.hornbridge.check.CheckedProgram.Definition;
import org.hornbridge.check.TypedClause;
import org.hornbridge.check.TypedClause.Step;
import org.hornbridge.check.TypedExpression;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.function.AggregateFunction;
import org.hornbridge.function.ArithmeticOperator;
import org.hornbridge.function.ConditionOperator;
import org.hornbridge.function.Overload;
import org.hornbridge.function.StandardAggregate;
import org.hornbridge.value.Type;
import org.hornbridge.value.TypeKind;
import org.hornbridge.value.Types;
import org.jspecify.annotations.Nullable;

/**
 * The one aggregated column of a relation, if it is the {@code min} or {@code max} of exact
 * numbers. Their addition is associative and keeps order, so the best sum along a path can be found
 * from either end. That holds with NULL too, which absorbs a sum and loses to any number. It does
 * not hold for floating point.
 */
record PathWeight(int column, AggregateFunction function, Overload addition) {
  static @Nullable PathWeight of(Definition definition) {
    SortedMap<Integer, AggregateFunction> aggregates = definition.predicate().aggregates();
    if (aggregates.size() != 1 || !DefinitionGraph.isOrderIndependent(definition)) {
      return null;
    }
    int column = aggregates.firstKey();
    AggregateFunction function = requireNonNull(aggregates.get(column));
    Type type = definition.types().get(column);
    if ((function != StandardAggregate.MIN && function != StandardAggregate.MAX)
        || !(type.kind().isInteger() || type.kind() == TypeKind.DECIMAL)) {
      return null;
    }
    Overload addition = ArithmeticOperator.ADD.resolve(List.of(type, type));
    return addition != null && addition.result().equals(type)
        ? new PathWeight(column, function, addition)
        : null;
  }

  Type type() {
    return addition.result();
  }

  /** The comparison that holds if its left side is the better weight. */
  ConditionOperator better() {
    return function == StandardAggregate.MIN ? ConditionOperator.LESS : ConditionOperator.GREATER;
  }

  /** Whether adding this can never make a weight better. */
  boolean neverImproves(TypedExpression increment) {
    return increment instanceof TypedExpression.Constant constant
        && constant.value() instanceof Number number
        && (function == StandardAggregate.MIN
            ? number.doubleValue() >= 0
            : number.doubleValue() <= 0);
  }

  TypedExpression add(TypedExpression left, TypedExpression right, @Nullable Span span) {
    return new TypedExpression.Apply(
        addition,
        List.of(TypedExpressions.widen(left, type()), TypedExpressions.widen(right, type())),
        span);
  }

  /**
   * If a clause's weight is a slot plus an increment, and nothing else uses that slot, the clause
   * with just the increment as its weight.
   */
  @Nullable TypedClause withoutAddend(TypedClause written, int slot) {
    TypedClause clause = inlineWeight(written);
    if (!(TypedExpressions.withoutWidening(clause.head().get(column))
            instanceof TypedExpression.Apply sum)
        || !sum.overload().name().equals(addition.name())
        || sum.type().kind() != type().kind()
        || sum.arguments().size() != 2
        || uses(clause, slot) != 1) {
      return null;
    }
    for (int side = 0; side < 2; side++) {
      TypedExpression increment = TypedExpressions.withoutWidening(sum.arguments().get(1 - side));
      if (TypedExpressions.withoutWidening(sum.arguments().get(side))
              instanceof TypedExpression.Slot addend
          && addend.index() == slot
          && Types.isSubtype(increment.type(), type())) {
        return withWeight(clause, clause.steps(), TypedExpressions.widen(increment, type()));
      }
    }
    return null;
  }

  /** Moves the weight into the head, if the body ends by naming it and uses it no further. */
  private TypedClause inlineWeight(TypedClause clause) {
    List<Step> steps = new ArrayList<>(clause.steps());
    int last = steps.size() - 1;
    while (last > 0 && steps.get(last) instanceof TypedClause.Filter) {
      last--;
    }
    if (last > 0
        && steps.get(last) instanceof TypedClause.Assign assign
        && TypedExpressions.withoutWidening(clause.head().get(column))
            instanceof TypedExpression.Slot weight
        && weight.index() == TypedClauses.slotAt(steps, last)
        && uses(clause, weight.index()) == 1) {
      steps.remove(last);
      return withWeight(clause, steps, assign.value());
    }
    return clause;
  }

  private TypedClause withWeight(TypedClause clause, List<Step> steps, TypedExpression weight) {
    List<TypedExpression> head = new ArrayList<>(clause.head());
    head.set(column, weight);
    return clause.with(steps, head);
  }

  private static long uses(TypedClause clause, int slot) {
    return TypedClauses.expressions(clause)
        .flatMapToInt(TypedExpressions::slots)
        .filter(used -> used == slot)
        .count();
  }

  /**
   * Whether an exit clause gives a weight to every key that a step can lead to. A cycle of such
   * steps that improves for ever then does so in the relation as it was written, too.
   *
   * @param step a recursive clause, with its increment as its weight
   */
  boolean covers(TypedClause exit, TypedClause step, List<Integer> keys) {
    if (exit.steps().size() != 1
        || !(exit.steps().get(0) instanceof TypedClause.Read edges)
        || !edges.conditions().isEmpty()) {
      return false;
    }
    boolean isNeverNull =
        exit.head().get(column) instanceof TypedExpression.Constant constant
            && constant.value() != null;
    List<Integer> columns =
        isNeverNull ? keys : Stream.concat(keys.stream(), Stream.of(column)).toList();
    return IntStream.range(0, step.steps().size())
        .anyMatch(
            position ->
                step.steps().get(position) instanceof TypedClause.Read read
                    && read.predicate().equals(edges.predicate())
                    && columns.stream()
                        .allMatch(
                            each ->
                                source(exit, 0, each) >= 0
                                    && source(exit, 0, each) == source(step, position, each)));
  }

  /** The column of the read at a position that a column of the head copies, or -1. */
  private static int source(TypedClause clause, int position, int headColumn) {
    List<Integer> columns = ((TypedClause.Read) clause.steps().get(position)).columns();
    int offset =
        TypedExpressions.withoutWidening(clause.head().get(headColumn))
                instanceof TypedExpression.Slot slot
            ? slot.index() - TypedClauses.slotAt(clause.steps(), position)
            : -1;
    return offset >= 0 && offset < columns.size() ? columns.get(offset) : -1;
  }
}
