package org.hornbridge.cli.load;

/**
 * The reason why a value is parsed as a number or a date only if the user asks for that. If a
 * column has several ambiguities, the first in this order is reported.
 */
enum Ambiguity {
  LEADING_ZERO("with a leading zero"),
  PLUS_SIGN("with a plus sign"),
  MANY_DIGITS("with more than 18 digits"),
  BARE_EXPONENT("which may be a code"),
  UNIT("with a unit"),
  ACCOUNTING_SIGN("which may be a negative number"),
  GROUPING("whose digits are in groups"),
  FOREIGN_DIGITS("whose digits are not 0 to 9"),
  STRING("which is stored as text"),
  SHORT_YEAR("with no century"),
  NO_DAY("with no day"),
  BARE_TIME("which may be a time of day");

  private final String reason;

  Ambiguity(String reason) {
    this.reason = reason;
  }

  /** The words that follow the value in a message. */
  String reason() {
    return reason;
  }
}
