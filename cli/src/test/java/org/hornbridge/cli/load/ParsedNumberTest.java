package org.hornbridge.cli.load;

import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigDecimal;
import java.text.NumberFormat;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import org.hornbridge.cli.load.LoadSettings.DecimalMark;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ParsedNumberTest {
  @ParameterizedTest
  @CsvSource({
    "en-US,POINT",
    "de-DE,COMMA",
    "fr-FR,COMMA",
    "ja-JP,POINT",
    "pt-BR,COMMA",
    "sv-SE,COMMA"
  })
  void readsWhatJavaWrites(String tag, DecimalMark mark) {
    Locale locale = Locale.forLanguageTag(tag);
    Random random = new Random(15);
    for (NumberFormat format :
        List.of(
            NumberFormat.getNumberInstance(locale),
            NumberFormat.getPercentInstance(locale),
            NumberFormat.getCurrencyInstance(locale))) {
      format.setMaximumFractionDigits(6);
      for (int i = 0; i < 500; i++) {
        BigDecimal value =
            BigDecimal.valueOf(random.nextLong() >> random.nextInt(64), random.nextInt(7));
        String text = format.format(value);
        ParsedCell parsed = ParsedNumber.parse(text, mark);
        assertThat(parsed).as(text).isNotNull();
        assertThat(((ParsedNumber) parsed.value()).value()).as(text).isEqualByComparingTo(value);
      }
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "$",
        ".",
        "1,2,3",
        "12,34",
        "0,123",
        "--1",
        "(1",
        "(-1)",
        "$1€",
        "1.2.3",
        "2nd",
        "9am",
        "3B",
        "ABC 12",
        "555-1234"
      })
  void readsNoOtherText(String text) {
    assertThat(ParsedNumber.parse(text, DecimalMark.POINT)).isNull();
  }
}
