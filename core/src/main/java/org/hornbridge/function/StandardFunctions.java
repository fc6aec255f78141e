package org.hornbridge.function;

import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.apache.calcite.avatica.util.ByteString;
import org.hornbridge.value.Type;
import org.hornbridge.value.TypeKind;
import org.hornbridge.value.Types;
import org.hornbridge.value.Values;
import org.jspecify.annotations.Nullable;

/** The functions of the standard dialect, by name. */
public final class StandardFunctions {
  public static final ScalarFunction NEGATE = NumberFunctions.NEGATE;

  /** {@code a || b}, on lists or as text. */
  public static final ScalarFunction CONCATENATE =
      ScalarFunction.of("||", StandardFunctions::concatenate);

  private static final Map<String, String> SYNONYMS =
      Map.of(
          "ceiling", "ceil",
          "truncate", "trunc",
          "pow", "power",
          "substr", "substring",
          "locate", "position",
          "char_length", "length",
          "cardinality", "length",
          "ifnull", "coalesce");

  private static final Map<String, ScalarFunction> BY_NAME = index();

  private StandardFunctions() {}

  public static Map<String, ScalarFunction> byName() {
    return BY_NAME;
  }

  private static Map<String, ScalarFunction> index() {
    Map<String, ScalarFunction> functions = new HashMap<>();
    Stream.of(
            NumberFunctions.all(),
            TextFunctions.all(),
            DateFunctions.all(),
            ListFunctions.all(),
            general())
        .flatMap(List::stream)
        .forEach(function -> functions.put(function.name(), function));
    functions.put("mod", ArithmeticOperator.MOD);
    SYNONYMS.forEach((synonym, name) -> functions.put(synonym, functions.get(name)));
    return Map.copyOf(functions);
  }

  private static List<ScalarFunction> general() {
    return List.of(
        Casts.to("text", Type.TEXT),
        Casts.to("integer", Type.BIGINT),
        Casts.to("decimal", Type.DECIMAL),
        Casts.to("double", Type.DOUBLE),
        Casts.to("boolean", Type.BOOLEAN),
        Casts.to("date", Type.DATE),
        Casts.to("time", Type.TIME),
        Casts.to("timestamp", Type.TIMESTAMP),
        Casts.to("uuid", Type.UUID),
        ScalarFunction.of("length", StandardFunctions::length),
        ScalarFunction.of("if", StandardFunctions::conditional),
        coalesce(),
        returningArgument("greatest", 1, a -> maxBy(a, Values::compare)),
        returningArgument("least", 1, a -> maxBy(a, (x, y) -> Values.compare(y, x))),
        returningArgument(
            "nullif",
            2,
            a -> Values.compare(a.nullable(0), a.nullable(1)) == 0 ? null : a.nullable(0)));
  }

  private static ScalarFunction coalesce() {
    ScalarFunction first =
        returningArgument(
            "coalesce", 1, a -> a.all().stream().filter(Objects::nonNull).findFirst().orElse(null));
    return ScalarFunction.of(
        first.name(),
        arguments -> {
          Overload overload = first.resolve(arguments);
          return overload == null ? null : overload.with(Overload.Trait.COALESCE);
        });
  }

  /**
   * A function that returns one of its arguments. It takes exactly {@code arity} of them, except
   * that an arity of 1 means one or more.
   */
  private static ScalarFunction returningArgument(String name, int arity, Overload.Body body) {
    return ScalarFunction.of(
        name,
        arguments -> {
          Type type = Types.common(arguments);
          if (type == null || (arity == 1 ? arguments.isEmpty() : arguments.size() != arity)) {
            return null;
          }
          return Overload.of(name, Collections.nCopies(arguments.size(), type), type, body)
              .takingNull();
        });
  }

  private static @Nullable Object maxBy(FunctionArguments arguments, Comparator<Object> order) {
    return arguments.all().contains(null) ? null : Collections.max(arguments.all(), order);
  }

  private static @Nullable Overload conditional(List<Type> arguments) {
    Type type = arguments.size() == 3 ? Types.common(arguments.subList(1, 3)) : null;
    if (type == null) {
      return null;
    }
    Overload overload = Overload.conditional(type);
    return overload.accepts(arguments) ? overload : null;
  }

  private static @Nullable Overload length(List<Type> arguments) {
    if (arguments.size() != 1) {
      return null;
    }
    return switch (arguments.get(0).kind()) {
      case NULL, CHAR, VARCHAR ->
          Overload.of("length", arguments, Type.INTEGER, a -> TextFunctions.length(a.text(0)));
      case LIST ->
          Overload.of("cardinality", arguments, Type.INTEGER, a -> (long) a.list(0).size());
      case BINARY ->
          Overload.of(
              "octet_length",
              arguments,
              Type.INTEGER,
              a -> (long) ((ByteString) a.get(0)).length());
      default -> null;
    };
  }

  private static @Nullable Overload concatenate(List<Type> arguments) {
    if (arguments.stream().anyMatch(Type::isNull)
        && arguments.stream()
            .noneMatch(type -> type.kind().isText() || type.kind() == TypeKind.LIST)) {
      // A recursive column may turn out to be either a list or text.
      return Overload.of("||", arguments, Type.NULL, a -> null);
    }
    if (arguments.stream().noneMatch(type -> type.kind() == TypeKind.LIST)) {
      return TextFunctions.concatenation("||", arguments);
    }
    Type list = Types.common(arguments);
    return list == null
        ? null
        : Overload.of(
            "||", List.of(list, list), list, a -> ListFunctions.concatenate(a.list(0), a.list(1)));
  }
}
