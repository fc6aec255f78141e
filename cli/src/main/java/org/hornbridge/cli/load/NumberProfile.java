package org.hornbridge.cli.load;

import static java.util.Comparator.comparingInt;
import static java.util.Comparator.comparingLong;
import static java.util.Objects.requireNonNull;

import com.google.common.collect.Range;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BinaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Statistics about the numbers of one column, with evidence that they are really codes, lists,
 * versions or dates.
 */
final class NumberProfile {
  private static final Pattern DIGITS = Pattern.compile("\\+?\\d+");
  private static final Pattern LIST = Pattern.compile("[1-9]\\d\\d([,.][1-9]\\d\\d)+");
  private static final Pattern VERSION = Pattern.compile("(\\d{1,4})\\.(\\d{1,3})");
  private static final int MIN_CODE_LENGTH = 5;
  private static final int MIN_PHONE_LENGTH = 7;
  private static final int MIN_SUMMANDS = 3;
  private static final MathContext SUM_DIGITS = new MathContext(13);

  /** The spreadsheet serial dates of the years 1954 to 2064. */
  private static final Range<BigDecimal> SERIAL_DATES =
      Range.closed(BigDecimal.valueOf(20_000), BigDecimal.valueOf(60_000));

  private final char groupMark;

  /** By the number before the point: the shortest fraction, and the longest that ends in 0. */
  private final Map<String, SourceExcerpt> shortestFractions = new HashMap<>();

  private final Map<String, SourceExcerpt> trailingZeroValues = new HashMap<>();

  /** The first value with each of the first few units. */
  private final Map<String, SourceExcerpt> units = new LinkedHashMap<>();

  private boolean floating;
  private boolean fitsDouble = true;
  private boolean onlyDigits = true;
  private boolean onlyVersions;
  private boolean onlySerialDates = true;
  private int minLength = Integer.MAX_VALUE;
  private int maxLength;
  private @Nullable SourceExcerpt firstWithComma;
  private @Nullable SourceExcerpt firstGrouped;
  private @Nullable SourceExcerpt firstList;
  private boolean provesGrouping;
  private boolean hasBothMarks;
  private BigDecimal sum = BigDecimal.ZERO;
  private BigDecimal last = BigDecimal.ZERO;
  private long summands;

  NumberProfile(CellFormat format) {
    this.onlyVersions = format == CellFormat.POINT;
    this.groupMark = format == CellFormat.POINT ? ',' : '.';
  }

  void add(ParsedNumber number, Cell cell, SourceExcerpt sample) {
    BigDecimal value = number.value();
    String text = sample.text();
    floating |= number.floating();
    if (fitsDouble && (value.precision() > 15 || Math.abs(value.scale()) > 200)) {
      fitsDouble = ParsedNumber.isDecimalFormOf(value, value.doubleValue());
    }
    onlyDigits = onlyDigits && DIGITS.matcher(text).matches();
    onlySerialDates = onlySerialDates && SERIAL_DATES.contains(value);
    minLength = Math.min(minLength, text.length());
    maxLength = Math.max(maxLength, text.length());
    if (units.size() < 3) {
      units.putIfAbsent(number.unit(), sample);
    }
    sum = sum.add(last);
    summands += last.signum() == 0 ? 0 : 1;
    last = value;
    if (cell.origin() != Cell.Origin.TYPED) {
      addMarks(number, sample);
    }
    if (onlyVersions && value.scale() > 0) {
      addVersion(sample);
    }
  }

  private void addMarks(ParsedNumber number, SourceExcerpt sample) {
    String text = sample.text();
    boolean hasGroups = text.indexOf(groupMark) >= 0;
    if (firstWithComma == null && text.indexOf(',') >= 0) {
      firstWithComma = sample;
    }
    if (hasGroups && firstGrouped == null) {
      firstGrouped = sample;
    }
    boolean hasFraction = number.value().scale() > 0;
    hasBothMarks |= hasGroups && hasFraction;
    if (hasFraction || (hasGroups && !LIST.matcher(text).matches())) {
      provesGrouping = true;
    } else if (hasGroups && firstList == null) {
      firstList = sample;
    }
  }

