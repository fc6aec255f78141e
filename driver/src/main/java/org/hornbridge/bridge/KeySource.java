package org.hornbridge.bridge;

import java.util.List;
import org.apache.calcite.rex.RexNode;

/**
 * A column of a table or rule view in a statement, whose values are all that some other column can
 * match.
 *
 * @param mention the first token of the table's name
 * @param conditions tests that every useful row of the table passes, over its own columns
 * @param joins for some columns of the table, where their own values must come from
 */
record KeySource(int mention, int column, List<RexNode> conditions, List<JoinKey> joins) {
  /** A column that must equal a value of a source. */
  record JoinKey(int column, KeySource source) {}
}
