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

/** How well one reading fits the cells of a column. */
final class CellFormatCandidate {
  private static final int MAX_OUTLIERS = 3;

  /** After this many cells that do not fit, and fewer that do, the reading is given up. */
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

  /** A reading is named if the user said what the column holds, which removes every doubt. */
  CellFormatCandidate(CellFormat reading, boolean named) {
    this.reading = reading;
    this.named = named;
    this.numbers = new NumberProfile(reading);
  }

  /** Takes the next cell, and gives its value in this reading, or null. */
  @Nullable Object add(Cell cell, SampleValue example) {
    if (misfits > MAX_MISFITS && misfits > fits && (hasMoreOutliers || fits == 0)) {
      return null;
    }
    ParsedCell parsed = reading.read(cell, named);
    if (parsed == null) {
      if (outliers.size() < MAX_OUTLIERS) {
        outliers.putIfAbsent(example.text(), example);
      }
      hasMoreOutliers |= !outliers.containsKey(example.text());
      misfits += cell.isPlaceholder() ? 0 : 1;
      return null;
    }
    if (fits++ == 0) {
      first = example;
    }
    Ambiguity doubt = parsed.doubt();
    if (doubt != null && !named) {
      doubts.putIfAbsent(doubt, example);
      doubted++;
    }
    Object value = parsed.value();
    if (value instanceof ParsedNumber number) {
      numbers.add(number, cell, example);
      value = number.exact();
    }
    Type common = Types.common(type, Types.of(value));
    if (common != null) {
      type = common;
    } else if (clash == null) {
      clash = example;
    }
    return value;
  }

  CellFormat reading() {
    return reading;
  }

  NumberProfile numbers() {
    return numbers;
  }

  /** The number of cells that have a value in this reading. */
  long fits() {
    return fits;
  }

  /** The first cell that has a value in this reading. There must be one. */
  SampleValue first() {
    return requireNonNull(first);
  }

  /** Whether the column can be read in this way. */
  boolean fitsAll() {
    return fits > 0 && outliers.isEmpty() && doubts.isEmpty() && conflict().isEmpty();
  }

  /** Whether so much fits that the other cells are likely to be gaps or mistakes. */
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

  /** The weightiest doubt with the first cell that raised it, or null. */
  Map.@Nullable Entry<Ambiguity, SampleValue> doubt() {
    return doubts.entrySet().stream().findFirst().orElse(null);
  }

  /** Whether the cells that look like numbers are plainly codes. */
  boolean areCodes() {
    Map.Entry<Ambiguity, SampleValue> doubt = doubt();
    return doubt != null
        && reading.isNumber()
        && numbers.areCodes(doubt.getKey(), 2 * doubted >= fits);
  }

  /** The column's type, with room for the sums and later rows that will come. */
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
