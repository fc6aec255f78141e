package org.hornbridge.check;

import java.util.function.Supplier;
import org.hornbridge.value.Type;

/** A typed expression with a description of where its type came from, for type error messages. */
record TypedTerm(TypedExpression expression, Supplier<String> origin) {
  Type type() {
    return expression.type();
  }

  String describe() {
    return type() + " (from " + origin.get() + ")";
  }
}
