package org.hornbridge.value;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.math.DoubleMath;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.UUID;
import java.util.regex.Pattern;
import org.apache.calcite.avatica.util.ByteString;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.jspecify.annotations.Nullable;

/** Turns a value into a value of another type. */
public final class Conversions {
  private static final Pattern UUID_TEXT =
      Pattern.compile("\\p{XDigit}{8}(-\\p{XDigit}{4}){3}-\\p{XDigit}{12}");

  private Conversions() {}

  /**
   * Converts as SQL's CAST does: numbers round half up, and text is parsed.
   *
   * @throws DatalogException if the value has no counterpart in {@code type}
   */
  public static @Nullable Object convert(@Nullable Object value, Type type) {
    if (value == null) {
      return null;
    }
    Object converted =
        switch (type.kind()) {
          case NULL, ANY -> value;
          case BOOLEAN -> toBoolean(value);
          case TINYINT -> toInteger(value, type, Byte.MAX_VALUE);
          case SMALLINT -> toInteger(value, type, Short.MAX_VALUE);
          case INTEGER -> toInteger(value, type, Integer.MAX_VALUE);
          case BIGINT -> toInteger(value, type, Long.MAX_VALUE);
          case DECIMAL -> fitDecimal(toDecimal(value, type), type);
          case REAL -> toReal(value, type);
          case DOUBLE -> Values.normaliseZero(toDouble(value, type));
          case CHAR -> withoutPadding(ValueText.plain(value));
          case VARCHAR -> ValueText.plain(value);
          case BINARY -> toBinary(value);
          case DATE, TIME, TIME_TZ, TIMESTAMP, TIMESTAMP_TZ ->
              TemporalValues.convert(value, type.kind());
          case UUID -> toUuid(value);
          case LIST -> toList(value, type.element());
        };
    if (converted == null) {
      throw cannotConvert(value, type);
    }
    return converted;
  }

  /**
   * Converts without rounding, and without dropping a part of a date or time. Only a decimal with a
   * fraction may become the nearest double, since few are exact in binary.
   *
   * @throws DatalogException if the value has no exact counterpart in {@code type}
   */
  public static @Nullable Object convertExactly(@Nullable Object value, Type type) {
    if (value instanceof List<?> list && type.kind() == TypeKind.LIST) {
      return list.stream().map(item -> convertExactly(item, type.element())).toList();
    }
    if (value instanceof Double number
        && type.kind().isInteger()
        && DoubleMath.isMathematicalInteger(number)) {
      // Double.toString would replace the last digits of a large double with zeros.
      return convert(new BigDecimal(number), type);
    }
    Object converted = convert(value, type);
    if (value != null && converted != null && !isUnchanged(value, converted, type)) {
      throw new DatalogException(
          ErrorKind.INEXACT,
          ValueText.brief(value) + " would become " + ValueText.brief(converted) + " as " + type,
          "Round or convert it first.");
    }
    return converted;
  }

  private static boolean isUnchanged(Object value, Object converted, Type type) {
    TypeKind kind = type.kind();
    if (kind.isTemporal()) {
      Object time = value instanceof String text ? TemporalValues.parse(text) : value;
      return Objects.equals(
          TemporalValues.toLocalDateTime(time), TemporalValues.toLocalDateTime(converted));
    }
    if (kind == TypeKind.BOOLEAN && value instanceof Number) {
      return toDecimal(value, type).compareTo(toDecimal(converted, type)) == 0;
    }
    if (!kind.isFloating()) {
      return !kind.isNumber() || toDecimal(value, type).compareTo(toDecimal(converted, type)) == 0;
    }
    double wide = toDouble(value, type);
    if (kind == TypeKind.REAL && (float) wide != wide && !converted.equals(wide)) {
      return false;
    }
    if (value instanceof Double || !Double.isFinite(wide)) {
      return true;
    }
    BigDecimal number = toDecimal(value, type).stripTrailingZeros();
    return number.scale() > 0
        || number.compareTo(new BigDecimal(wide).round(new MathContext(number.precision()))) == 0
        || number.compareTo(BigDecimal.valueOf(wide)) == 0;
  }

  /** The value that represents a float: the double nearest to its decimal form. */
  public static Double fromFloat(float number) {
    return Values.normaliseZero(Double.parseDouble(Float.toString(number)));
  }

  /** The float that a value represents, or else the nearest float. */
  public static float toFloat(double number) {
    // The double nearest to a float's decimal form can lie exactly halfway between two floats.
    // Parsing its digits breaks the tie correctly.
    boolean halfway = Long.numberOfTrailingZeros(Double.doubleToLongBits(number)) == 28;
    return halfway ? Float.parseFloat(Double.toString(number)) : (float) number;
  }

