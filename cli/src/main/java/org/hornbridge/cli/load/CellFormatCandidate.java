package org.hornbridge.cli.load;

import static java.util.Objects.requireNonNull;

import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.hornbridge.value.Type;
import org.hornbridge.value.TypeKind;
import org.hornbridge.value.Types;
import org.jspecify.annotations.Nullable;

/** Tracks how well one {@link CellFormat} fits the cells of a column. */
final class CellFormatCandidate {
  private static final int MAX_OUTLIERS = 3;

  /** After this many cells that do not fit, and fewer that do, the format is abandoned. */
  private static final int MAX_MISMATCHES = 1000;

  private final CellFormat format;
  private final boolean explicit;
  private final NumberProfile numbers;
  private final Map<Ambiguity, SourceExcerpt> ambiguities = new EnumMap<>(Ambiguity.class);

  /** The first cell with each of the first few texts that do not fit. */
  private final Map<String, SourceExcerpt> outliers = new LinkedHashMap<>();

  private boolean hasMoreOutliers;
  private long matchCount;
  private long mismatchCount;
  private long ambiguousCount;
  private Type type = Type.NULL;
  private @Nullable SourceExcerpt first;
  private @Nullable SourceExcerpt typeConflict;

  /** {@code explicit} means that the user specified the column's type, so nothing is ambiguous. */
  CellFormatCandidate(CellFormat format, boolean explicit) {
    this.format = format;
    this.explicit = explicit;
    this.numbers = new NumberProfile(format);
  }

  /** Records the next cell, and returns its value in this format, or null. */
  @Nullable Object add(Cell cell, SourceExcerpt sample) {
    if (mismatchCount > MAX_MISMATCHES
        && mismatchCount > matchCount
        && (hasMoreOutliers || matchCount == 0)) {
      return null;
    }
    ParsedCell parsed = format.parse(cell, explicit);
    if (parsed == null) {
      if (outliers.size() < MAX_OUTLIERS) {
        outliers.putIfAbsent(sample.text(), sample);
      }
      hasMoreOutliers |= !outliers.containsKey(sample.text());
      mismatchCount += cell.isPlaceholder() ? 0 : 1;
      return null;
    }
    if (matchCount++ == 0) {
      first = sample;
    }
    Ambiguity ambiguity = parsed.ambiguity();
    if (ambiguity != null && !explicit) {
      ambiguities.putIfAbsent(ambiguity, sample);
      ambiguousCount++;
    }
    Object value = parsed.value();
    if (value instanceof ParsedNumber number) {
      numbers.add(number, cell, sample);
      value = number.exact();
    }
    Type common = Types.common(type, Types.of(value));
    if (common != null) {
      type = common;
    } else if (typeConflict == null) {
      typeConflict = sample;
    }
    return value;
  }

  CellFormat format() {
    return format;
  }

  NumberProfile numbers() {
    return numbers;
  }

  /** The number of cells that parse in this format. */
  long matchCount() {
    return matchCount;
  }

  /** The first cell that parses in this format. There must be one. */
  SourceExcerpt first() {
    return requireNonNull(first);
  }

  /** Whether the column can be read in this way. */
  boolean matchesAll() {
    return matchCount > 0 && outliers.isEmpty() && ambiguities.isEmpty() && conflict().isEmpty();
  }

  /** Whether so many cells fit that the others are probably missing values or mistakes. */
  boolean matchesMost() {
    return matchCount > 0 && (matchCount >= mismatchCount || (matchCount > 1 && !hasMoreOutliers));
  }

  List<SourceExcerpt> outliers() {
    return List.copyOf(outliers.values());
  }

  /** Two values that have no type or no unit in common, or none. */
  List<SourceExcerpt> conflict() {
    return typeConflict != null ? List.of(first(), typeConflict) : numbers.mixedUnits();
  }

  /** The most important ambiguity, with the first cell that has it, or null. */
  Map.@Nullable Entry<Ambiguity, SourceExcerpt> ambiguity() {
    return ambiguities.entrySet().stream().findFirst().orElse(null);
  }

  /** Whether the cells that look like numbers are clearly codes. */
  boolean looksLikeCodes() {
    Map.Entry<Ambiguity, SourceExcerpt> ambiguity = ambiguity();
    return ambiguity != null
        && format.isNumber()
        && numbers.looksLikeCodes(ambiguity.getKey(), 2 * ambiguousCount >= matchCount);
  }

  /** The column's type, widened to hold sums and rows that are added later. */
  Type type() {
    if (numbers.isDouble()) {
      return Type.DOUBLE;
    }
    return type.kind() == TypeKind.DECIMAL
        ? Type.decimal(Math.max(38, type.precision()), type.scale())
        : type;
  }

  /** The value of a cell that fits. A number is exact, whatever the column's type. */
  Object value(Cell cell) {
    Object value = requireNonNull(format.parse(cell, explicit)).value();
    return value instanceof ParsedNumber number ? number.exact() : value;
  }
}
