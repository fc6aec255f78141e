package org.hornbridge.value;

import org.jspecify.annotations.Nullable;

/**
 * The type of a column or an expression. Every type admits NULL.
 *
 * @param precision digits of a decimal, length of text or binary, or fraction digits of a time
 * @param scale fraction digits of a decimal
 * @param elementType what a list holds
 */
public record Type(TypeKind kind, int precision, int scale, @Nullable Type elementType) {
  /** Marks a precision or scale as unspecified. */
  public static final int UNSPECIFIED = -1;

  /** The most digits that a decimal may have. */
  public static final int MAX_DIGITS = 100_000;

  public static final Type NULL = of(TypeKind.NULL);
  public static final Type BOOLEAN = of(TypeKind.BOOLEAN);
  public static final Type INTEGER = of(TypeKind.INTEGER);
  public static final Type BIGINT = of(TypeKind.BIGINT);
  public static final Type DECIMAL = of(TypeKind.DECIMAL);
  public static final Type DOUBLE = of(TypeKind.DOUBLE);
  public static final Type TEXT = of(TypeKind.VARCHAR);
  public static final Type BINARY = of(TypeKind.BINARY);
  public static final Type DATE = of(TypeKind.DATE);
  public static final Type TIME = of(TypeKind.TIME, 9);
  public static final Type TIME_TZ = of(TypeKind.TIME_TZ, 9);
  public static final Type TIMESTAMP = of(TypeKind.TIMESTAMP, 9);
  public static final Type TIMESTAMP_TZ = of(TypeKind.TIMESTAMP_TZ, 9);
  public static final Type UUID = of(TypeKind.UUID);
  public static final Type ANY = of(TypeKind.ANY);

  public static Type of(TypeKind kind) {
    return of(kind, UNSPECIFIED);
  }

  public static Type of(TypeKind kind, int precision) {
    return new Type(kind, precision, UNSPECIFIED, null);
  }

  public static Type decimal(int precision, int scale) {
    return scale == UNSPECIFIED || scale >= MAX_DIGITS
        ? DECIMAL
        : new Type(TypeKind.DECIMAL, Math.min(precision, MAX_DIGITS), scale, null);
  }

  public static Type listOf(Type element) {
    return new Type(TypeKind.LIST, UNSPECIFIED, UNSPECIFIED, element);
  }

  /** The element type of a list type. Any other type, such as NULL, returns itself. */
  public Type element() {
    return elementType == null ? this : elementType;
  }

  /** The element type at the bottom of any number of nested lists. */
  public Type innermost() {
    return elementType == null ? this : elementType.innermost();
  }

  public boolean isNull() {
    return kind == TypeKind.NULL;
  }

  /** The name of the type without its sizes, as SQL writes it. */
  public String sqlName() {
    return switch (kind) {
      case BINARY -> "VARBINARY";
      case TIME_TZ -> "TIME WITH TIME ZONE";
      case TIMESTAMP_TZ -> "TIMESTAMP WITH TIME ZONE";
      case LIST -> element().sqlName() + " ARRAY";
      default -> kind.name();
    };
  }

  @Override
  public String toString() {
    return scale == UNSPECIFIED || precision == MAX_DIGITS
        ? sqlName()
        : sqlName() + "(" + precision + ", " + scale + ")";
  }
}
