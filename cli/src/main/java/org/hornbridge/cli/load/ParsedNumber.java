package org.hornbridge.cli.load;

import static java.util.Objects.requireNonNullElse;

import com.google.common.base.CharMatcher;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.Currency;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.hornbridge.cli.load.LoadSettings.DecimalMark;
import org.jspecify.annotations.Nullable;

/**
 * A parsed number, with details of how it was written.
 *
 * @param floating whether it is written with an exponent, as floating-point numbers are
 * @param unit the currency sign, percent sign or unit beside it, or empty
 */
record ParsedNumber(BigDecimal value, boolean floating, String unit) {
  private static final Pattern WITH_POINT = pattern(",", "\\.");
  private static final Pattern WITH_COMMA = pattern("\\.", ",");
  private static final Pattern INTEGER = Pattern.compile("-?[1-9]\\d{0,17}|0");
  private static final Pattern SIGN_UNIT = Pattern.compile("[A-Z]{0,2}\\p{Sc}|%|");
  private static final Pattern ODD_GROUPS = Pattern.compile(".*([ \u2009]|\\D\\d\\d\\D).*");
  private static final Pattern CODE = Pattern.compile("\\d+[eE]\\d+");
  private static final CharMatcher DIGIT = CharMatcher.inRange('0', '9');
  private static final int MAX_WHOLE_DIGITS = 18;

  private static Pattern pattern(String group, String mark) {
    String space = "[ \u00A0\u202F\u2009]";
    return Pattern.compile(
        "(?<open>\\()?(?<sign>[-+\u2212])?"
            + ("(?:(?<prefix>[A-Z]{0,2}\\p{Sc}|[A-Z]{3}(?=" + space + "))" + space + "?")
            + "(?<inner>[-+\u2212])?)?"
            + ("(?=" + mark + "?\\d)(?<whole>\\d{0,200}")
            + ("|[1-9]\\d{0,2}(?:(?:[" + group + "'\u2019]|" + space + ")\\d{3}){1,9}")
            + ("|[1-9]\\d?(?:" + group + "\\d\\d){1,9}" + group + "\\d{3})")
            + ("(?:" + mark + "(?<fraction>\\d{1,200}))?(?<exponent>[eE][-+]?\\d{1,3})?")
            // 3B, 2nd and 9am have no unit.
            + ("(?<suffix>" + space + "?[\\p{Sc}%]|(?!" + space + "?(?i:st|nd|rd|th|[ap]m)$)")
            + ("(?:" + space + "[\\p{L}°]|[\\p{L}°](?=\\p{L})|[ghkmls°])[\\p{L}/²³]{0,4})?")
            + "(?<minus>-)?(?<close>\\))?");
  }

  /** Reads a number as people write it, or gives null. */
  static @Nullable ParsedCell parse(String written, DecimalMark mark) {
    if (INTEGER.matcher(written).matches()) {
      return new ParsedCell(
          new ParsedNumber(BigDecimal.valueOf(Long.parseLong(written)), false, ""), null);
    }
    String text = withAsciiDigits(written);
    if (DIGIT.matchesNoneOf(text)) {
      return null;
    }
    Matcher parts = (mark == DecimalMark.POINT ? WITH_POINT : WITH_COMMA).matcher(text);
    if (!parts.matches() || part(parts, "open").length() != part(parts, "close").length()) {
      return null;
    }
    String sign =
        part(parts, "open") + part(parts, "sign") + part(parts, "inner") + part(parts, "minus");
    String prefix = part(parts, "prefix");
    String suffix = DataFile.strip(part(parts, "suffix"));
    if (sign.length() > 1 || (!prefix.isEmpty() && (!suffix.isEmpty() || !isCurrency(prefix)))) {
      return null;
    }
    String exponent = part(parts, "exponent");
    BigDecimal value =
        new BigDecimal(
            DIGIT.retainFrom(part(parts, "whole")) + "." + part(parts, "fraction") + exponent);
    value = sign.isEmpty() || sign.equals("+") ? value : value.negate();
    ParsedNumber number =
        new ParsedNumber(
            suffix.equals("%") ? value.movePointLeft(2) : value,
            !exponent.isEmpty(),
            prefix + suffix);
    return new ParsedCell(
        number,
        text.equals(written) ? findAmbiguity(parts, sign, number.unit) : Ambiguity.FOREIGN_DIGITS);
  }

  private static @Nullable Ambiguity findAmbiguity(Matcher parts, String sign, String unit) {
    String whole = part(parts, "whole");
    if (whole.length() > 1 && whole.startsWith("0")) {
      return Ambiguity.LEADING_ZERO;
    } else if (sign.equals("+")) {
      return Ambiguity.PLUS_SIGN;
    } else if (DIGIT.countIn(whole) > MAX_WHOLE_DIGITS) {
      return Ambiguity.MANY_DIGITS;
    } else if (CODE.matcher(parts.group()).matches()) {
      // 12E3 is as likely a code, and only a spreadsheet's 1.2E+3 or 1e-5 is surely a number.
      return Ambiguity.BARE_EXPONENT;
    } else if (!SIGN_UNIT.matcher(unit).matches()) {
      return Ambiguity.UNIT;
    } else if (sign.equals("(") || parts.group("minus") != null) {
      return Ambiguity.ACCOUNTING_SIGN;
    }
    return ODD_GROUPS.matcher(whole).matches() ? Ambiguity.GROUPING : null;
  }

  private static String part(Matcher parts, String name) {
    return requireNonNullElse(parts.group(name), "");
  }

  private static boolean isCurrency(String prefix) {
    return SIGN_UNIT.matcher(prefix).matches()
        || Currency.getAvailableCurrencies().stream()
            .anyMatch(currency -> currency.getCurrencyCode().equals(prefix));
  }

  private static String withAsciiDigits(String text) {
    if (CharMatcher.ascii().matchesAllOf(text)) {
      return text;
    }
    StringBuilder ascii = new StringBuilder();
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (Character.isDigit(c)) {
        ascii.append(Character.digit(c, 10));
      } else {
        // The full-width forms of ASCII are in the same order.
        ascii.append(c >= '\uFF01' && c <= '\uFF5E' ? (char) (c - '\uFF01' + '!') : c);
      }
    }
    return ascii.toString();
  }

  /** Whether a number is a decimal form of this double, at any number of digits. */
  static boolean isDecimalFormOf(BigDecimal number, double binary) {
    return Double.isFinite(binary)
        && (BigDecimal.valueOf(binary).compareTo(number) == 0
            || new BigDecimal(binary)
                    .round(new MathContext(number.precision(), RoundingMode.HALF_EVEN))
                    .compareTo(number)
                == 0);
  }

  /** The number as a Long if it is written as an integer and fits, or else as a decimal. */
  Object exact() {
    BigDecimal plain = value.scale() < 0 ? value.setScale(0) : value;
    return plain.scale() == 0 && plain.unscaledValue().bitLength() < Long.SIZE
        ? (Object) plain.longValue()
        : plain;
  }
}
