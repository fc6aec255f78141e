package org.hornbridge.function;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.hornbridge.value.Type;
import org.hornbridge.value.TypeKind;
import org.hornbridge.value.Types;
import org.hornbridge.value.Values;
import org.jspecify.annotations.Nullable;

/** Functions that build and read lists. */
public final class ListFunctions {
  /** {@code [a, b, c]}. */
  public static final ScalarFunction LIST =
      new ScalarFunction() {
        @Override
        public String name() {
          return "[]";
        }

        @Override
        public @Nullable Overload resolve(List<Type> arguments) {
          Type element = Types.common(arguments);
          return element == null
              ? null
              : Overload.of(
                      name(),
                      Collections.nCopies(arguments.size(), element),
                      Type.listOf(element),
                      a -> Values.list(a.all()))
                  .takingNull();
        }

        @Override
        public boolean isListConstructor() {
          return true;
        }
      };

  /** SQL's {@code value IN list}: unknown, not false, if a NULL might have matched. */
  public static final ScalarFunction IN =
      ScalarFunction.of(
          "in",
          arguments -> {
            Type list =
                arguments.size() == 2 ? commonListType(arguments.get(1), arguments.get(0)) : null;
            return list == null
                ? null
                : Overload.of("in", List.of(list.element(), list), Type.BOOLEAN, ListFunctions::in)
                    .takingNull()
                    .with(Overload.Trait.MEMBERSHIP);
          });

  private ListFunctions() {}

  static List<ScalarFunction> all() {
    return List.of(
        ScalarFunction.of("append", ListFunctions::append),
        ScalarFunction.of("element", ListFunctions::element));
  }

  static boolean isList(Type type) {
    return type.kind() == TypeKind.LIST || type.isNull();
  }

  static List<@Nullable Object> concatenate(List<?> first, List<?> second) {
    Values.checkLength((long) first.size() + second.size());
    List<@Nullable Object> both = new ArrayList<>(first);
    both.addAll(second);
    return Values.list(both);
  }

  /** The list type that holds both the elements of {@code list} and {@code element}. */
  private static @Nullable Type commonListType(Type list, Type element) {
    return isList(list) ? Types.common(list, Type.listOf(element)) : null;
  }

  private static @Nullable Boolean in(FunctionArguments arguments) {
    Object wanted = arguments.nullable(0);
    if (!(arguments.nullable(1) instanceof List<?> list)) {
      return null;
    }
    boolean unknown = false;
    for (Object element : list) {
      if (wanted == null || element == null) {
        unknown = true;
      } else if (Values.compare(wanted, element) == 0) {
        return true;
      }
    }
    return unknown ? null : false;
  }

  private static @Nullable Overload append(List<Type> arguments) {
    Type list = arguments.size() == 2 ? commonListType(arguments.get(0), arguments.get(1)) : null;
    if (list == null) {
      return null;
    }
    Overload.Body body =
        a -> a.nullable(0) == null ? null : concatenate(a.list(0), a.all().subList(1, 2));
    return Overload.of("append", List.of(list, list.element()), list, body).takingNull();
  }

  private static @Nullable Overload element(List<Type> arguments) {
    if (arguments.size() != 2 || !isList(arguments.get(0))) {
      return null;
    }
    Type list = arguments.get(0);
    Overload overload =
        Overload.of(
            "element",
            List.of(list, Type.BIGINT),
            list.element(),
            a ->
                a.integer(1) < 1 || a.integer(1) > a.list(0).size()
                    ? null
                    : a.list(0).get((int) a.integer(1) - 1));
    return overload.accepts(arguments) ? overload : null;
  }
}