  private void addVersion(SourceExcerpt sample) {
    Matcher parts = VERSION.matcher(sample.text());
    if (!parts.matches()) {
      // A sign or a long fraction shows that these are measurements.
      onlyVersions = false;
      trailingZeroValues.clear();
    } else {
      Comparator<SourceExcerpt> length = comparingInt(version -> version.text().length());
      shortestFractions.merge(parts.group(1), sample, BinaryOperator.minBy(length));
      if (parts.group(2).matches("[1-9]\\d?0")) {
        trailingZeroValues.merge(parts.group(1), sample, BinaryOperator.maxBy(length));
      }
    }
  }

  /** Whether the column is one of doubles: it has an exponent, and no digit would be lost. */
  boolean isDouble() {
    return floating && fitsDouble;
  }

  /** Whether the values are plainly codes or phone numbers, which nobody expects to be numbers. */
  boolean looksLikeCodes(Ambiguity ambiguity, boolean inMostValues) {
    boolean sameLength = minLength == maxLength;
    return onlyDigits
        && switch (ambiguity) {
          case PLUS_SIGN -> minLength >= MIN_PHONE_LENGTH;
          case STRING -> sameLength && minLength >= MIN_CODE_LENGTH;
          default -> sameLength || (inMostValues && minLength >= MIN_CODE_LENGTH);
        };
  }

  /** The first value with a unit or a sign, or null. */
  @Nullable SourceExcerpt withUnit() {
    return units.entrySet().stream()
        .filter(unit -> !unit.getKey().isEmpty())
        .map(Map.Entry::getValue)
        .findFirst()
        .orElse(null);
  }

  /** Values whose units differ, or none. A bare number goes with any unit but a percentage. */
  List<SourceExcerpt> mixedUnits() {
    List<SourceExcerpt> samples =
        units.entrySet().stream()
            .filter(unit -> !unit.getKey().isEmpty() || units.containsKey("%"))
            .map(Map.Entry::getValue)
            .limit(2)
            .toList();
    return samples.size() > 1 ? samples : List.of();
  }

  /** A value such as 101,102,103, if nothing in the column shows that it has thousands. */
  @Nullable SourceExcerpt possibleList() {
    return provesGrouping ? null : firstList;
  }

  /**
   * A value whose meaning depends on the decimal mark. Null if there is none, or if a value such as
   * 1.234,5 shows which mark is used.
   */
  @Nullable SourceExcerpt markDependent() {
    return hasBothMarks ? null : firstWithComma != null ? firstWithComma : firstGrouped;
  }

  /** A value such as 1.10, or null. */
  @Nullable SourceExcerpt withTrailingZero() {
    return trailingZeroValues.values().stream()
        .min(comparingLong(SourceExcerpt::line))
        .orElse(null);
  }

  /**
   * Two values such as 1.10 and 1.9, whose order as versions differs from that as numbers, or none.
   */
  List<SourceExcerpt> possibleVersions() {
    return trailingZeroValues.entrySet().stream()
        .map(
            entry ->
                List.of(entry.getValue(), requireNonNull(shortestFractions.get(entry.getKey()))))
        .filter(pair -> pair.get(0).text().length() > pair.get(1).text().length())
        .min(comparingLong(pair -> pair.get(0).line()))
        .orElse(List.of());
  }

  boolean mayBeSerialDates() {
    return onlySerialDates && withUnit() == null && firstGrouped == null;
  }

  /** Whether the last number is the sum of several before it. */
  boolean endsInSum() {
    // A spreadsheet adds in floating point, so the last digits of its sum may differ.
    return summands >= MIN_SUMMANDS && last.round(SUM_DIGITS).compareTo(sum.round(SUM_DIGITS)) == 0;
  }
}
