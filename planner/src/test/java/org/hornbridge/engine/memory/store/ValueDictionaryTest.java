package org.hornbridge.engine.memory.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.hornbridge.engine.memory.store.StoreFixtures.memory;

import java.math.BigDecimal;
import java.time.LocalDate;
import java.time.OffsetDateTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.hornbridge.value.Values;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ValueDictionaryTest {
  private final ValueDictionary dictionary = new ValueDictionary(memory());

  @Test
  void givesTwoValuesTheSameCodeExactlyWhenTheyAreEqual() {
    Random random = new Random(1);
    Map<Object, Integer> model = new HashMap<>();
    for (int step = 0; step < 10_000; step++) {
      Object value = value(random);
      int code = dictionary.encode(value);
      assertThat(code).isEqualTo(model.computeIfAbsent(value, first -> code));
    }
    assertThat(model.values()).doesNotHaveDuplicates().doesNotContain(ValueCodes.UNUSED);
    model.forEach((value, code) -> assertThat(dictionary.decode(code)).isEqualTo(value));
    assertThat(dictionary.hasAliases()).isFalse();
  }

  @ParameterizedTest
  @ValueSource(longs = {0, -1, (1 << 30) - 1, -(1 << 30)})
  void encodesASmallIntegerAsItself(long number) {
    assertThat(dictionary.encode(number)).isEqualTo(number);
    assertThat(dictionary.encode(Long.valueOf(number))).isEqualTo(number);
    assertThat(dictionary.decode((int) number)).isEqualTo(number);
  }

  @ParameterizedTest
  @ValueSource(longs = {1 << 30, -(1 << 30) - 1, ValueCodes.NULL, Long.MIN_VALUE, Long.MAX_VALUE})
  void internsALargeInteger(long number) {
    assertThat(dictionary.encode(number)).isEqualTo(ValueCodes.FIRST_ENTRY);
    assertThat(dictionary.encode(Long.valueOf(number))).isEqualTo(ValueCodes.FIRST_ENTRY);
    assertThat(dictionary.decode(ValueCodes.FIRST_ENTRY)).isEqualTo(number);
  }

  @Test
  void tellsApartValuesWhoseHashesCollide() {
    assertThat(dictionary.encode("Aa")).isNotEqualTo(dictionary.encode("BB"));
  }

  @Test
  void comparesCodesAsTheirValues() {
    Random random = new Random(2);
    for (int step = 0; step < 5000; step++) {
      Object left = value(random);
      Object right = value(random);
      int order = dictionary.compare(dictionary.encode(left), dictionary.encode(right));
      assertThat(Integer.signum(order)).isEqualTo(Integer.signum(Values.compare(left, right)));
    }
  }

  @Test
  void decodesAnInstantInUtcOnceItHasBeenSeenWithTwoOffsets() {
    OffsetDateTime paris = OffsetDateTime.parse("2020-01-01T13:00+01:00");
    int code = dictionary.encode(paris);
    assertThat(dictionary.hasAliases()).isTrue();
    assertThat(dictionary.decode(code)).isEqualTo(paris);
    assertThat(dictionary.encode(OffsetDateTime.parse("2020-01-01T07:00-05:00"))).isEqualTo(code);
    assertThat(dictionary.decode(code)).isEqualTo(OffsetDateTime.parse("2020-01-01T12:00Z"));
  }

  @Test
  void givesAllThreadsTheSameCodes() {
    int[] codes =
        IntStream.range(0, 20_000).parallel().map(i -> dictionary.encode("v" + i % 2000)).toArray();
    assertThat(IntStream.of(codes).distinct().count()).isEqualTo(2000);
    assertThat(IntStream.range(0, codes.length))
        .allMatch(i -> ("v" + i % 2000).equals(dictionary.decode(codes[i])));
  }

  private static Object value(Random random) {
    long number = random.nextInt(600) - 300;
    return switch (random.nextInt(9)) {
      case 0 -> null;
      case 1 -> Boolean.valueOf(number > 0);
      case 2 -> Long.valueOf(number);
      case 3 -> Long.valueOf(number << 32);
      case 4 -> Double.valueOf((double) number);
      case 5 -> BigDecimal.valueOf(number, 2);
      case 6 -> LocalDate.ofEpochDay(number);
      case 7 -> Values.list(Arrays.asList(number, null));
      default -> Long.toString(number);
    };
  }

  @Test
  void keepsTheCodesOfTextsThatShareJavasHash() {
    ValueDictionary shared = new ValueDictionary(StoreFixtures.memory());
    List<Object> values = new ArrayList<>();
    for (int i = 0; i < 1 << 10; i++) {
      String text = Integer.toBinaryString(i | 1 << 10).replace("0", "Aa").replace("1", "BB");
      values.addAll(List.of(text, List.of(text, 1L), (long) i << 32 | i));
    }
    List<Integer> codes = values.stream().map(shared::encode).toList();
    assertThat(new HashSet<>(codes)).hasSameSizeAs(values);
    assertThat(values.stream().map(shared::find).toList()).isEqualTo(codes);
    assertThat(codes.stream().map(shared::decode).toList()).isEqualTo(values);
  }
}
