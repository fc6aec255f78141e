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
  private final Map<Reading, Candidate> candidates = new EnumMap<>(Reading.class);

  /** For a reading that has a rival, the first cell that the two read differently. */
  private final Map<Reading, Example> disputes = new EnumMap<>(Reading.class);

  private @Nullable Example last;
  private @Nullable Example irregular;
  private boolean onlyAddresses = true;
  private boolean sameLength = true;
  private boolean hasStrings;

  ColumnProfile(Intent intent) {
    this.intent = intent;
    for (Reading reading : Reading.suiting(intent)) {
      candidates.put(reading, new Candidate(reading, intent != Intent.DETECT));
    }
  }

  void add(Cell cell, long line) {
    Example example = new Example(line, cell.stripped());
    sameLength &= last == null || last.text().length() == example.text().length();
    last = example;
    hasStrings |= cell.origin() == Cell.Origin.STRING;
    onlyAddresses =
        onlyAddresses && (InetAddresses.isInetAddress(example.text()) || cell.isPlaceholder());
    if (irregular == null && !DataRows.normalize(cell.text()).equals(cell.text())) {
      irregular = new Example(line, cell.text());
    }
    Map<Reading, Object> values = new EnumMap<>(Reading.class);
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
  @Nullable Example last() {
    return last;
  }

  /** The first cell that {@code --normalize} would change, or null. */
  @Nullable Example irregular() {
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

  Collection<Candidate> candidates() {
    return candidates.values();
  }

  /** Whether one reading fits and its rival does not, which tells how the file is written. */
  boolean proves(Reading reading) {
    Candidate candidate = candidates.get(reading);
    return candidate != null
        && candidate.fitsAll()
        && !fitsAll(reading.rival())
        && !holdsAddresses()
        && candidate.numbers().possibleList() == null;
  }

  /** A cell that a reading and its rival read differently, if both fit the column, or null. */
  @Nullable Example dispute(Reading reading) {
    return fitsAll(reading) && fitsAll(reading.rival()) ? disputes.get(reading) : null;
  }

  private boolean fitsAll(@Nullable Reading reading) {
    Candidate candidate = candidates.get(reading);
    return candidate != null && candidate.fitsAll();
  }
}
