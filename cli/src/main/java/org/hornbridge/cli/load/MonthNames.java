package org.hornbridge.cli.load;

import java.time.Month;
import java.time.format.TextStyle;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** The names of the months, in languages that never give two months the same name. */
final class MonthNames {
  private static final Map<String, Integer> NUMBERS = numbers();

  private MonthNames() {}

  /** The month from 1 to 12, or 0 if this is the name of none. */
  static int number(String name) {
    return NUMBERS.getOrDefault(name.toLowerCase(Locale.ROOT), 0);
  }

  private static Map<String, Integer> numbers() {
    Map<String, Integer> numbers = new HashMap<>(Map.of("mrz", 3, "mär", 3, "sept", 9));
    for (String language : List.of("en", "de", "es", "fr", "it", "nl", "pt")) {
      for (Month month : Month.values()) {
        for (TextStyle style : List.of(TextStyle.FULL, TextStyle.SHORT)) {
          String name = month.getDisplayName(style, Locale.forLanguageTag(language));
          numbers.put(name.replace(".", "").toLowerCase(Locale.ROOT), month.getValue());
        }
      }
    }
    return Map.copyOf(numbers);
  }
}
