package org.hornbridge.value;

/** The families of type. Each names the Java class of its values; SQL's NULL is Java's null. */
public enum TypeKind {
  /** The type of a bare {@code null}, and of a column about which nothing is known yet. */
  NULL,
  /** {@code Boolean}. */
  BOOLEAN,
  /** {@code Long}, as are the next three. */
  TINYINT,
  SMALLINT,
  INTEGER,
  BIGINT,
  /** {@code BigDecimal} at the type's scale, or without trailing zeros if it has none. */
  DECIMAL,
  /** {@code Double}: the one nearest to the float's decimal form, so REAL 0.1 equals 0.1. */
  REAL,
  /** {@code Double}, never negative zero. */
  DOUBLE,
  /** {@code String} without its padding. */
  CHAR,
  /** {@code String}. */
  VARCHAR,
  /** Avatica's {@code ByteString}. */
  BINARY,
  /** {@code LocalDate}. */
  DATE,
  /** {@code LocalTime}. */
  TIME,
  /** {@code OffsetTime}. */
  TIME_TZ,
  /** {@code LocalDateTime}. */
  TIMESTAMP,
  /** {@code OffsetDateTime}; two that name the same instant are the same value. */
  TIMESTAMP_TZ,
  /** {@code java.util.UUID}. */
  UUID,
  /** An unmodifiable {@code List}, which may hold nulls. */
  LIST,
  /** Any of the above, a {@link JsonValue} or a {@link CompoundValue}, decided row by row. */
  ANY;

  public boolean isInteger() {
    return this == TINYINT || this == SMALLINT || this == INTEGER || this == BIGINT;
  }

  public boolean isFloating() {
    return this == REAL || this == DOUBLE;
  }

  public boolean isNumber() {
    return isInteger() || isFloating() || this == DECIMAL;
  }

  public boolean isText() {
    return this == CHAR || this == VARCHAR;
  }

  public boolean isTemporal() {
    return hasDate() || this == TIME || this == TIME_TZ;
  }

  public boolean hasDate() {
    return this == DATE || this == TIMESTAMP || this == TIMESTAMP_TZ;
  }
}
