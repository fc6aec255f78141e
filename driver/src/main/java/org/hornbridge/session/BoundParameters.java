package org.hornbridge.session;

import static java.util.Objects.requireNonNull;

import java.math.BigDecimal;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.value.Conversions;
import org.hornbridge.value.Type;
import org.hornbridge.value.TypeKind;
import org.hornbridge.value.Types;
import org.jspecify.annotations.Nullable;

/**
 * The values of a statement's parameters, with the types to compile it for. A value keeps its own
 * type unless the expected type holds it exactly, so {@code Size > ?} with 2.5 never rounds.
 */
public record BoundParameters(List<@Nullable Object> values, List<Type> types) {
  public static void checkCount(List<@Nullable Object> given, int expected) {
    if (given.size() < expected) {
      throw new DatalogException(
          ErrorKind.MISSING_PARAMETER,
          "parameter " + (given.size() + 1) + " has no value",
          "Use a PreparedStatement, and set each ? before executing it.");
    }
  }

  public static BoundParameters bind(List<@Nullable Object> given, List<Type> expected) {
    checkCount(given, expected.size());
    List<@Nullable Object> values = new ArrayList<>();
    List<Type> types = new ArrayList<>();
    for (int i = 0; i < expected.size(); i++) {
      Object value = parseAsExpected(given.get(i), expected.get(i));
      Type own = withoutPrecision(Types.of(value));
      Type type = Types.isSubtype(own, expected.get(i)) ? expected.get(i) : own;
      values.add(Conversions.convert(value, type));
      types.add(type);
    }
    return new BoundParameters(values, types);
  }

  /** Parses text as the expected type, as SQL does, since tools bind everything as text. */
  private static @Nullable Object parseAsExpected(@Nullable Object value, Type expected) {
    TypeKind kind = expected.kind();
    if (value instanceof List<?> list && kind == TypeKind.LIST) {
      return list.stream().map(element -> parseAsExpected(element, expected.element())).toList();
    }
    if (value instanceof LocalDateTime time && kind == TypeKind.TIMESTAMP_TZ) {
      // JDBC gives a Timestamp as local time in the default zone.
      return time.atZone(ZoneId.systemDefault()).toOffsetDateTime();
    }
    if (!(value instanceof String text)
        || kind == TypeKind.NULL
        || kind == TypeKind.ANY
        || kind == TypeKind.VARCHAR) {
      return value;
    }
    if (kind.isInteger() || kind == TypeKind.DECIMAL) {
      BigDecimal number = (BigDecimal) requireNonNull(Conversions.convert(text, Type.DECIMAL));
      boolean whole = number.scale() <= 0 && number.precision() - number.scale() < 19;
      return whole ? (Object) number.longValue() : number;
    }
    if (kind == TypeKind.DATE && text.contains(":")) {
      return Conversions.convert(text, Type.TIMESTAMP);
    }
    return kind.isFloating()
        ? Conversions.convert(text, Type.DOUBLE)
        : Conversions.convertExactly(text, expected);
  }

  /** Leaves out the precision, so that values of many sizes share a plan. */
  private static Type withoutPrecision(Type type) {
    if (type.kind() == TypeKind.LIST) {
      return Type.listOf(withoutPrecision(type.element()));
    }
    return type.kind() == TypeKind.DECIMAL ? Type.decimal(Type.MAX_DIGITS, type.scale()) : type;
  }
}
