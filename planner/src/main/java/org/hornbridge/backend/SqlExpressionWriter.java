package org.hornbridge.backend;

import java.util.List;
import org.apache.calcite.sql.SqlDialect;
import org.hornbridge.algebra.AggregateOperator;
import org.hornbridge.algebra.FunctionOperator;
import org.hornbridge.function.LogicalOperator;
import org.hornbridge.value.Type;
import org.jspecify.annotations.Nullable;

/**
 * How a workspace spells computation. Arguments arrive as SQL, and null means that it has no exact
 * way.
 */
public interface SqlExpressionWriter extends BackendSyntax {
  SqlDialect dialect();

  /** The name for a table of this workspace, given one that is unique within it. */
  default String tableName(String name) {
    return name;
  }

  /**
   * A call of a function.
   *
   * @param constants the value of each argument that is known beforehand, and otherwise null
   * @param careful whether a failure matters more than speed: a quicker form has failed already
   */
  @Nullable String call(
      FunctionOperator function,
      List<String> arguments,
      List<@Nullable Object> constants,
      boolean careful);

  @Nullable String aggregate(AggregateOperator function, String argument, Type type);

  /** A comparison of two values of one type. */
  @Nullable String compare(LogicalOperator comparison, String left, String right, Type type);

  /** Something that sorts as rules order the value. */
  @Nullable String sortKey(String value, Type type);

  /** A query that pairs each list, in a table of one column, with each of its elements. */
  String elements(ScratchTable lists);
}
