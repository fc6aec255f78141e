package org.hornbridge.rewrite;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.hornbridge.check.Expression;
import org.hornbridge.function.Casts;
import org.hornbridge.function.Logic;
import org.hornbridge.function.Overload;
import org.hornbridge.value.Kind;
import org.hornbridge.value.Type;
import org.hornbridge.value.Types;

/** Takes typed expressions apart, and builds the few that rewrites need. */
public final class Expressions {
  private Expressions() {}

  public static List<Expression> operands(Expression expression) {
    return expression instanceof Expression.Test test
        ? test.operands()
        : expression instanceof Expression.Apply apply ? apply.arguments() : List.of();
  }

  /** The expression and all below it. */
  public static Stream<Expression> parts(Expression expression) {
    return Stream.concat(
        Stream.of(expression), operands(expression).stream().flatMap(Expressions::parts));
  }

  public static IntStream slots(Expression expression) {
    return parts(expression)
        .filter(Expression.Slot.class::isInstance)
        .mapToInt(slot -> ((Expression.Slot) slot).index());
  }

  public static boolean has(Expression expression, Overload.Trait trait) {
    return parts(expression)
        .anyMatch(part -> part instanceof Expression.Apply apply && apply.overload().is(trait));
  }

  /** Whether it may be computed anywhere, and any number of times. */
  public static boolean isHarmless(Expression expression) {
    return Stream.of(Overload.Trait.MAY_FAIL, Overload.Trait.VOLATILE, Overload.Trait.GENERATOR)
        .noneMatch(trait -> has(expression, trait));
  }

  public static Expression substitute(
      Expression expression, Function<Expression.Slot, Expression> values) {
    if (expression instanceof Expression.Slot slot) {
      return values.apply(slot);
    }
    List<Expression> operands =
        operands(expression).stream().map(operand -> substitute(operand, values)).toList();
    if (expression instanceof Expression.Test test) {
      return new Expression.Test(test.operator(), operands);
    }
    return expression instanceof Expression.Apply apply
        ? new Expression.Apply(apply.overload(), operands, apply.span())
        : expression;
  }

  /** The expression without outer conversions that change its type but never its value. */
  public static Expression bare(Expression expression) {
    return expression instanceof Expression.Apply apply
            && apply.overload().is(Overload.Trait.CAST)
            && Types.holdsAsIs(apply.arguments().get(0).type(), apply.type())
        ? bare(apply.arguments().get(0))
        : expression;
  }

  /** The expression in a type that holds its values as they are. */
  public static Expression widen(Expression expression, Type type) {
    if (expression.type().equals(type)) {
      return expression;
    }
    if (expression.type().isNull()) {
      return new Expression.Constant(null, type);
    }
    return expression instanceof Expression.Constant constant
        ? new Expression.Constant(constant.value(), type)
        : new Expression.Apply(Casts.between(expression.type(), type), List.of(expression), null);
  }

  /** The type that holds, as they are, the values of all the types of this one's sort. */
  public static Type widest(Type type) {
    Kind kind = type.kind();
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

  /** Compares two expressions of types that are alike. */
  public static Expression compare(Logic equality, Expression left, Expression right) {
    Type common = requireNonNull(Types.common(left.type(), right.type()));
    return new Expression.Test(equality, List.of(widen(left, common), widen(right, common)));
  }

  /** The two sides of an equality, bare, or nothing if the expression is not one. */
  public static List<Expression> equated(Expression expression) {
    return expression instanceof Expression.Test test
            && (test.operator() == Logic.EQUAL || test.operator() == Logic.SAME)
        ? test.operands().stream().map(Expressions::bare).toList()
        : List.of();
  }
}
