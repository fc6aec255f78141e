package org.hornbridge.algebra;

import org.apache.calcite.sql.SqlFunction;
import org.apache.calcite.sql.SqlFunctionCategory;
import org.apache.calcite.sql.SqlKind;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.function.Overload;
import org.jspecify.annotations.Nullable;

/**
 * Wraps an {@link Overload} as a Calcite operator, with the source span to report if a call fails.
 */
public final class FunctionOperator extends SqlFunction {
  private final Overload overload;
  private final @Nullable Span span;

  FunctionOperator(Overload overload, @Nullable Span span) {
    super(
        overload.name(),
        SqlKind.OTHER_FUNCTION,
        binding -> RelTypes.toCalcite(binding.getTypeFactory(), overload.result()),
        null,
        null,
        SqlFunctionCategory.SYSTEM);
    this.overload = overload;
    this.span = span;
  }

  public Overload overload() {
    return overload;
  }

  public @Nullable Span span() {
    return span;
  }

  @Override
  public boolean isDeterministic() {
    return !overload.hasTrait(Overload.Trait.VOLATILE);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof FunctionOperator function
        && overload.name().equals(function.overload.name())
        && overload.parameters().equals(function.overload.parameters())
        && overload.result().equals(function.overload.result());
  }

  @Override
  public int hashCode() {
    return overload.name().hashCode();
  }
}
