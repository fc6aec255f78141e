package org.hornbridge.check;

import java.util.List;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.function.AggregateFunction;
import org.jspecify.annotations.Nullable;

/**
 * A clause as steps in a workable order, and the head that each match gives.
 *
 * @param rule the rule that it comes from, if there is one
 */
public record TypedClause(List<Step> steps, List<TypedExpression> head, @Nullable Span rule) {
  public TypedClause(List<Step> steps, List<TypedExpression> head) {
    this(steps, head, null);
  }

  /** Another clause for the same rule. */
  public TypedClause with(List<Step> otherSteps, List<TypedExpression> otherHead) {
    return new TypedClause(otherSteps, otherHead, rule);
  }

  /** One step of a body. */
  public sealed interface Step {}

  /** Joins a relation, and fills one slot for each of {@code columns}. */
  public record Read(Predicate predicate, List<Integer> columns, List<TypedExpression> conditions)
      implements Step {}

  /** Drops the matches that the read would join. Its slots are free again afterwards. */
  public record AntiJoin(Read read) implements Step {}

  /** Drops the matches for which the condition is not true. */
  public record Filter(TypedExpression condition) implements Step {}

  /** Fills a slot. */
  public record Assign(TypedExpression value) implements Step {}

  /** Fills a slot with each element of a list. */
  public record Unnest(TypedExpression list, boolean distinct) implements Step {}

  /**
   * Runs another clause, whose first slots hold the shared values. With a function, it fills a slot
   * with the aggregate of that clause's head. Without, it drops the matches for which that clause
   * has one.
   *
   * @param provisional whether it may look at relations that are still growing
   */
  public record Lateral(
      List<TypedExpression> shared,
      TypedClause inner,
      @Nullable AggregateFunction function,
      boolean provisional,
      Span span)
      implements Step {}
}
