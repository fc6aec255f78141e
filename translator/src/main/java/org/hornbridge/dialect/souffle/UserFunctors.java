package org.hornbridge.dialect.souffle;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.function.Casts;
import org.hornbridge.function.Overload;
import org.hornbridge.function.ScalarFunction;
import org.hornbridge.value.CompoundValue;
import org.hornbridge.value.Type;
import org.hornbridge.value.TypeKind;
import org.hornbridge.value.ValueText;
import org.jspecify.annotations.Nullable;

/**
 * Binds each .functor to the Java function of its name. Where that takes or gives an array, a
 * record is the array of its fields, nil is the empty array, and a branch is its name followed by
 * its fields.
 */
record UserFunctors(
    Declarations declarations, Functors functors, Map<String, ScalarFunction> javaFunctions) {
  /** The function that a call names, on Soufflé's values. It gives NULL where Java does. */
  Overload resolve(AstNode call) {
    ScalarFunction function = javaFunctions.get(call.text().toLowerCase(Locale.ROOT));
    if (function == null) {
      throw new DatalogException(
          ErrorKind.UNKNOWN_FUNCTION,
          call.span(),
          "no Java function is registered for the functor @" + call.text(),
          "A native library cannot be loaded. Write a RuleFunction of that name, and register it or list it for ServiceLoader. HORNBRIDGE_CLASSPATH gives its jar to the command line.");
    }
    List<TypeSet> signature = declarations.signature(call.text());
    TypeSet result = signature.get(signature.size() - 1);
    List<Type> parameters =
        signature.subList(0, signature.size() - 1).stream().map(this::wordType).toList();
    Overload java = function.resolve(parameters);
    if (java == null) {
      throw new DatalogException(
          ErrorKind.TYPE_CLASH,
          call.span(),
          "the Java function "
              + function.name()
              + " cannot take the functor's arguments "
              + parameters,
          null);
    }
    List<UnaryOperator<@Nullable Object>> conversions =
        IntStream.range(0, parameters.size())
            .mapToObj(i -> conversion(parameters.get(i), java.parameters().get(i)))
            .toList();
    Overload coercion = coercion(java.result(), result);
    return new Overload(
        "@" + call.text(),
        parameters,
        wordType(result),
        a -> {
          @Nullable Object[] arguments = new Object[conversions.size()];
          Arrays.setAll(arguments, i -> conversions.get(i).apply(a.get(i)));
          Object value = java.call(arguments);
          return value instanceof List<?> parts ? fromList(parts, result) : coercion.call(value);
        },
        java.traits(),
        null);
  }

  private Type wordType(TypeSet type) {
    return functors.words().type(type.typeAttribute());
  }

  private Overload coercion(Type from, TypeSet to) {
    return requireNonNull(functors.coerceTo(to.typeAttribute()).resolve(List.of(from)));
  }

  private static UnaryOperator<@Nullable Object> conversion(Type from, Type to) {
    if (from.kind() == TypeKind.ANY && to.kind() == TypeKind.LIST) {
      return UserFunctors::toList;
    }
    if (from.equals(to)) {
      return value -> value;
    }
    Overload cast = Casts.between(from, to);
    return value -> cast.call(value);
  }

  private static @Nullable Object toList(@Nullable Object value) {
    if (!(value instanceof CompoundValue compound)) {
      return value;
    }
    List<@Nullable Object> parts = new ArrayList<>();
    if (compound.tag().startsWith("$")) {
      parts.add(compound.tag().substring(1));
    }
    for (Object field : compound.fields()) {
      parts.add(toList(field));
    }
    return parts;
  }

  private CompoundValue fromList(List<?> parts, TypeSet type) {
    if (type.typeAttribute() == TypeAttribute.RECORD) {
      List<TypeSet> fields = declarations.recordFields(type);
      return parts.isEmpty() && !fields.isEmpty()
          ? Functors.NIL
          : compound("", parts, fields, type);
    }
    if (parts.isEmpty()
        || !(parts.get(0) instanceof String branch)
        || !declarations.hasBranch(branch)
        || !declarations.typeOfBranch(branch).equals(type)) {
      throw mismatch(parts, type);
    }
    return compound(
        "$" + branch, parts.subList(1, parts.size()), declarations.branchFields(branch), type);
  }

  private CompoundValue compound(String tag, List<?> parts, List<TypeSet> fields, TypeSet type) {
    if (parts.size() != fields.size() || parts.stream().anyMatch(Objects::isNull)) {
      throw mismatch(parts, type);
    }
    List<@Nullable Object> values = new ArrayList<>();
    for (int i = 0; i < parts.size(); i++) {
      Object part = parts.get(i);
      values.add(
          part instanceof List<?> inner
              ? fromList(inner, fields.get(i))
              : coercion(Type.ANY, fields.get(i)).call(part));
    }
    return new CompoundValue(tag, values);
  }

  private static DatalogException mismatch(List<?> parts, TypeSet type) {
    return new DatalogException(
        ErrorKind.BAD_CONVERSION,
        "a functor gave " + ValueText.brief(parts) + ", which is not of the type " + type);
  }
}
