package org.hornbridge.cli.load;

import static java.util.Objects.requireNonNull;

import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.hornbridge.value.Kind;
import org.hornbridge.value.Type;
import org.hornbridge.value.Types;
import org.hornbridge.value.ValueText;
import org.jspecify.annotations.Nullable;

/** What the values of one column have in common. */
final class ColumnProfile {
  private static final Map<Reading, Reading> RIVALS =
      Map.of(Reading.POINT, Reading.COMMA, Reading.DMY, Reading.MDY);

  /** The readings that fit every value so far, and the type that each gives. */
  private final Map<Reading, Type> fitting = new EnumMap<>(Reading.class);

  /** For a reading and its rival, the first value that they read differently. */
  private final Map<Reading, String> disputed = new EnumMap<>(Reading.class);

  private long count;
  private @Nullable String spoiler;

  ColumnProfile() {
    Stream.of(Reading.values()).forEach(reading -> fitting.put(reading, Type.NULL));
  }

  void add(DataFile.Cell cell, long line) {
    count++;
    if (fitting.isEmpty()) {
      return;
    }
    String text = DataFile.strip(cell.text());
    Map<Reading, Object> values = new EnumMap<>(Reading.class);
    for (Reading reading : List.copyOf(fitting.keySet())) {
      Object value =
          cell.isString() && reading != Reading.ISO && reading != Reading.UUID_TEXT
              ? null
              : reading.read(text);
      values.put(reading, value);
      fitting.compute(
          reading, (r, before) -> value == null ? null : Types.common(before, Types.of(value)));
    }
    RIVALS.forEach(
        (reading, rival) -> {
          if (fitting.containsKey(reading)
              && fitting.containsKey(rival)
              && !Objects.equals(values.get(reading), values.get(rival))) {
            disputed.putIfAbsent(reading, "line " + line + ": " + text);
          }
        });
    if (fitting.isEmpty() && count > 2 && !text.matches("[0+]\\d+")) {
      spoiler = "line " + line + " has " + ValueText.brief(text);
    }
  }

  boolean isEmpty() {
    return count == 0;
  }

  /** The value that made text of a column that began as something else, or null. */
  @Nullable String spoiler() {
    return spoiler;
  }

  /** Whether one reading fits and its rival does not, which tells how the file is written. */
  boolean proves(Reading reading, Reading rival) {
    return fitting.containsKey(reading) && !fitting.containsKey(rival);
  }

  /** Where two rival readings both fit but differ, or null. */
  @Nullable String dispute(Reading reading) {
    return fitting.containsKey(reading) && fitting.containsKey(RIVALS.get(reading))
        ? disputed.get(reading)
        : null;
  }

  /** The reading to use, or null for text. */
  @Nullable Reading choose(Set<Reading> ruledOut) {
    return count == 0
        ? null
        : fitting.keySet().stream()
            .filter(reading -> !ruledOut.contains(reading))
            .findFirst()
            .orElse(null);
  }

  /** The column's type, with room for the sums and later rows that will come. */
  Type type(@Nullable Reading reading) {
    Type type = reading == null ? Type.TEXT : requireNonNull(fitting.get(reading));
    return type.kind() == Kind.DECIMAL
        ? Type.decimal(Math.max(38, type.precision()), type.scale())
        : type;
  }
}
