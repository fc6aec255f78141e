package org.hornbridge.algebra;

import org.apache.calcite.sql.SqlFunction;
import org.apache.calcite.sql.SqlFunctionCategory;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlSyntax;
import org.hornbridge.value.ValueText;
import org.jspecify.annotations.Nullable;

/**
 * A constant that is opaque to Calcite. Calcite's own literals pad text, order it differently, and
 * cannot hold lists, NaN or nanoseconds.
 */
final class ConstantOperator extends SqlFunction {
  private final Object value;

  ConstantOperator(Object value) {
    super(
        ValueText.brief(value),
        SqlKind.OTHER_FUNCTION,
        null,
        null,
        null,
        SqlFunctionCategory.SYSTEM);
    this.value = value;
  }

  Object value() {
    return value;
  }

  @Override
  public SqlSyntax getSyntax() {
    return SqlSyntax.FUNCTION_ID;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof ConstantOperator constant && value.equals(constant.value);
  }

  @Override
  public int hashCode() {
    return value.hashCode();
  }
}
