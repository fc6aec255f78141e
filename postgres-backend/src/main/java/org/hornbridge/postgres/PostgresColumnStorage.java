package org.hornbridge.postgres;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Utf8;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.List;
import org.hornbridge.catalog.ColumnStorage;
import org.hornbridge.diagnostic.DatalogException;
import org.hornbridge.diagnostic.ErrorKind;
import org.hornbridge.value.Conversions;
import org.hornbridge.value.TemporalValues;
import org.hornbridge.value.Type;
import org.hornbridge.value.TypeKind;
import org.hornbridge.value.ValueText;
import org.hornbridge.value.Values;
import org.jspecify.annotations.Nullable;

/**
 * Describes how a PostgreSQL column stores values. The server silently rounds numbers and times,
 * and truncates some texts, so this class predicts the stored value before it is written.
 *
 * @param declared the column's type, without its size
 * @param base the name of the base type, inside any domains and arrays
 * @param baseSql the base type as it is written in SQL
 * @param modifier the type modifier from the catalog, which encodes the size
 * @param type the column's type in rules
 */
record PostgresColumnStorage(String declared, String base, String baseSql, int modifier, Type type)
    implements ColumnStorage {
  private static final PostgresSyntax SYNTAX = new PostgresSyntax();
  private static final List<RoundingMode> NEAREST_FIRST =
      List.of(RoundingMode.HALF_EVEN, RoundingMode.FLOOR, RoundingMode.CEILING);

  @Override
  public Type transferType() {
    Type element = type.element();
    Type wide =
        switch (element.kind()) {
          case SMALLINT, INTEGER -> Type.BIGINT;
          case CHAR, VARCHAR -> Type.TEXT;
          case REAL -> Type.DOUBLE;
          case DECIMAL -> Type.DECIMAL;
          default -> element;
        };
    return type.kind() == TypeKind.LIST ? Type.listOf(wide) : wide;
  }

  @Override
  public Stored coerce(Object value) {
    if (!SYNTAX.canRepresent(value)) {
      throw PostgresSyntax.unrepresentable(value);
    }
    Object stored =
        value instanceof List<?> list
            ? list.stream().map(each -> each == null ? null : coerceElement(each)).toList()
            : coerceElement(value);
    return new Stored(stored, stored);
  }

  private @Nullable Object coerceElement(Object value) {
    Type element = type.element();
    if (value instanceof String text) {
      String kept = (String) requireNonNull(Conversions.convert(text, element));
      if (base.equals("name")
          ? Utf8.encodedLength(kept) > PostgresSyntax.MAX_NAME_BYTES
          : element.precision() != Type.UNSPECIFIED
              && kept.codePointCount(0, kept.length()) > element.precision()) {
        throw new DatalogException(
            ErrorKind.TOO_LONG,
            ValueText.brief(text)
                + " is too long for "
                + baseSql
                + (modifier < 0 ? "" : "(" + element.precision() + ")"));
      }
      return kept;
    }
    if (value instanceof BigDecimal number && modifier >= 0) {
      return roundNumeric(number);
    }
    if (value instanceof Double number && element.kind() == TypeKind.REAL) {
      return shortestDecimal(
          Conversions.toFloat((Double) requireNonNull(Conversions.convert(number, element))));
    }
    return PostgresTimes.isEndOfDay(value)
        ? value
        : TemporalValues.truncate(value, element.precision());
  }

  private @Nullable Object roundNumeric(BigDecimal number) {
    int precision = PostgresTypes.precision(modifier);
    int scale = PostgresTypes.scale(modifier);
    BigDecimal rounded = number.setScale(scale, RoundingMode.HALF_UP);
    if (rounded.precision() > precision) {
      throw new DatalogException(
          ErrorKind.OVERFLOW,
          ValueText.brief(number)
              + " is out of range for numeric("
              + precision
              + ", "
              + scale
              + ")");
    }
    return Conversions.convert(rounded, type.element());
  }

  /**
   * A float as the server writes it: the shortest decimal that is nearer to it than to any other.
   */
  private static Double shortestDecimal(float number) {
    if (!Float.isFinite(number) || number == 0) {
      return Values.normaliseZero(number);
    }
    float size = Math.abs(number);
    BigDecimal exact = new BigDecimal(size);
    BigDecimal low = new BigDecimal(((double) size + Math.nextDown(size)) / 2);
    BigDecimal high = new BigDecimal(size + Math.ulp(size) / 2.0);
    for (int digits = 1; ; digits++) {
      for (RoundingMode mode : NEAREST_FIRST) {
        BigDecimal candidate = exact.round(new MathContext(digits, mode));
        if (candidate.compareTo(low) > 0 && candidate.compareTo(high) < 0) {
          return Math.copySign(candidate.doubleValue(), number);
        }
      }
    }
  }

  @Override
  public boolean parsesText() {
    return base.equals("json") || base.equals("jsonb") || base.equals("enum");
  }

  @Override
  public String assignmentSql(String value) {
    return "CAST(" + castRealToText(value) + " AS " + declared + ")";
  }

  @Override
  public String readSql(String column) {
    return SYNTAX.castColumn("(" + column + ")", type);
  }

  /** The server tells times with zones apart by their offsets too. */
  @Override
  public List<String> equalityKeysSql(String value) {
    if (type.element().kind() != TypeKind.TIME_TZ) {
      return List.of("(" + value + PostgresSyntax.collation(type) + ")");
    }
    return List.of(
        type.kind() == TypeKind.LIST
            ? "(SELECT CASE WHEN a IS NOT NULL THEN ARRAY(SELECT extract(epoch FROM e) FROM unnest(a) e) END FROM (SELECT "
                + value
                + " AS a) times)"
            : "extract(epoch FROM " + value + ")");
  }

  /**
   * Array equality also compares the bounds, and json has no equality. The casts are to the base
   * type, so that no domain's check runs.
   */
  @Override
  public @Nullable String indexConditionSql(String column, String value) {
    return type.kind() == TypeKind.LIST || type.kind() == TypeKind.TIME_TZ || base.equals("json")
        ? null
        : "CAST("
            + column
            + " AS "
            + baseSql
            + ") = CAST("
            + castRealToText(value)
            + " AS "
            + baseSql
            + ")";
  }

  /**
   * A double that stands for a float is rounded by its digits, as {@link Conversions#toFloat} does.
   */
  private String castRealToText(String value) {
    return type.element().kind() != TypeKind.REAL
        ? value
        : "CAST(" + value + (type.kind() == TypeKind.LIST ? " AS text[])" : " AS text)");
  }
}
