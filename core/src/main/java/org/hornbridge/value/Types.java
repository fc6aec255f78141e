package org.hornbridge.value;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.math.BigDecimal;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.OffsetTime;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.apache.calcite.avatica.util.ByteString;
import org.jspecify.annotations.Nullable;

/** The subtype and common-type rules, and the types of values. */
public final class Types {
  private Types() {}

  /** The narrowest type that holds the values of both, or null if they clash. */
  public static @Nullable Type common(Type left, Type right) {
    if (left.equals(right) || right.isNull()) {
      return left;
    }
    if (left.isNull()) {
      return right;
    }
    TypeKind a = left.kind();
    TypeKind b = right.kind();
    if (a == TypeKind.ANY || b == TypeKind.ANY) {
      return Type.ANY;
    }
    if (a.isNumber() && b.isNumber()) {
      return commonNumber(left, right);
    }
    if (a == TypeKind.LIST && b == TypeKind.LIST) {
      Type element = common(left.element(), right.element());
      return element == null ? null : Type.listOf(element);
    }
    if (a == b || (a.isText() && b.isText())) {
      boolean unspecified =
          left.precision() == Type.UNSPECIFIED || right.precision() == Type.UNSPECIFIED;
      int precision =
          unspecified ? Type.UNSPECIFIED : Math.max(left.precision(), right.precision());
      return Type.of(a.isText() ? TypeKind.VARCHAR : a, precision);
    }
    if (a == TypeKind.DATE && b == TypeKind.TIMESTAMP) {
      return right;
    }
    return a == TypeKind.TIMESTAMP && b == TypeKind.DATE ? left : null;
  }

  /** Whether two types have a common type that needs no conversion of either's values. */
  public static boolean haveCommonSupertype(Type left, Type right) {
    Type common = common(left, right);
    return common != null && isSubtype(left, common) && isSubtype(right, common);
  }

  /**
   * The narrowest type that holds the values of both without conversion, or else ANY. So 1 and 1.0
   * stay distinct.
   */
  public static Type leastSupertype(Type left, Type right) {
    if (haveCommonSupertype(left, right)) {
      return requireNonNull(common(left, right));
    }
    return left.kind() == TypeKind.LIST && right.kind() == TypeKind.LIST
        ? Type.listOf(leastSupertype(left.element(), right.element()))
        : Type.ANY;
  }

  /**
   * The type of a value in a dynamically typed dialect: nothing is converted, and every integer is
   * a BIGINT.
   */
  public static Type ofDynamic(@Nullable Object value) {
    if (value instanceof List<?> list) {
      Type element = list.stream().map(Types::ofDynamic).reduce(Type.NULL, Types::leastSupertype);
      // The element type NULL would mean that the list has no elements.
      return Type.listOf(element.isNull() && !list.isEmpty() ? Type.ANY : element);
    }
    return value instanceof Long ? Type.BIGINT : of(value);
  }

  /** The common type of them all, or null if any two clash. */
  public static @Nullable Type common(List<Type> types) {
    Type result = Type.NULL;
    for (Type type : types) {
      result = common(result, type);
      if (result == null) {
        return null;
      }
    }
    return result;
  }

  private static Type commonNumber(Type left, Type right) {
    if (left.kind().isFloating() || right.kind().isFloating()) {
      return Type.DOUBLE;
    }
    if (left.kind().isInteger() && right.kind().isInteger()) {
      return left.kind().compareTo(right.kind()) > 0 ? left : right;
    }
    Type a = asDecimal(left);
    Type b = asDecimal(right);
    if (a.scale() == Type.UNSPECIFIED || b.scale() == Type.UNSPECIFIED) {
      return Type.DECIMAL;
    }
    int scale = Math.max(a.scale(), b.scale());
    return Type.decimal(
        Math.max(a.precision() - a.scale(), b.precision() - b.scale()) + scale, scale);
  }

