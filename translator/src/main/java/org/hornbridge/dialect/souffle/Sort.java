package org.hornbridge.dialect.souffle;

import java.util.Locale;
import java.util.Set;

/** What the values of a type are made of. */
enum Sort {
  NUMBER,
  UNSIGNED,
  FLOAT,
  SYMBOL,
  RECORD,
  BRANCH;

  static final Set<Sort> NUMERIC = Set.of(NUMBER, UNSIGNED, FLOAT);
  static final Set<Sort> INTEGRAL = Set.of(NUMBER, UNSIGNED);
  static final Set<Sort> PRIMITIVE = Set.of(NUMBER, UNSIGNED, FLOAT, SYMBOL);

  String label() {
    return name().toLowerCase(Locale.ROOT);
  }
}
