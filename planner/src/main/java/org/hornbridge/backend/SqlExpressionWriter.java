package org.hornbridge.backend;

import java.util.List;
import org.apache.calcite.sql.SqlDialect;
import org.hornbridge.algebra.AggregateOperator;
import org.hornbridge.algebra.FunctionOperator;
import org.hornbridge.function.ConditionOperator;
import org.hornbridge.value.Type;
import org.jspecify.annotations.Nullable;

/**
 * Writes expressions in the SQL of a {@link ScratchSpace}. Arguments arrive as SQL. A method
 * returns null if the backend cannot compute the expression exactly.
 */
public interface SqlExpressionWriter extends BackendSqlWriter {
  SqlDialect dialect();

  /** The SQL name of a scratch table, given a name that is unique within its scratch space. */
  default String tableName(String name) {
    return name;
  }

  /**
   * A call of a function.
   *
   * @param constants the value of each argument that is known beforehand, and otherwise null
   * @param guarded whether a faster form has failed already, so that failing rightly matters more
   *     than speed
   */
  @Nullable String call(
      FunctionOperator function,
      List<String> arguments,
      List<@Nullable Object> constants,
      boolean guarded);

  @Nullable String aggregate(AggregateOperator function, String argument, Type type);

  /** A comparison of two values of one type. */
  @Nullable String compare(ConditionOperator comparison, String left, String right, Type type);

  /** An expression that sorts in the order that rules give to the value. */
  @Nullable String sortKey(String value, Type type);

  /** A query that pairs each list, in a table of one column, with each of its elements. */
  String unnestQuery(ScratchTable lists);
}
