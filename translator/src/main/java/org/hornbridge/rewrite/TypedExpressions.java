package org.hornbridge.rewrite;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.hornbridge.check.TypedExpression;
import org.hornbridge.function.Casts;
import org.hornbridge.function.ConditionOperator;
import org.hornbridge.function.Overload;
import org.hornbridge.value.Type;
import org.hornbridge.value.TypeKind;
import org.hornbridge.value.Types;

/** Helpers that inspect typed expressions, and build the few that rewrites need. */
public final class TypedExpressions {
  private TypedExpressions() {}

  public static List<TypedExpression> operands(TypedExpression expression) {
    return expression instanceof TypedExpression.Logical test
        ? test.operands()
        : expression instanceof TypedExpression.Apply apply ? apply.arguments() : List.of();
  }

  /** The expression and all its subexpressions. */
  public static Stream<TypedExpression> subexpressions(TypedExpression expression) {
    return Stream.concat(
        Stream.of(expression),
        operands(expression).stream().flatMap(TypedExpressions::subexpressions));
  }

  public static IntStream slots(TypedExpression expression) {
    return subexpressions(expression)
        .filter(TypedExpression.Slot.class::isInstance)
        .mapToInt(slot -> ((TypedExpression.Slot) slot).index());
  }

  public static boolean hasTrait(TypedExpression expression, Overload.Trait trait) {
    return subexpressions(expression)
        .anyMatch(
            part ->
                part instanceof TypedExpression.Apply apply && apply.overload().hasTrait(trait));
  }

  /** Whether an expression is safe to evaluate anywhere, and any number of times. */
  public static boolean isSafeToMove(TypedExpression expression) {
    return Stream.of(Overload.Trait.MAY_FAIL, Overload.Trait.VOLATILE, Overload.Trait.GENERATOR)
        .noneMatch(trait -> hasTrait(expression, trait));
  }

  public static TypedExpression substitute(
      TypedExpression expression, Function<TypedExpression.Slot, TypedExpression> values) {
    if (expression instanceof TypedExpression.Slot slot) {
      return values.apply(slot);
    }
    List<TypedExpression> operands =
        operands(expression).stream().map(operand -> substitute(operand, values)).toList();
    if (expression instanceof TypedExpression.Logical test) {
      return new TypedExpression.Logical(test.operator(), operands);
    }
    return expression instanceof TypedExpression.Apply apply
        ? new TypedExpression.Apply(apply.overload(), operands, apply.span())
        : expression;
  }

  /** The expression without outer conversions that change its type but never its value. */
  public static TypedExpression withoutWidening(TypedExpression expression) {
    return expression instanceof TypedExpression.Apply apply
            && apply.overload().hasTrait(Overload.Trait.CAST)
            && Types.isSubtype(apply.arguments().get(0).type(), apply.type())
        ? withoutWidening(apply.arguments().get(0))
        : expression;
  }

  /** Casts the expression to a supertype, which changes none of its values. */
  public static TypedExpression widen(TypedExpression expression, Type type) {
    if (expression.type().equals(type)) {
      return expression;
    }
    if (expression.type().isNull()) {
      return new TypedExpression.Constant(null, type);
    }
    return expression instanceof TypedExpression.Constant constant
        ? new TypedExpression.Constant(constant.value(), type)
        : new TypedExpression.Apply(
            Casts.between(expression.type(), type), List.of(expression), null);
  }

  /** The widest supertype in a type's family, such as BIGINT for any integer type. */
  public static Type widest(Type type) {
    TypeKind kind = type.kind();
    if (kind.isInteger() || kind.isText() || kind.isFloating()) {
      return kind.isInteger() ? Type.BIGINT : kind.isText() ? Type.TEXT : Type.DOUBLE;
    }
    return switch (kind) {
      case DECIMAL -> Type.decimal(Type.MAX_DIGITS, type.scale());
      case BINARY -> Type.BINARY;
      case TIME, TIME_TZ, TIMESTAMP, TIMESTAMP_TZ ->
          Type.of(kind, Math.max(type.precision(), Type.TIME.precision()));
      default -> type;
    };
  }

  /** Compares two expressions of compatible types. */
  public static TypedExpression compare(
      ConditionOperator equality, TypedExpression left, TypedExpression right) {
    Type common = requireNonNull(Types.common(left.type(), right.type()));
    return new TypedExpression.Logical(
        equality, List.of(widen(left, common), widen(right, common)));
  }

  /**
   * The two sides of an equality without widening casts, or an empty list if the expression is not
   * an equality.
   */
  public static List<TypedExpression> equalityOperands(TypedExpression expression) {
    return expression instanceof TypedExpression.Logical test
            && (test.operator() == ConditionOperator.EQUAL
                || test.operator() == ConditionOperator.SAME)
        ? test.operands().stream().map(TypedExpressions::withoutWidening).toList()
        : List.of();
  }
}
