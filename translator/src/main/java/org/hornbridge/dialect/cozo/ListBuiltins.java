package org.hornbridge.dialect.cozo;

import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import com.google.common.math.LongMath;
import com.google.common.primitives.Ints;
import java.math.RoundingMode;
import java.util.AbstractList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.calcite.avatica.util.ByteString;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.function.Overload;
import org.hornbridge.value.JsonValue;
import org.hornbridge.value.Type;
import org.hornbridge.value.TypeKind;
import org.hornbridge.value.Types;
import org.hornbridge.value.Values;
import org.jspecify.annotations.Nullable;

/** Functions on lists, including those that also accept strings, bytes or JSON. */
final class ListBuiltins {
  private ListBuiltins() {}

  static List<BuiltinFunction> all() {
    BuiltinFunction range =
        BuiltinFunction.of(
                "int_range", 1, 3, types -> Type.listOf(Type.BIGINT), ListBuiltins::range)
            .withTraits(overload -> overload.with(Overload.Trait.GENERATOR));
    return Stream.of(sequenceFunctions(), setFunctions(), List.of(range))
        .flatMap(List::stream)
        .toList();
  }

  private static List<BuiltinFunction> sequenceFunctions() {
    Function<List<Type>, Type> listType = types -> BuiltinFunction.asListType(types.get(0));
    Function<List<Type>, Type> element = types -> BuiltinFunction.elementType(types.get(0));
    Function<List<Type>, Type> appendedType =
        types -> Type.listOf(Types.leastSupertype(listType.apply(types).element(), types.get(1)));

    return List.of(
        BuiltinFunction.of(
                "list",
                0,
                BuiltinFunction.VARIADIC,
                types -> Type.listOf(BuiltinFunction.mixedType(types)),
                arguments -> Values.list(arguments.all()))
            .neverFailing(),
        BuiltinFunction.of(
            "is_in",
            2,
            Type.BOOLEAN,
            arguments ->
                arguments.list(1).stream()
                    .anyMatch(each -> Values.compare(each, arguments.get(0)) == 0)),
        BuiltinFunction.of("length", 1, Type.BIGINT, ListBuiltins::length),
        BuiltinFunction.of(
            "first", 1, 1, element, arguments -> Iterables.getFirst(arguments.list(0), null)),
        BuiltinFunction.of(
            "last", 1, 1, element, arguments -> Iterables.getLast(arguments.list(0), null)),
        BuiltinFunction.of(
            "get",
            2,
            3,
            types ->
                types.size() == 2
                    ? element.apply(types)
                    : Types.leastSupertype(element.apply(types), types.get(2)),
            arguments ->
                arguments.size() == 2 ? get(arguments) : getOrDefault(arguments, arguments.get(2))),
        BuiltinFunction.of("maybe_get", 2, 2, element, arguments -> getOrDefault(arguments, null))
            .neverFailing(),
        BuiltinFunction.of("slice", 3, 3, listType, ListBuiltins::slice),
        BuiltinFunction.of(
            "concat",
            1,
            BuiltinFunction.VARIADIC,
            types ->
                types.get(0).kind().isText()
                    ? Type.TEXT
                    : types.get(0).kind() == TypeKind.LIST ? concatenatedType(types) : Type.ANY,
            ListBuiltins::concatenate),
        BuiltinFunction.of(
            "append",
            2,
            2,
            appendedType,
            arguments -> join(List.of(arguments.list(0), arguments.all().subList(1, 2)))),
        BuiltinFunction.of(
            "prepend",
            2,
            2,
            appendedType,
            arguments -> join(List.of(arguments.all().subList(1, 2), arguments.list(0)))),
        BuiltinFunction.of(
            "reverse", 1, 1, listType, arguments -> Values.list(Lists.reverse(arguments.list(0)))),
        BuiltinFunction.of(
            "sorted",
            1,
            1,
            listType,
            arguments -> arguments.list(0).stream().sorted(Values::compare).toList()),
        sublistFunction("chunks", (list, size) -> Lists.partition(list, size).stream()),
        sublistFunction(
            "chunks_exact",
            (list, size) ->
                Lists.partition(list, size).stream().filter(chunk -> chunk.size() == size)),
        sublistFunction(
            "windows",
            (list, size) ->
                IntStream.rangeClosed(size, list.size())
                    .mapToObj(end -> list.subList(end - size, end))));
  }

  /** Folds a set operation over the lists from left to right, and returns a sorted result. */
  static List<@Nullable Object> combineSets(
      BuiltinArguments arguments,
      BiConsumer<Set<@Nullable Object>, Set<@Nullable Object>> operation) {
    Set<@Nullable Object> result = set(arguments.list(0));
    arguments.indexes().skip(1).forEach(i -> operation.accept(result, set(arguments.list(i))));
    Values.checkLength(result.size());
    return Values.list(result);
  }

