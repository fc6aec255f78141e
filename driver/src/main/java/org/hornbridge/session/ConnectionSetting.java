package org.hornbridge.session;

import com.google.common.collect.ImmutableList;
import java.sql.DriverPropertyInfo;
import java.sql.SQLException;
import java.sql.SQLNonTransientConnectionException;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The driver's own connection settings. Any other setting is passed to the backend. */
public enum ConnectionSetting {
  DIALECT(
      "dialect",
      "The language of programs",
      "auto",
      "standard",
      "souffle",
      "cozo",
      "racket",
      "dh",
      "fluree"),
  ENGINE("engine", "Where rules are evaluated", "auto", "memory", "database"),
  FILES("files", "The one folder that programs may read and write"),
  CACHE("cache", "Whether plans, tables and results are kept for reuse", "on", "off"),
  THREADS("threads", "How many threads a statement may use"),
  WORD_SIZE("wordSize", "The bits in a Soufflé number", "32", "64"),
  TIMEOUT("timeout", "How long a statement may run: seconds, or a number with ms, s, m or h"),
  MAX_FACTS("maxFacts", "How many facts a statement may derive"),
  MAX_ITERATIONS("maxIterations", "How many rounds a recursion may take"),
  MAX_MEMORY(
      "maxMemory", "How much memory a statement may hold: bytes, or a number with k, m or g");

  private final String key;
  private final String description;
  private final ImmutableList<String> choices;

  ConnectionSetting(String key, String description, String... choices) {
    this.key = key;
    this.description = description;
    this.choices = ImmutableList.copyOf(choices);
  }

  public String key() {
    return key;
  }

  static @Nullable ConnectionSetting named(String key) {
    return Stream.of(values())
        .filter(s -> s.key.equalsIgnoreCase(key.strip()))
        .findFirst()
        .orElse(null);
  }

  public DriverPropertyInfo describe(@Nullable String value) {
    DriverPropertyInfo info = new DriverPropertyInfo(key, value);
    info.description = description;
    info.choices = choices.isEmpty() ? null : choices.toArray(String[]::new);
    return info;
  }

  /** The choice that a value names, in upper case; the first is the default. */
  String parseChoice(@Nullable String value) throws SQLException {
    String chosen = value == null ? choices.get(0) : value.toLowerCase(Locale.ROOT);
    if (!choices.contains(chosen)) {
      throw invalidValue(chosen, "Use one of " + String.join(", ", choices));
    }
    return chosen.toUpperCase(Locale.ROOT);
  }

  /** A positive amount, in the units that its suffix stands for. */
  long parseAmount(@Nullable String value, Map<String, Long> units, long ifAbsent)
      throws SQLException {
    if (value == null) {
      return ifAbsent;
    }
    Matcher parts =
        Pattern.compile("(\\d{1,19}(?:\\.\\d{1,9})?) ?([a-z]*)")
            .matcher(value.toLowerCase(Locale.ROOT));
    Long unit = parts.matches() ? units.get(parts.group(2)) : null;
    double amount = unit == null ? 0 : Double.parseDouble(parts.group(1)) * unit;
    if (unit != null && amount == 0 && this == TIMEOUT) {
      // As in JDBC, a timeout of zero is none.
      return ifAbsent;
    }
    if (amount < 1) {
      throw invalidValue(value, description + ", above zero");
    }
    return Math.round(amount);
  }

  SQLException invalidValue(String value, String advice) {
    return new SQLNonTransientConnectionException(
        "the setting " + key + " cannot be \"" + value + "\". " + advice + ".", "08001");
  }
}
