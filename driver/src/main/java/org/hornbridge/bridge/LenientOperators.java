package org.hornbridge.bridge;

import java.util.List;
import org.apache.calcite.sql.SqlFunction;
import org.apache.calcite.sql.SqlFunctionCategory;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlOperator;
import org.apache.calcite.sql.SqlOperatorTable;
import org.apache.calcite.sql.SqlSyntax;
import org.apache.calcite.sql.fun.SqlStdOperatorTable;
import org.apache.calcite.sql.type.InferTypes;
import org.apache.calcite.sql.type.OperandTypes;
import org.apache.calcite.sql.type.SqlTypeName;
import org.apache.calcite.sql.validate.SqlNameMatcher;
import org.jspecify.annotations.Nullable;

/** Calcite's standard operator table, extended to accept any unknown name as an opaque function. */
final class LenientOperators implements SqlOperatorTable {
  @Override
  public void lookupOperatorOverloads(
      SqlIdentifier name,
      @Nullable SqlFunctionCategory category,
      SqlSyntax syntax,
      List<SqlOperator> found,
      SqlNameMatcher matcher) {
    SqlStdOperatorTable.instance().lookupOperatorOverloads(name, category, syntax, found, matcher);
    // Calcite also asks whether a bare column name is a function, and gives no category then.
    if (found.isEmpty() && syntax == SqlSyntax.FUNCTION && category != null) {
      found.add(
          new SqlFunction(
              name,
              call ->
                  call.getTypeFactory()
                      .createTypeWithNullability(
                          call.getTypeFactory()
                              .createSqlType(
                                  name.toString().equalsIgnoreCase("concat")
                                      ? SqlTypeName.VARCHAR
                                      : SqlTypeName.ANY),
                          true),
              InferTypes.ANY_NULLABLE,
              OperandTypes.VARIADIC,
              null,
              SqlFunctionCategory.USER_DEFINED_FUNCTION));
    }
  }

  @Override
  public List<SqlOperator> getOperatorList() {
    return SqlStdOperatorTable.instance().getOperatorList();
  }
}
