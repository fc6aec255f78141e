package org.hornbridge.algebra;

import static java.util.Objects.requireNonNull;

import java.util.List;
import org.apache.calcite.rel.RelCollations;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.AggregateCall;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rel.type.RelDataTypeField;
import org.apache.calcite.sql.SqlAggFunction;
import org.apache.calcite.sql.SqlFunctionCategory;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.type.ReturnTypes;
import org.apache.calcite.util.Optionality;
import org.hornbridge.diagnostic.Span;
import org.hornbridge.function.AggregateFunction;
import org.hornbridge.value.Type;
import org.jspecify.annotations.Nullable;

/** Wraps an {@link AggregateFunction} as a Calcite aggregate operator. */
public final class AggregateOperator extends SqlAggFunction {
  private final AggregateFunction function;
  private final @Nullable Span span;

  private AggregateOperator(AggregateFunction function, RelDataType type, @Nullable Span span) {
    super(
        function.label(),
        null,
        SqlKind.OTHER_FUNCTION,
        ReturnTypes.explicit(type),
        null,
        null,
        SqlFunctionCategory.SYSTEM,
        false,
        false,
        Optionality.FORBIDDEN);
    this.function = function;
    this.span = span;
  }

  /** A call of {@code function} on one column of {@code input}. */
  public static AggregateCall call(
      AggregateFunction function, RelNode input, int column, @Nullable Span span) {
    RelDataTypeField field = input.getRowType().getFieldList().get(column);
    Type result = requireNonNull(function.resultType(RelTypes.of(field.getType())));
    RelDataType type = RelTypes.toCalcite(input.getCluster().getTypeFactory(), result);
    return AggregateCall.create(
        new AggregateOperator(function, type, span),
        false,
        false,
        false,
        List.of(),
        List.of(column),
        -1,
        null,
        RelCollations.EMPTY,
        type,
        field.getName());
  }

  public static AggregateOperator of(AggregateCall call) {
    return (AggregateOperator) call.getAggregation();
  }

  public AggregateFunction function() {
    return function;
  }

  public @Nullable Span span() {
    return span;
  }
}
