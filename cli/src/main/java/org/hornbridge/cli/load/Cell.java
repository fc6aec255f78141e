package org.hornbridge.cli.load;

import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One value of a file.
 *
 * @param text the value as written
 * @param value what the file says that the value is, if its origin is {@code TYPED}
 */
record Cell(String text, Origin origin, @Nullable Object value) {
  private static final Pattern EMAIL_OR_URL =
      Pattern.compile("[^@\\s]++@[^@\\s.]++\\.\\S++|https?://\\S++");
  private static final Pattern PLACEHOLDER =
      Pattern.compile(
          "(?i)n[/.]?[ad]\\.?|null|nil|none|nan|[-+]?inf(inity)?|missing|unknown|tbd|\\\\N"
              + "|[-\u2013\u2014.?*]*|#N/A|#[A-Z/0]+[!?]");

  /** What the file itself says about a value. */
  enum Origin {
    /** Nothing, as in CSV. */
    UNTYPED,
    /** That it is text. */
    STRING,
    /** That it is a {@link ParsedNumber}, a truth value, a date or a time. */
    TYPED,
    /** That a formula failed. */
    ERROR,
    /** That it is a formula that was never calculated. */
    FORMULA
  }

  static Cell of(String text, Origin origin) {
    return new Cell(text, origin, null);
  }

  static Cell typed(String text, Object value) {
    return new Cell(text, Origin.TYPED, value);
  }

  String stripped() {
    return DataFile.strip(text);
  }

  /** Whether it is clearly a number, a boolean, a date or the like, and so not a column name. */
  boolean looksLikeData() {
    return Stream.of(CellFormat.values())
        .map(format -> format.parse(this, false))
        .anyMatch(parsed -> parsed != null && parsed.ambiguity() == null);
  }

  /** Whether it is an e-mail address or a URL, which seldom names a column. */
  boolean isEmailOrUrl() {
    return EMAIL_OR_URL.matcher(stripped()).matches();
  }

  /** Whether it is one of the usual ways to write that there is no value, such as n/a. */
  boolean isPlaceholder() {
    return PLACEHOLDER.matcher(stripped()).matches();
  }
}