  private static Set<@Nullable Object> set(List<?> elements) {
    Set<@Nullable Object> set = new TreeSet<>(Values::compare);
    set.addAll(elements);
    return set;
  }

  private static long length(BuiltinArguments arguments) {
    Object value = arguments.get(0);
    return value instanceof String text
        ? text.codePointCount(0, text.length())
        : value instanceof ByteString bytes
            ? bytes.length()
            : arguments.as(0, List.class, "a list, a string or bytes").size();
  }

  private static @Nullable Object get(BuiltinArguments arguments) {
    return arguments.get(0) instanceof JsonValue
        ? JsonBuiltins.get(arguments)
        : arguments.list(0).get(position(arguments, 1, 0));
  }

  private static @Nullable Object getOrDefault(
      BuiltinArguments arguments, @Nullable Object defaultValue) {
    try {
      return get(arguments);
    } catch (DatalogException e) {
      return defaultValue;
    }
  }

  /** A negative position counts from the end. If {@code pastEnd} is 1, it may equal the size. */
  private static int position(BuiltinArguments arguments, int argument, int pastEnd) {
    int size = arguments.list(0).size();
    long position = arguments.integer(argument) + (arguments.integer(argument) < 0 ? size : 0);
    if (position < 0 || position >= size + pastEnd) {
      throw arguments.badArgument("a position in a list of " + size, arguments.get(argument));
    }
    return (int) position;
  }

  private static List<@Nullable Object> slice(BuiltinArguments arguments) {
    int start = position(arguments, 1, 1);
    int end = position(arguments, 2, 1);
    if (end < start) {
      throw arguments.badArgument("an end that is not before its start", arguments.get(2));
    }
    return Values.list(arguments.list(0).subList(start, end));
  }

  private static Object concatenate(BuiltinArguments arguments) {
    if (arguments.get(0) instanceof String) {
      return TextBuiltins.join(arguments);
    }
    return arguments.get(0) instanceof JsonValue
        ? JsonBuiltins.merge(arguments)
        : join(arguments.indexes().<List<?>>mapToObj(arguments::list).toList());
  }

  private static List<@Nullable Object> join(List<List<?>> lists) {
    Values.checkLength(lists.stream().mapToLong(List::size).sum());
    return Values.list(lists.stream().flatMap(List::stream).toList());
  }

  private static BuiltinFunction sublistFunction(
      String name, BiFunction<List<?>, Integer, Stream<? extends List<?>>> cut) {
    return BuiltinFunction.of(
        name,
        2,
        2,
        types -> Type.listOf(BuiltinFunction.asListType(types.get(0))),
        arguments -> {
          if (arguments.integer(1) < 1) {
            throw arguments.badArgument("a size above zero", arguments.get(1));
          }
          List<? extends List<?>> pieces =
              cut.apply(arguments.list(0), Ints.saturatedCast(arguments.integer(1))).toList();
          Values.checkLength(pieces.stream().mapToLong(List::size).sum());
          return pieces.stream().map(Values::list).toList();
        });
  }

  /** The list is lazy, so a query with a limit need not generate all its elements. */
  private static List<Long> range(BuiltinArguments arguments) {
    long start = arguments.size() == 1 ? 0 : arguments.integer(0);
    long span = Math.subtractExact(arguments.integer(arguments.size() == 1 ? 0 : 1), start);
    long step = arguments.size() == 3 ? arguments.integer(2) : 1;
    if (step == 0) {
      throw arguments.badArgument("a step other than zero", step);
    }
    int size = Math.toIntExact(Math.max(0, LongMath.divide(span, step, RoundingMode.CEILING)));
    return new AbstractList<>() {
      @Override
      public Long get(int index) {
        return start + step * Objects.checkIndex(index, size);
      }

      @Override
      public int size() {
        return size;
      }

      @Override
      public Object[] toArray() {
        Values.checkLength(size);
        return super.toArray();
      }
    };
  }

  private static List<BuiltinFunction> setFunctions() {
    Function<List<Type>, Type> listType = types -> BuiltinFunction.asListType(types.get(0));
    return List.of(
        BuiltinFunction.of(
            "union",
            1,
            BuiltinFunction.VARIADIC,
            ListBuiltins::concatenatedType,
            arguments -> combineSets(arguments, Set::addAll)),
        BuiltinFunction.of(
            "intersection",
            1,
            BuiltinFunction.VARIADIC,
            listType,
            arguments -> combineSets(arguments, Set::retainAll)),
        BuiltinFunction.of(
            "difference",
            2,
            BuiltinFunction.VARIADIC,
            listType,
            arguments -> combineSets(arguments, Set::removeAll)));
  }

  private static Type concatenatedType(List<Type> types) {
    return BuiltinFunction.asListType(BuiltinFunction.mixedType(types));
  }
}
