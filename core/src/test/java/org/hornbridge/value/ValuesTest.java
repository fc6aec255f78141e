package org.hornbridge.value;

import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigDecimal;
import java.time.LocalDate;
import java.time.OffsetDateTime;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;

class ValuesTest {
  private static String randomText(Random random) {
    int[] alphabet = {'a', 'b', 0xE9, 0xFFFD, 0x1F600, 0x1F601};
    int[] codePoints =
        random.ints(random.nextInt(4), 0, alphabet.length).map(i -> alphabet[i]).toArray();
    return new String(codePoints, 0, codePoints.length);
  }

  @Test
  void ordersNullFirstThenByClassThenByValue() {
    List<@Nullable Object> ascending =
        Arrays.asList(
            null,
            false,
            true,
            Double.NEGATIVE_INFINITY,
            -1L,
            new BigDecimal("0.5"),
            1L,
            1.0,
            Double.NaN,
            "",
            "B",
            "a",
            new UUID(1, 0),
            new UUID(-1, 0),
            LocalDate.of(2000, 1, 1),
            List.of(),
            List.of(1L),
            List.of(1L, 0L),
            List.of(2L));
    for (int i = 0; i < ascending.size(); i++) {
      for (int j = 0; j < ascending.size(); j++) {
        assertThat(Integer.signum(Values.compare(ascending.get(i), ascending.get(j))))
            .as("%s and %s", ascending.get(i), ascending.get(j))
            .isEqualTo(Integer.compare(i, j));
      }
    }
  }

  @Test
  void ordersTextByCodePoint() {
    Random random = new Random(1);
    for (int i = 0; i < 2000; i++) {
      String left = randomText(random);
      String right = randomText(random);
      int expected = Arrays.compare(left.codePoints().toArray(), right.codePoints().toArray());
      assertThat(Integer.signum(Values.compare(left, right)))
          .as("%s and %s", left, right)
          .isEqualTo(Integer.signum(expected));
    }
  }

  @Test
  void treatsTheSameInstantAsOneValueEvenInAList() {
    OffsetDateTime london = OffsetDateTime.parse("2020-01-01T12:00Z");
    OffsetDateTime paris = OffsetDateTime.parse("2020-01-01T13:00+01:00");
    assertThat(Values.compare(london, paris)).isZero();
    assertThat(Values.equalityKey(List.of(london))).isEqualTo(Values.equalityKey(List.of(paris)));
  }

  @Test
  void hasNoNegativeZero() {
    assertThat(Double.doubleToRawLongBits(Values.normaliseZero(-0.0))).isZero();
  }
}
