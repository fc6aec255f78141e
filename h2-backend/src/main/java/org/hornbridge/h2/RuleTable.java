package org.hornbridge.h2;

import java.util.List;
import org.h2.engine.SessionLocal;

/** An H2 table whose rows are computed by rules. H2 reads it through a {@link RuleIndex}. */
interface RuleTable {
  /** The columns with the types that rules give them. */
  List<org.hornbridge.algebra.Column> ruleColumns();

  /** The rows for the statement that a session is running. */
  RuleRows rows(SessionLocal session);
}
