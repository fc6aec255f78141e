package org.hornbridge.function;

import java.time.OffsetTime;
import java.time.ZoneOffset;
import java.util.List;
import org.hornbridge.value.Conversions;
import org.hornbridge.value.TemporalValues;
import org.hornbridge.value.Type;
import org.hornbridge.value.TypeKind;
import org.hornbridge.value.Types;
import org.jspecify.annotations.Nullable;

/** Wraps type conversions as scalar functions. */
public final class Casts {
  /** The name of every conversion; the overload's types say which it is. */
  public static final String NAME = "cast";

  private Casts() {}

  /** The conversion between two types. Widening cannot fail. */
  public static Overload between(Type from, Type to) {
    Overload.Body body =
        to.kind().isText()
            ? a -> Conversions.convert(inUtc(a.get(0)), to)
            : a -> Conversions.convert(a.get(0), to);
    Overload overload = Overload.of(NAME, List.of(from), to, body).with(Overload.Trait.CAST);
    return to.kind().isText() || to.equals(Types.common(from, to)) ? overload : overload.mayFail();
  }

  /** The function that converts to {@code type}, from any type for which that makes sense. */
  public static ScalarFunction to(String name, Type type) {
    return ScalarFunction.of(
        name,
        arguments ->
            arguments.size() == 1 && isCastable(arguments.get(0).kind(), type.kind())
                ? between(arguments.get(0), type)
                : null);
  }

  private static boolean isCastable(TypeKind from, TypeKind to) {
    return from == to
        || from == TypeKind.NULL
        || from == TypeKind.ANY
        || from.isText()
        || to.isText()
        || (from.hasDate() && to.isTemporal())
        || ((from.isNumber() || from == TypeKind.BOOLEAN)
            && (to.isNumber() || to == TypeKind.BOOLEAN));
  }

  /**
   * Normalises to UTC. Equal instants are one value, so their text must not depend on their offset.
   */
  private static @Nullable Object inUtc(@Nullable Object value) {
    if (value instanceof List<?> list) {
      return list.stream().map(Casts::inUtc).toList();
    }
    if (value instanceof OffsetTime time) {
      return time.withOffsetSameInstant(ZoneOffset.UTC);
    }
    return TemporalValues.inUtc(value);
  }
}
