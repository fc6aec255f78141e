package org.hornbridge.check;

import java.util.function.Supplier;
import org.hornbridge.value.Type;

/** An expression, and where its type came from, for the message if it clashes. */
record TypedTerm(TypedExpression expression, Supplier<String> origin) {
  Type type() {
    return expression.type();
  }

  String describe() {
    return type() + " (from " + origin.get() + ")";
  }
}
