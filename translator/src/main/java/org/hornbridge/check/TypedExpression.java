package org.hornbridge.check;

import java.util.List;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.function.ConditionOperator;
import org.hornbridge.function.Overload;
import org.hornbridge.value.Type;
import org.jspecify.annotations.Nullable;

/** A term whose type is known, with every conversion made explicit. */
public sealed interface TypedExpression {
  Type type();

  /** A value that an earlier step of the body produced. Slots are numbered in that order. */
  record Slot(int index, Type type) implements TypedExpression {}

  /** A value. */
  record Constant(@Nullable Object value, Type type) implements TypedExpression {}

  /** A JDBC parameter. */
  record Parameter(int index, Type type) implements TypedExpression {}

  /** A comparison or connective. */
  record Logical(ConditionOperator operator, List<TypedExpression> operands)
      implements TypedExpression {
    @Override
    public Type type() {
      return Type.BOOLEAN;
    }
  }

  /** A call of a function. */
  record Apply(Overload overload, List<TypedExpression> arguments, @Nullable Span span)
      implements TypedExpression {
    @Override
    public Type type() {
      return overload.result();
    }
  }
}
