package org.hornbridge.h2;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Locale;
import org.apache.calcite.sql.SqlDialect;
import org.hornbridge.algebra.AggregateOperator;
import org.hornbridge.algebra.FunctionOperator;
import org.hornbridge.backend.ScratchTable;
import org.hornbridge.backend.SqlExpressionWriter;
import org.hornbridge.function.AggregateFunction;
import org.hornbridge.function.ConditionOperator;
import org.hornbridge.function.Overload;
import org.hornbridge.function.StandardAggregate;
import org.hornbridge.value.Type;
import org.hornbridge.value.TypeKind;
import org.jspecify.annotations.Nullable;

/**
 * Writes expressions in H2's SQL. It uses H2's own operators where they agree with ours on every
 * input, and otherwise calls back into Java.
 */
final class H2ExpressionWriter extends H2Syntax implements SqlExpressionWriter {
  private static final SqlDialect DIALECT =
      new SqlDialect(
          SqlDialect.EMPTY_CONTEXT
              .withIdentifierQuoteString("\"")
              .withNullCollation(org.apache.calcite.config.NullCollation.LOW));
  private final JavaFunctionBridge bridge;

  H2ExpressionWriter(JavaFunctionBridge bridge) {
    super(() -> H2DatabaseSettings.Current.DEFAULT);
    this.bridge = bridge;
  }

  @Override
  public SqlDialect dialect() {
    return DIALECT;
  }

  @Override
  public String call(
      FunctionOperator function,
      List<String> arguments,
      List<@Nullable Object> constants,
      boolean guarded) {
    Overload overload = function.overload();
    if (!guarded && overload.integerOperator() != null && overload.name().matches("[-+*/]")) {
      return "("
          + cast(arguments.get(0), Type.BIGINT)
          + " "
          + overload.name()
          + " "
          + arguments.get(1)
          + ")";
    }
    return cast(bridge.callSql(overload, function.span(), arguments), overload.result());
  }

  @Override
  public String aggregate(AggregateOperator operator, String argument, Type type) {
    AggregateFunction function = operator.function();
    Type result = requireNonNull(function.resultType(type));
    if (function == StandardAggregate.COUNT || function == StandardAggregate.COUNT_DISTINCT) {
      return "COUNT(" + (function == StandardAggregate.COUNT ? "" : "DISTINCT ") + argument + ")";
    }
    if ((function == StandardAggregate.MIN || function == StandardAggregate.MAX)
        && hasSameSortOrder(type)) {
      return function.label().toUpperCase(Locale.ROOT) + "(" + argument + ")";
    }
    if (function == StandardAggregate.SUM
        && type.kind().isInteger()
        && type.kind() != TypeKind.BIGINT) {
      return "SUM(" + argument + ")";
    }
    return "CASE WHEN COUNT(*) = 0 THEN %s ELSE %s END"
        .formatted(
            literal(function.newAccumulator(type).result(), result),
            cast(bridge.callSql(operator, argument, type), result));
  }

  @Override
  public String compare(ConditionOperator comparison, String left, String right, Type type) {
    boolean equality =
        comparison == ConditionOperator.EQUAL || comparison == ConditionOperator.NOT_EQUAL;
    if (comparison == ConditionOperator.SAME
        || hasSameSortOrder(type)
        || (equality && type.kind() != TypeKind.LIST)) {
      return "(" + left + " " + comparison.symbol().toUpperCase(Locale.ROOT) + " " + right + ")";
    }
    return cast(
        bridge.callSql(
            requireNonNull(comparison.resolve(List.of(type, type))), null, List.of(left, right)),
        Type.BOOLEAN);
  }

  /** UTF-8 sorts by code point, which H2's UTF-16 does not. */
  @Override
  public String sortKey(String value, Type type) {
    Type bytes = asBytes(type);
    return bytes.equals(type) ? value : cast(value, bytes);
  }

  @Override
  public String unnestQuery(ScratchTable lists) {
    // The outer join keeps H2 from starting with the range.
    return "SELECT c0, c0[x] FROM %s LEFT JOIN SYSTEM_RANGE(1, 65536) r (x) ON x <= CARDINALITY(c0) WHERE CARDINALITY(c0) > 0"
        .formatted(lists.name());
  }

  private static Type asBytes(Type type) {
    if (type.kind() == TypeKind.LIST) {
      return Type.listOf(asBytes(type.element()));
    }
    return type.kind().isText() ? Type.BINARY : type;
  }

  private static boolean hasSameSortOrder(Type type) {
    return !type.kind().isText() && type.kind() != TypeKind.LIST;
  }

  private String cast(String value, Type type) {
    return "CAST(" + value + " AS " + typeName(type) + ")";
  }
}