  /** The decimal type that holds an exact number type. */
  public static Type asDecimal(Type type) {
    return switch (type.kind()) {
      case NULL, TINYINT -> Type.decimal(3, 0);
      case SMALLINT -> Type.decimal(5, 0);
      case INTEGER -> Type.decimal(10, 0);
      case BIGINT -> Type.decimal(19, 0);
      default -> type;
    };
  }

  /** Whether every value of {@code from} is also a value of {@code to}, without conversion. */
  public static boolean isSubtype(Type from, Type to) {
    TypeKind a = from.kind();
    TypeKind b = to.kind();
    if (a == TypeKind.NULL || b == TypeKind.ANY) {
      return true;
    }
    if (a == TypeKind.LIST && b == TypeKind.LIST) {
      return isSubtype(from.element(), to.element());
    }
    boolean sameClass =
        a == b
            || (a.isInteger() && b.isInteger())
            || (a.isFloating() && b.isFloating())
            || (a.isText() && b.isText());
    return sameClass && from.scale() == to.scale() && to.equals(common(from, to));
  }

  /** The type of a constant. A list whose elements clash is a list of ANY. */
  public static Type of(@Nullable Object value) {
    if (value instanceof Long number) {
      return number == number.intValue() ? Type.INTEGER : Type.BIGINT;
    }
    if (value instanceof BigDecimal number) {
      int scale = Math.max(0, number.scale());
      return Type.decimal(Math.max(1, number.precision() - number.scale()) + scale, scale);
    }
    if (value instanceof List<?> list) {
      Type element = common(list.stream().map(Types::of).toList());
      return Type.listOf(requireNonNullElse(element, Type.ANY));
    }
    return value == null ? Type.NULL : BY_CLASS.getOrDefault(value.getClass(), Type.ANY);
  }

  private static final Map<Class<?>, Type> BY_CLASS =
      Map.of(
          Boolean.class, Type.BOOLEAN,
          Double.class, Type.DOUBLE,
          String.class, Type.TEXT,
          ByteString.class, Type.BINARY,
          LocalDate.class, Type.DATE,
          LocalTime.class, Type.TIME,
          OffsetTime.class, Type.TIME_TZ,
          LocalDateTime.class, Type.TIMESTAMP,
          OffsetDateTime.class, Type.TIMESTAMP_TZ,
          UUID.class, Type.UUID);

  /** Our type for a code of {@link java.sql.Types}, without sizes, or null if we have none. */
  public static @Nullable Type ofJdbc(int code) {
    return switch (code) {
      case java.sql.Types.BOOLEAN, java.sql.Types.BIT -> Type.BOOLEAN;
      case java.sql.Types.TINYINT -> Type.of(TypeKind.TINYINT);
      case java.sql.Types.SMALLINT -> Type.of(TypeKind.SMALLINT);
      case java.sql.Types.INTEGER -> Type.INTEGER;
      case java.sql.Types.BIGINT -> Type.BIGINT;
      case java.sql.Types.DECIMAL, java.sql.Types.NUMERIC -> Type.DECIMAL;
      case java.sql.Types.REAL -> Type.of(TypeKind.REAL);
      case java.sql.Types.DOUBLE, java.sql.Types.FLOAT -> Type.DOUBLE;
      case java.sql.Types.CHAR, java.sql.Types.VARCHAR, java.sql.Types.LONGVARCHAR -> Type.TEXT;
      case java.sql.Types.VARBINARY -> Type.BINARY;
      case java.sql.Types.DATE -> Type.DATE;
      case java.sql.Types.TIME -> Type.TIME;
      case java.sql.Types.TIME_WITH_TIMEZONE -> Type.TIME_TZ;
      case java.sql.Types.TIMESTAMP -> Type.TIMESTAMP;
      case java.sql.Types.TIMESTAMP_WITH_TIMEZONE -> Type.TIMESTAMP_TZ;
      default -> null;
    };
  }
}
