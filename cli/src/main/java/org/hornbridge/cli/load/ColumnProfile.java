package org.hornbridge.cli.load;

import com.google.common.net.InetAddresses;
import java.util.Collection;
import java.util.EnumMap;
import java.util.Map;
import org.hornbridge.cli.load.LoadSettings.Intent;
import org.jspecify.annotations.Nullable;

/** What the cells of one column have in common. */
final class ColumnProfile {
  private final Intent intent;
  private final Map<CellFormat, CellFormatCandidate> candidates = new EnumMap<>(CellFormat.class);

  /** For a reading that has a rival, the first cell that the two read differently. */
  private final Map<CellFormat, SampleValue> disputes = new EnumMap<>(CellFormat.class);

  private @Nullable SampleValue last;
  private @Nullable SampleValue irregular;
  private boolean onlyAddresses = true;
  private boolean sameLength = true;
  private boolean hasStrings;

  ColumnProfile(Intent intent) {
    this.intent = intent;
    for (CellFormat reading : CellFormat.suiting(intent)) {
      candidates.put(reading, new CellFormatCandidate(reading, intent != Intent.DETECT));
    }
  }

  void add(Cell cell, long line) {
    SampleValue example = new SampleValue(line, cell.stripped());
    sameLength &= last == null || last.text().length() == example.text().length();
    last = example;
    hasStrings |= cell.origin() == Cell.Origin.STRING;
    onlyAddresses =
        onlyAddresses && (InetAddresses.isInetAddress(example.text()) || cell.isPlaceholder());
    if (irregular == null && !DataRowFilter.normalize(cell.text()).equals(cell.text())) {
      irregular = new SampleValue(line, cell.text());
    }
    Map<CellFormat, Object> values = new EnumMap<>(CellFormat.class);
    candidates.forEach(
        (reading, candidate) -> {
          Object value = candidate.add(cell, example);
          if (value != null) {
            values.put(reading, value);
          }
        });
    values.forEach(
        (reading, value) -> {
          if (!value.equals(values.getOrDefault(reading.rival(), value))) {
            disputes.putIfAbsent(reading, example);
          }
        });
  }

  Intent intent() {
    return intent;
  }

  /** The last cell that is not missing, or null if the column is empty. */
  @Nullable SampleValue last() {
    return last;
  }

  /** The first cell that {@code --normalize} would change, or null. */
  @Nullable SampleValue irregular() {
    return irregular;
  }

  /** Whether the column holds IP addresses, some of which also read as numbers with thousands. */
  boolean holdsAddresses() {
    return onlyAddresses && intent == Intent.DETECT;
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

  /** Whether one reading fits and its rival does not, which tells how the file is written. */
  boolean proves(CellFormat reading) {
    CellFormatCandidate candidate = candidates.get(reading);
    return candidate != null
        && candidate.fitsAll()
        && !fitsAll(reading.rival())
        && !holdsAddresses()
        && candidate.numbers().possibleList() == null;
  }

  /** A cell that a reading and its rival read differently, if both fit the column, or null. */
  @Nullable SampleValue dispute(CellFormat reading) {
    return fitsAll(reading) && fitsAll(reading.rival()) ? disputes.get(reading) : null;
  }

  private boolean fitsAll(@Nullable CellFormat reading) {
    CellFormatCandidate candidate = candidates.get(reading);
    return candidate != null && candidate.fitsAll();
  }
}
