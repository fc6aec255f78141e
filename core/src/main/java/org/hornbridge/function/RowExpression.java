package org.hornbridge.function;

import java.util.List;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * An expression that a {@link Procedure} evaluates on rows of its inputs, such as a search's
 * condition.
 */
public interface RowExpression {
  /** Evaluates the expression. {@code rows} maps the position of an input to its current row. */
  @Nullable Object apply(IntFunction<List<@Nullable Object>> rows);
}
