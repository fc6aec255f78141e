package org.hornbridge.function;

import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Maps;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import org.hornbridge.value.Type;
import org.hornbridge.value.Types;
import org.hornbridge.value.Values;
import org.jspecify.annotations.Nullable;

/**
 * Comparisons and boolean connectives. They are lowered to Calcite's own operators, so that its
 * optimiser rules understand them. All but {@link #SAME} and the null tests follow SQL's
 * three-valued logic.
 */
public enum ConditionOperator implements ScalarFunction {
  EQUAL("="),
  NOT_EQUAL("!="),
  LESS("<"),
  LESS_OR_EQUAL("<="),
  GREATER(">"),
  GREATER_OR_EQUAL(">="),
  /**
   * Like {@link #SAME}, but values of any two types can be compared, and neither is converted. Type
   * checking replaces it with {@link #SAME}.
   */
  IDENTICAL("is identical to"),
  /** Equality under which NULL matches NULL. */
  SAME("is not distinct from"),
  IS_NULL("is null"),
  IS_NOT_NULL("is not null"),
  AND("and"),
  OR("or"),
  NOT("not");

  /** SQL's six comparison operators, by symbol. */
  public static final ImmutableMap<String, ConditionOperator> COMPARISONS =
      Maps.uniqueIndex(EnumSet.range(EQUAL, GREATER_OR_EQUAL), ConditionOperator::symbol);

  private final String symbol;

  ConditionOperator(String symbol) {
    this.symbol = symbol;
  }

  public String symbol() {
    return symbol;
  }

  public boolean isComparison() {
    return compareTo(SAME) <= 0;
  }

  /** Whether this comparison holds between two values, given the sign of their order. */
  public boolean holds(int order) {
    return switch (this) {
      case EQUAL, SAME, IDENTICAL -> order == 0;
      case NOT_EQUAL -> order != 0;
      case LESS -> order < 0;
      case LESS_OR_EQUAL -> order <= 0;
      case GREATER -> order > 0;
      case GREATER_OR_EQUAL -> order >= 0;
      default -> throw new IllegalStateException(symbol + " is not a comparison");
    };
  }

  @Override
  public @Nullable Overload resolve(List<Type> arguments) {
    Type common =
        this == IDENTICAL
            ? arguments.stream().reduce(Type.NULL, Types::leastSupertype)
            : Types.common(arguments);
    boolean connective = this == AND || this == OR || this == NOT;
    if (common == null
        || (connective && !Type.BOOLEAN.equals(Types.common(common, Type.BOOLEAN)))) {
      return null;
    }
    List<Type> parameters =
        Collections.nCopies(arguments.size(), connective ? Type.BOOLEAN : common);
    return Overload.of(symbol, parameters, Type.BOOLEAN, this::apply).takingNull();
  }

  @Override
  public ConditionOperator asLogicalOperator(List<Type> arguments) {
    return this == IDENTICAL ? SAME : this;
  }

  private @Nullable Boolean apply(FunctionArguments arguments) {
    List<@Nullable Object> values = arguments.all();
    if (this == IS_NULL || this == IS_NOT_NULL) {
      return values.contains(null) == (this == IS_NULL);
    }
    if ((this == AND || this == OR) && values.contains(this == OR)) {
      return this == OR;
    }
    if (this != SAME && this != IDENTICAL && values.contains(null)) {
      return null;
    }
    if (isComparison()) {
      return holds(Values.compare(values.get(0), values.get(1)));
    }
    return this == NOT ? values.contains(false) : this == AND;
  }
}
