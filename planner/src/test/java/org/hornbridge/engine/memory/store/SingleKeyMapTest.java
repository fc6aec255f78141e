package org.hornbridge.engine.memory.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.hornbridge.engine.memory.store.StoreFixtures.memory;

import java.util.HashMap;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.hornbridge.budget.MemoryAccount;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class SingleKeyMapTest {
  private final MemoryAccount memory = memory();
  private final SingleKeyMap map = new SingleKeyMap(memory);
  private final Map<Integer, Integer> model = new HashMap<>();

  @ParameterizedTest
  @EnumSource(CodeDistribution.class)
  void numbersKeysInTheOrderTheyAreFirstSeen(CodeDistribution codes) {
    Random random = new Random(1);
    for (int step = 0; step < 4000; step++) {
      int code = codes.draw(random, step);
      check(code);
      intern(code);
      check(CodeDistribution.near(code, random));
      check(CodeDistribution.EXTREME.draw(random, step));
    }
    model.keySet().forEach(this::check);
    assertThat(map.size()).isEqualTo(model.size());
  }

  @Test
  void tellsApartKeysWhereItsArrayWrapsAroundTheInts() {
    IntStream.of(Integer.MAX_VALUE, ValueCodes.NULL, ValueCodes.FALSE, 0, Integer.MAX_VALUE - 1)
        .forEach(this::intern);
    model.keySet().forEach(this::check);
    check(ValueCodes.TRUE);
  }

  @Test
  void usesAnArrayWhileKeysAreDenseAndAHashTableAfterAnOutlier() {
    IntStream.range(0, 1000).forEach(this::intern);
    assertThat(memory.used()).isLessThan(2L * Integer.BYTES * 1000);
    intern(1 << 29);
    assertThat(memory.used()).isBetween(4L * Integer.BYTES * 1000, 9L * Integer.BYTES * 1000);
    model.keySet().forEach(this::check);
  }

  @Test
  void readsAKeyFromItsPosition() {
    assertThat(map.intern(new int[] {5, 7}, new int[] {1})).isZero();
    assertThat(map.find(new int[] {7, 5}, new int[] {0})).isZero();
    assertThat(map.find(5)).isEqualTo(KeyMap.ABSENT);
  }

  private void intern(int code) {
    model.putIfAbsent(code, model.size());
    assertThat(map.intern(code)).isEqualTo(model.get(code));
  }

  private void check(int code) {
    assertThat(map.find(code)).as("%s", code).isEqualTo(model.getOrDefault(code, KeyMap.ABSENT));
  }
}