  /**
   * Rounds a number to the scale of a decimal type, and throws if it has too many digits for it.
   */
  public static BigDecimal fitDecimal(BigDecimal number, Type type) {
    long whole = (long) number.precision() - number.scale();
    int allowed =
        type.scale() == Type.UNSPECIFIED ? Type.MAX_DIGITS : type.precision() - type.scale();
    if ((whole > allowed && number.signum() != 0) || number.scale() > Type.MAX_DIGITS) {
      throw new DatalogException(ErrorKind.OVERFLOW, "a number has too many digits for " + type);
    }
    return type.scale() == Type.UNSPECIFIED
        ? number.stripTrailingZeros()
        : number.setScale(type.scale(), RoundingMode.HALF_UP);
  }

  private static String withoutPadding(String text) {
    int end = text.length();
    while (end > 0 && text.charAt(end - 1) == ' ') {
      end--;
    }
    return text.substring(0, end);
  }

  private static @Nullable Boolean toBoolean(Object value) {
    if (value instanceof BigDecimal number) {
      return number.signum() != 0;
    }
    if (value instanceof Number number) {
      return number.doubleValue() != 0;
    }
    return switch (value.toString().strip().toLowerCase(Locale.ROOT)) {
      case "true", "t", "yes", "y", "1" -> Boolean.TRUE;
      case "false", "f", "no", "n", "0" -> Boolean.FALSE;
      default -> null;
    };
  }

  private static Long toInteger(Object value, Type type, long max) {
    long number;
    try {
      number =
          value instanceof Long whole
              ? whole
              : fitDecimal(toDecimal(value, type), Type.decimal(20, 0)).longValueExact();
    } catch (ArithmeticException e) {
      throw outOfRange(value, type);
    }
    if (number > max || number < -max - 1) {
      throw outOfRange(value, type);
    }
    return number;
  }

  private static BigDecimal toDecimal(Object value, Type type) {
    if (value instanceof BigDecimal number) {
      return number;
    }
    if (value instanceof Long number) {
      return BigDecimal.valueOf(number);
    }
    if (value instanceof Boolean truth) {
      return truth ? BigDecimal.ONE : BigDecimal.ZERO;
    }
    if (value instanceof Double number && !Double.isFinite(number)) {
      throw outOfRange(value, type);
    }
    try {
      if (value instanceof Double || value instanceof String) {
        return new BigDecimal(value.toString().strip());
      }
    } catch (NumberFormatException e) {
      throw cannotConvert(value, type);
    }
    throw cannotConvert(value, type);
  }

  private static double toDouble(Object value, Type type) {
    if (value instanceof Double || value instanceof Long) {
      return ((Number) value).doubleValue();
    }
    if (value.equals("NaN") || value.equals("Infinity") || value.equals("-Infinity")) {
      return Double.parseDouble(value.toString());
    }
    BigDecimal decimal = toDecimal(value, type);
    double number = decimal.doubleValue();
    if (Double.isInfinite(number) || (number == 0 && decimal.signum() != 0)) {
      throw outOfRange(value, type);
    }
    return number;
  }

  private static Double toReal(Object value, Type type) {
    double number = toDouble(value, type);
    if (Double.isFinite(number) && Float.isInfinite((float) number)) {
      throw outOfRange(value, type);
    }
    return fromFloat(toFloat(number));
  }

  private static @Nullable Object toBinary(Object value) {
    if (value instanceof String text) {
      return new ByteString(text.getBytes(UTF_8));
    }
    return value instanceof ByteString ? value : null;
  }

  private static @Nullable Object toUuid(Object value) {
    if (value instanceof String text && UUID_TEXT.matcher(text.strip()).matches()) {
      return UUID.fromString(text.strip());
    }
    return value instanceof UUID ? value : null;
  }

  private static @Nullable Object toList(Object value, Type element) {
    return value instanceof List<?> list
        ? list.stream().map(item -> convert(item, element)).toList()
        : null;
  }

  static DatalogException outOfRange(Object value, Type type) {
    return new DatalogException(
        ErrorKind.OVERFLOW, ValueText.brief(value) + " is out of range for " + type);
  }

  private static DatalogException cannotConvert(Object value, Type type) {
    boolean temporal = type.kind().isTemporal();
    return new DatalogException(
        temporal ? ErrorKind.BAD_DATETIME : ErrorKind.BAD_CONVERSION,
        ValueText.brief(value) + " is not a valid " + type,
        temporal ? "Dates and times are written as in 2026-01-31 23:59:00." : null);
  }
}
