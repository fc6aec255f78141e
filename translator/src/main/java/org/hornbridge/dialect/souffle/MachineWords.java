package org.hornbridge.dialect.souffle;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.hornbridge.value.Conversions;
import org.hornbridge.value.Type;
import org.hornbridge.value.TypeKind;
import org.hornbridge.value.Values;
import org.jspecify.annotations.Nullable;

/** Represents, parses and formats Soufflé's numbers, which are machine words of 32 or 64 bits. */
record MachineWords(int bits) {
  private static final Pattern INTEGER_PATTERN =
      Pattern.compile("\\s*([-+]?)(?:0x(\\p{XDigit}{1,64})|0b([01]{1,128})|(\\d{1,400}))");
  private static final Pattern FLOAT_PATTERN =
      Pattern.compile(
          "(?i)\\s*([-+]?)((?:\\d++\\.?\\d*+|\\.\\d++)(?:e[-+]?\\d++)?|inf(?:inity)?|nan)");

  /** A number parsed from the start of a text, and its length in characters. */
  record ParsedNumber(Object value, int length) {}

  Type type(TypeAttribute typeAttribute) {
    return switch (typeAttribute) {
      case NUMBER -> bits == Integer.SIZE ? Type.INTEGER : Type.BIGINT;
      case UNSIGNED -> bits == Integer.SIZE ? Type.BIGINT : Type.decimal(20, 0);
      case FLOAT -> bits == Integer.SIZE ? Type.of(TypeKind.REAL) : Type.DOUBLE;
      case SYMBOL -> Type.TEXT;
      case RECORD, BRANCH -> Type.ANY;
    };
  }

  /** Truncates to the word size, and then sign-extends a number or zero-extends an unsigned. */
  long wrap(long word, TypeAttribute typeAttribute) {
    return bits == Long.SIZE
        ? word
        : typeAttribute == TypeAttribute.NUMBER ? (int) word : word & 0xFFFF_FFFFL;
  }

  /** The number or unsigned value that has these low bits. */
  Object integer(long word, TypeAttribute typeAttribute) {
    return bits == Long.SIZE && typeAttribute == TypeAttribute.UNSIGNED
        ? new BigDecimal(Long.toUnsignedString(word))
        : (Object) wrap(word, typeAttribute);
  }

  Double floating(double number) {
    return bits == Integer.SIZE
        ? Conversions.fromFloat((float) number)
        : Values.normaliseZero(number);
  }

  /** Converts a number to a double. A 32-bit float is widened exactly. */
  double toDouble(Object number) {
    return bits == Integer.SIZE && number instanceof Double boxed
        ? boxed.floatValue()
        : ((Number) number).doubleValue();
  }

  long bitsOf(Object number) {
    return !(number instanceof Double boxed)
        ? ((Number) number).longValue()
        : bits == Integer.SIZE
            ? Float.floatToIntBits(boxed.floatValue())
            : Double.doubleToLongBits(boxed);
  }

  Object fromBits(long word, TypeAttribute typeAttribute) {
    return typeAttribute != TypeAttribute.FLOAT
        ? integer(word, typeAttribute)
        : floating(
            bits == Integer.SIZE
                ? Float.intBitsToFloat((int) word)
                : Double.longBitsToDouble(word));
  }

  /** Parses a literal as a type attribute, or returns null if it is not valid for that. */
  @Nullable Object parseLiteral(String text, TypeAttribute typeAttribute) {
    if (text.endsWith("u") && typeAttribute != TypeAttribute.UNSIGNED) {
      return null;
    }
    String digits = text.replace("u", "");
    ParsedNumber prefix = parsePrefix(digits, typeAttribute, true);
    return prefix != null && prefix.length == digits.length() ? prefix.value : null;
  }

  /**
   * Parses a leading number as C does. With {@code anyBase}, an integer may start with 0x or 0b.
   * Returns null if there is no number, or if it is out of range.
   */
  @Nullable ParsedNumber parsePrefix(
      CharSequence text, TypeAttribute typeAttribute, boolean anyBase) {
    Matcher whole = INTEGER_PATTERN.matcher(text);
    boolean hasRadixPrefix = whole.lookingAt() && whole.group(4) == null;
    if (typeAttribute == TypeAttribute.FLOAT && !(hasRadixPrefix && whole.group(2) != null)) {
      Matcher fraction = FLOAT_PATTERN.matcher(text);
      if (!fraction.lookingAt()) {
        return null;
      }
      String digits =
          fraction
              .group(2)
              .toLowerCase(Locale.ROOT)
              .replaceFirst("^inf.*", "Infinity")
              .replace("nan", "NaN");
      double number =
          bits == Integer.SIZE
              ? Float.parseFloat(fraction.group(1) + digits)
              : Double.parseDouble(fraction.group(1) + digits);
      return Double.isInfinite(number) && !digits.equals("Infinity")
          ? null
          : new ParsedNumber(floating(number), fraction.end());
    }
    if (!whole.lookingAt() || (hasRadixPrefix && !anyBase)) {
      return null;
    }
    BigInteger number =
        new BigInteger(
            whole.group(1) + whole.group(whole.group(2) != null ? 2 : hasRadixPrefix ? 3 : 4),
            whole.group(2) != null ? 16 : hasRadixPrefix ? 2 : 10);
    if (typeAttribute == TypeAttribute.FLOAT) {
      return new ParsedNumber(floating(number.doubleValue()), whole.end());
    }
    boolean fits =
        typeAttribute == TypeAttribute.NUMBER
            ? number.bitLength() < bits
            : !whole.group(1).equals("-") && number.bitLength() <= bits;
    return fits ? new ParsedNumber(integer(number.longValue(), typeAttribute), whole.end()) : null;
  }

  /** Formats a float like C's %g, with enough digits to distinguish any two values. */
  String formatGeneral(Double boxed) {
    double number = toDouble(boxed);
    if (!Double.isFinite(number) || number == 0) {
      return number == 0 ? "0" : formatNonFinite(number);
    }
    int digits = bits == Integer.SIZE ? 9 : 17;
    BigDecimal rounded =
        new BigDecimal(number)
            .round(new MathContext(digits, RoundingMode.HALF_EVEN))
            .stripTrailingZeros();
    int exponent = rounded.precision() - rounded.scale() - 1;
    return exponent >= -4 && exponent < digits
        ? rounded.toPlainString()
        : rounded.scaleByPowerOfTen(-exponent).toPlainString()
            + String.format(Locale.ROOT, "e%+03d", exponent);
  }

  /** Formats a float like C's %f. */
  String formatFixed(Double boxed) {
    double number = toDouble(boxed);
    return Double.isFinite(number)
        ? (number < 0 ? "-" : "")
            + new BigDecimal(Math.abs(number)).setScale(6, RoundingMode.HALF_EVEN).toPlainString()
        : formatNonFinite(number);
  }

  private static String formatNonFinite(double number) {
    return Double.isNaN(number) ? "nan" : number > 0 ? "inf" : "-inf";
  }
}
