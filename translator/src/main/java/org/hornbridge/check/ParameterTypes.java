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
  private final List<Type> given;
  private final List<Type> expected;

  /** A parameter whose value is not known yet has the type NULL. */
  ParameterTypes(List<Type> given) {
    this.given = given;
    this.expected = new ArrayList<>(Collections.nCopies(given.size(), Type.NULL));
  }

  Type given(int index) {
    return given.get(index);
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
