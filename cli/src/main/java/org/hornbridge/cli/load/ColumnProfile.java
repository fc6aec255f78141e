package org.hornbridge.cli.load;

import com.google.common.net.InetAddresses;
import java.util.Collection;
import java.util.EnumMap;
import java.util.Map;
import org.hornbridge.cli.load.LoadSettings.Intent;
import org.jspecify.annotations.Nullable;

/** Statistics about the cells of one column, from which its type is detected. */
final class ColumnProfile {
  private final Intent intent;
  private final Map<CellFormat, CellFormatCandidate> candidates = new EnumMap<>(CellFormat.class);

  /** For a format that has an alternative, the first cell that the two parse differently. */
  private final Map<CellFormat, SourceExcerpt> disagreements = new EnumMap<>(CellFormat.class);

  private @Nullable SourceExcerpt last;
  private @Nullable SourceExcerpt unnormalized;
  private boolean onlyIpAddresses = true;
  private boolean sameLength = true;
  private boolean hasStrings;

  ColumnProfile(Intent intent) {
    this.intent = intent;
    for (CellFormat format : CellFormat.forIntent(intent)) {
      candidates.put(format, new CellFormatCandidate(format, intent != Intent.DETECT));
    }
  }

  void add(Cell cell, long line) {
    SourceExcerpt sample = new SourceExcerpt(line, cell.stripped());
    sameLength &= last == null || last.text().length() == sample.text().length();
    last = sample;
    hasStrings |= cell.origin() == Cell.Origin.STRING;
    onlyIpAddresses =
        onlyIpAddresses && (InetAddresses.isInetAddress(sample.text()) || cell.isPlaceholder());
    if (unnormalized == null && !DataRowFilter.normalize(cell.text()).equals(cell.text())) {
      unnormalized = new SourceExcerpt(line, cell.text());
    }
    Map<CellFormat, Object> values = new EnumMap<>(CellFormat.class);
    candidates.forEach(
        (format, candidate) -> {
          Object value = candidate.add(cell, sample);
          if (value != null) {
            values.put(format, value);
          }
        });
    values.forEach(
        (format, value) -> {
          if (!value.equals(values.getOrDefault(format.alternative(), value))) {
            disagreements.putIfAbsent(format, sample);
          }
        });
  }

  Intent intent() {
    return intent;
  }

  /** The last cell that is not missing, or null if the column is empty. */
  @Nullable SourceExcerpt last() {
    return last;
  }

  /** The first cell that {@code --normalize} would change, or null. */
  @Nullable SourceExcerpt unnormalized() {
    return unnormalized;
  }

  /** Whether the column holds IP addresses, some of which also read as numbers with thousands. */
  boolean holdsIpAddresses() {
    return onlyIpAddresses && intent == Intent.DETECT;
  }

  boolean hasSameLengths() {
    return sameLength;
  }

  /** Whether the file says of some cell that it is text. */
  boolean hasStrings() {
    return hasStrings;
  }

  Collection<CellFormatCandidate> candidates() {
    return candidates.values();
  }

  /** Whether a format fits and its alternative does not, which shows the file's convention. */
  boolean confirmsFormat(CellFormat format) {
    CellFormatCandidate candidate = candidates.get(format);
    return candidate != null
        && candidate.matchesAll()
        && !matchesAll(format.alternative())
        && !holdsIpAddresses()
        && candidate.numbers().possibleList() == null;
  }

  /**
   * A cell that a format and its alternative parse differently, if both fit the column, or null.
   */
  @Nullable SourceExcerpt disagreement(CellFormat format) {
    return matchesAll(format) && matchesAll(format.alternative())
        ? disagreements.get(format)
        : null;
  }

  private boolean matchesAll(@Nullable CellFormat format) {
    CellFormatCandidate candidate = candidates.get(format);
    return candidate != null && candidate.matchesAll();
  }
}
