package org.hornbridge.dialect.souffle;

import java.util.Locale;
import java.util.Set;

/** What the values of a type are made of. */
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
