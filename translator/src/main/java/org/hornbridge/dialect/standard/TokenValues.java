package org.hornbridge.dialect.standard;

import static java.util.Objects.requireNonNull;

import java.math.BigDecimal;
import java.util.List;
import java.util.regex.Pattern;
import org.hornbridge.catalog.Identifier;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.value.Conversions;
import org.hornbridge.value.Type;

/** Converts tokens to names, numbers and strings. */
final class TokenValues {
  private static final Pattern NAME = Pattern.compile("`((?:[^`]++|``)*+)`|[^.`]+");
  private static final Pattern HEX = Pattern.compile("\\p{XDigit}{4}");

  private TokenValues() {}

  /** Splits a name that may be qualified by a schema. */
  static List<Identifier> names(String token) {
    return NAME.matcher(token)
        .results()
        .map(
            m ->
                m.group(1) == null
                    ? Identifier.of(m.group())
                    : Identifier.exact(m.group(1).replace("``", "`")))
        .toList();
  }

  static Identifier name(String token) {
    List<Identifier> parts = names(token);
    return parts.size() == 1 ? parts.get(0) : Identifier.of(token);
  }

  /**
   * A whole number is an integer if it fits, one with a point is a decimal, and 1e3 is a double.
   */
  static Object number(String token) {
    if (token.length() > Type.MAX_DIGITS) {
      throw new DatalogException(ErrorKind.OVERFLOW, "a number has too many digits");
    }
    if (token.contains("e") || token.contains("E")) {
      return requireNonNull(Conversions.convert(token, Type.DOUBLE));
    }
    BigDecimal exact = new BigDecimal(token);
    boolean fits = exact.scale() == 0 && exact.unscaledValue().bitLength() < Long.SIZE;
    return fits ? (Object) exact.longValue() : exact;
  }

  /** Unquotes a string. An unknown escape keeps its backslash, which regular expressions need. */
  static String text(String token) {
    char quote = token.charAt(0);
    if (quote == '$') {
      return token.substring(2, token.length() - 2);
    }
    StringBuilder text = new StringBuilder();
    int at = 1;
    while (at < token.length() - 1) {
      char c = token.charAt(at++);
      int escape = c == '\\' ? "ntr\\\"'".indexOf(token.charAt(at)) : -1;
      if (escape >= 0) {
        text.append("\n\t\r\\\"'".charAt(escape));
        at++;
      } else if (token.startsWith("\\u", at - 1)
          && HEX.matcher(token).region(at + 1, token.length()).lookingAt()) {
        text.append((char) Integer.parseInt(token, at + 1, at + 5, 16));
        at += 5;
      } else {
        text.append(c);
        at += c == quote ? 1 : 0;
      }
    }
    return text.toString();
  }
}
