package org.hornbridge.dialect.souffle;

import java.util.Locale;
import java.util.Set;

/** The underlying representation of a type's values, like Soufflé's enum of the same name. */
enum TypeAttribute {
  NUMBER,
  UNSIGNED,
  FLOAT,
  SYMBOL,
  RECORD,
  BRANCH;

  static final Set<TypeAttribute> NUMERIC = Set.of(NUMBER, UNSIGNED, FLOAT);
  static final Set<TypeAttribute> INTEGRAL = Set.of(NUMBER, UNSIGNED);
  static final Set<TypeAttribute> PRIMITIVE = Set.of(NUMBER, UNSIGNED, FLOAT, SYMBOL);

  String label() {
    return name().toLowerCase(Locale.ROOT);
  }
}
