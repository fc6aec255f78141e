package org.hornbridge.check;

import java.util.List;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.function.Logic;
import org.hornbridge.function.Overload;
import org.hornbridge.value.Type;
import org.jspecify.annotations.Nullable;

/** A term whose type is known, with every conversion written out. */
public sealed interface Expression {
  Type type();

  /** A value that an earlier step of the body produced. Slots are numbered in that order. */
  record Slot(int index, Type type) implements Expression {}

  /** A value. */
  record Constant(@Nullable Object value, Type type) implements Expression {}

  /** A JDBC parameter. */
  record Parameter(int index, Type type) implements Expression {}

  /** A comparison or connective. */
  record Test(Logic operator, List<Expression> operands) implements Expression {
    @Override
    public Type type() {
      return Type.BOOLEAN;
    }
  }

  /** A call of a function. */
  record Apply(Overload overload, List<Expression> arguments, @Nullable Span span)
      implements Expression {
    @Override
    public Type type() {
      return overload.result();
    }
  }
}
