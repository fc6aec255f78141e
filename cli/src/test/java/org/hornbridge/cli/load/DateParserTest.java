package org.hornbridge.cli.load;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import org.hornbridge.cli.load.LoadSettings.DateOrder;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DateParserTest {
  @ParameterizedTest
  @ValueSource(strings = {"en", "de", "es", "fr", "it", "nl", "pt"})
  void readsWhatJavaWrites(String language) {
    Random random = new Random(15);
    for (String pattern :
        List.of(
            "d MMM uuuu HH:mm:ss",
            "MMMM d, uuuu H:mm:ss",
            "dd-MMM-uuuu HH:mm:ss",
            "uuuu/M/d H:mm:ss")) {
      DateTimeFormatter format =
          DateTimeFormatter.ofPattern(pattern, Locale.forLanguageTag(language));
      for (int i = 0; i < 200; i++) {
        LocalDateTime time = LocalDateTime.ofEpochSecond(random.nextInt(), 0, ZoneOffset.UTC);
        assertThat(DateParser.parseUnambiguous(format.format(time)))
            .as(format.format(time))
            .isEqualTo(new ParsedCell(time, null));
      }
    }
  }

  @Test
  void readsEveryHourOfTheTwelveHourClock() {
    DateTimeFormatter format = DateTimeFormatter.ofPattern("M/d/uuuu h:mm a", Locale.US);
    for (int hour = 0; hour < 24; hour++) {
      LocalDateTime time = LocalDateTime.of(2024, 2, 1, hour, 30);
      assertThat(DateParser.parseYearLast(format.format(time), DateOrder.MDY))
          .isEqualTo(new ParsedCell(time, null));
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "30 Feb 2024",
        "12 Main 2024",
        "13:00 PM",
        "24:00",
        "2024.1.2",
        "2024-01-31 10:00 CET",
        "May",
        "7"
      })
  void readsNoOtherText(String text) {
    assertThat(DateParser.parseUnambiguous(text)).isNull();
  }
}
