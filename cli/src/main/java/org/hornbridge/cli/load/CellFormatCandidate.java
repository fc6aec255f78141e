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
  private static final int MAX_MISFITS = 1000;

  private final CellFormat reading;
  private final boolean named;
  private final NumberProfile numbers;
  private final Map<Ambiguity, SampleValue> doubts = new EnumMap<>(Ambiguity.class);

  /** The first cell with each of the first few texts that do not fit. */
  private final Map<String, SampleValue> outliers = new LinkedHashMap<>();

  private boolean hasMoreOutliers;
  private long fits;
  private long misfits;
  private long doubted;
  private Type type = Type.NULL;
  private @Nullable SampleValue first;
  private @Nullable SampleValue clash;

  /** {@code explicit} means that the user specified the column's type, so nothing is ambiguous. */
  CellFormatCandidate(CellFormat format, boolean explicit) {
    this.reading = format;
    this.named = explicit;
    this.numbers = new NumberProfile(format);
  }

  /** Records the next cell, and returns its value in this format, or null. */
  @Nullable Object add(Cell cell, SampleValue sample) {
    if (misfits > MAX_MISFITS && misfits > fits && (hasMoreOutliers || fits == 0)) {
      return null;
    }
    ParsedCell parsed = reading.read(cell, named);
    if (parsed == null) {
      if (outliers.size() < MAX_OUTLIERS) {
        outliers.putIfAbsent(sample.text(), sample);
      }
      hasMoreOutliers |= !outliers.containsKey(sample.text());
      misfits += cell.isPlaceholder() ? 0 : 1;
      return null;
    }
    if (fits++ == 0) {
      first = sample;
    }
    Ambiguity ambiguity = parsed.doubt();
    if (ambiguity != null && !named) {
      doubts.putIfAbsent(ambiguity, sample);
      doubted++;
    }
    Object value = parsed.value();
    if (value instanceof ParsedNumber number) {
      numbers.add(number, cell, sample);
      value = number.exact();
    }
    Type common = Types.common(type, Types.of(value));
    if (common != null) {
      type = common;
    } else if (clash == null) {
      clash = sample;
    }
    return value;
  }

  CellFormat reading() {
    return reading;
  }

  NumberProfile numbers() {
    return numbers;
  }

  /** The number of cells that parse in this format. */
  long fits() {
    return fits;
  }

  /** The first cell that parses in this format. There must be one. */
  SampleValue first() {
    return requireNonNull(first);
  }

  /** Whether the column can be read in this way. */
  boolean fitsAll() {
    return fits > 0 && outliers.isEmpty() && doubts.isEmpty() && conflict().isEmpty();
  }

  /** Whether so many cells fit that the others are probably missing values or mistakes. */
  boolean fitsMost() {
    return fits > 0 && (fits >= misfits || (fits > 1 && !hasMoreOutliers));
  }

  List<SampleValue> outliers() {
    return List.copyOf(outliers.values());
  }

  /** Two values that have no type or no unit in common, or none. */
  List<SampleValue> conflict() {
    return clash != null ? List.of(first(), clash) : numbers.mixedUnits();
  }

  /** The most important ambiguity, with the first cell that has it, or null. */
  Map.@Nullable Entry<Ambiguity, SampleValue> doubt() {
    return doubts.entrySet().stream().findFirst().orElse(null);
  }

  /** Whether the cells that look like numbers are clearly codes. */
  boolean areCodes() {
    Map.Entry<Ambiguity, SampleValue> ambiguity = doubt();
    return ambiguity != null
        && reading.isNumber()
        && numbers.areCodes(ambiguity.getKey(), 2 * doubted >= fits);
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
    Object value = requireNonNull(reading.read(cell, named)).value();
    return value instanceof ParsedNumber number ? number.exact() : value;
  }
}
