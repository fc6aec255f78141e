package org.hornbridge.check;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.hornbridge.value.Type;

/**
 * The types of the values bound to a statement's parameters, and the types that their contexts
 * expect.
 */
final class ParameterTypes {
  private final List<Type> actual;
  private final List<Type> expected;

  /** A parameter whose value is not known yet has the type NULL. */
  ParameterTypes(List<Type> actual) {
    this.actual = actual;
    this.expected = new ArrayList<>(Collections.nCopies(actual.size(), Type.NULL));
  }

  Type actual(int index) {
    return actual.get(index);
  }

  void expect(TypedExpression expression, Type type) {
    if (expression instanceof TypedExpression.Parameter parameter && !type.isNull()) {
      expected.set(parameter.index(), type);
    }
  }

  List<Type> expected() {
    return List.copyOf(expected);
  }
}
