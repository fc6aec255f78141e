package org.hornbridge.dialect.cozo;

import java.util.EnumSet;
import java.util.List;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.hornbridge.function.ConditionOperator;
import org.hornbridge.function.Overload;
import org.hornbridge.function.ScalarFunction;
import org.hornbridge.value.Type;
import org.hornbridge.value.TypeKind;
import org.hornbridge.value.Types;
import org.jspecify.annotations.Nullable;

/**
 * A CozoScript function. It accepts arguments of any type, and checks them at run time.
 *
 * @param result computes the result type from the argument types
 */
record BuiltinFunction(
    String name,
    int minArity,
    int maxArity,
    Function<List<Type>, Type> result,
    Body body,
    UnaryOperator<Overload> traits)
    implements ScalarFunction {
  static final int VARIADIC = Integer.MAX_VALUE;

  interface Body {
    @Nullable Object apply(BuiltinArguments arguments);
  }

  static BuiltinFunction of(
      String name, int minArity, int maxArity, Function<List<Type>, Type> result, Body body) {
    return new BuiltinFunction(name, minArity, maxArity, result, body, Overload::mayFail);
  }

  static BuiltinFunction of(String name, int arity, Type result, Body body) {
    return of(name, arity, arity, types -> result, body);
  }

  /** A copy that is marked as never failing. */
  BuiltinFunction neverFailing() {
    return new BuiltinFunction(name, minArity, maxArity, result, body, UnaryOperator.identity());
  }

  BuiltinFunction withTraits(UnaryOperator<Overload> more) {
    return new BuiltinFunction(
        name, minArity, maxArity, result, body, overload -> more.apply(traits.apply(overload)));
  }

  BuiltinFunction asVolatile() {
    return withTraits(overload -> overload.with(Overload.Trait.VOLATILE));
  }

  @Override
  public Overload resolve(List<Type> arguments) {
    // An argument of type NULL has not been inferred yet. Guessing the result type now would widen
    // a column permanently.
    boolean unknown = arguments.contains(Type.NULL) && !name.matches("list|coalesce");
    Type type = result.apply(arguments);
    return traits.apply(
        Overload.of(
                "cozo " + name,
                arguments,
                unknown && type.kind() != TypeKind.BOOLEAN ? Type.NULL : type,
                values -> body.apply(new BuiltinArguments(name, values.all())))
            .takingNull());
  }

  @Override
  public @Nullable ConditionOperator asLogicalOperator(List<Type> arguments) {
    return name.equals("eq")
            && Types.haveCommonSupertype(arguments.get(0), arguments.get(1))
            && arguments.stream()
                .map(Type::kind)
                .noneMatch(EnumSet.of(TypeKind.ANY, TypeKind.NULL, TypeKind.LIST)::contains)
        ? ConditionOperator.SAME
        : null;
  }

  @Override
  public boolean isListConstructor() {
    return name.equals("list");
  }

  static Type mixedType(List<Type> types) {
    return types.stream().reduce(Type.NULL, Types::leastSupertype);
  }

  /** The element type of a list type, or ANY if it is unknown. */
  static Type elementType(Type list) {
    return list.kind() == TypeKind.LIST && !list.element().isNull() ? list.element() : Type.ANY;
  }

  /** The type itself if it is a list type, and otherwise a list of ANY. */
  static Type asListType(Type type) {
    return type.kind() == TypeKind.LIST ? type : Type.listOf(Type.ANY);
  }
}
