package org.hornbridge.check;

import java.util.List;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.function.AggregateFunction;
import org.jspecify.annotations.Nullable;

/**
 * A typed clause: its body as steps in a valid evaluation order, and the head expressions computed
 * for each match. Steps put values into numbered slots, to which later expressions refer.
 *
 * @param ruleSpan the span of the rule that it comes from, if there is one
 */
public record TypedClause(List<Step> steps, List<TypedExpression> head, @Nullable Span ruleSpan) {
  public TypedClause(List<Step> steps, List<TypedExpression> head) {
    this(steps, head, null);
  }

  /** Another clause for the same rule. */
  public TypedClause with(List<Step> otherSteps, List<TypedExpression> otherHead) {
    return new TypedClause(otherSteps, otherHead, ruleSpan);
  }

  /** One step of a body. */
  public sealed interface Step {}

  /** Joins a relation, and fills one slot for each of {@code columns}. */
  public record Read(Predicate predicate, List<Integer> columns, List<TypedExpression> conditions)
      implements Step {}

  /** Drops the matches that the read would join with. The read's slots are released afterwards. */
  public record AntiJoin(Read read) implements Step {}

  /** Drops the matches for which the condition is not true. */
  public record Filter(TypedExpression condition) implements Step {}

  /** Fills the next slot with the value of an expression. */
  public record Assign(TypedExpression value) implements Step {}

  /** Fills a slot with each element of a list. */
  public record Unnest(TypedExpression list, boolean distinct) implements Step {}

  /**
   * A correlated subquery, whose first slots hold the shared values. With a function, it fills a
   * slot with the aggregate of the inner clause's head. Without one, it drops the matches for which
   * the inner clause has a match.
   *
   * @param provisional whether it may read relations of its own stratum, which are not complete yet
   */
  public record Lateral(
      List<TypedExpression> shared,
      TypedClause inner,
      @Nullable AggregateFunction function,
      boolean provisional,
      Span span)
      implements Step {}
}
