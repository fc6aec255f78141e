package org.hornbridge.engine.memory.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.hornbridge.engine.memory.store.StoreFixtures.memory;

import java.util.HashSet;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import org.hornbridge.budget.MemoryAccount;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class IntSetsTest {
  private final MemoryAccount memory = memory();
  private final Set<Integer> model = new HashSet<>();
  private int[] set = IntSets.create(memory);

  @ParameterizedTest
  @EnumSource(CodeDistribution.class)
  void agreesWithHashSet(CodeDistribution codes) {
    Random random = new Random(1);
    for (int step = 0; step < 4000; step++) {
      int code = codes.draw(random, step);
      check(code);
      add(code);
      check(CodeDistribution.near(code, random));
      check(CodeDistribution.EXTREME.draw(random, step));
    }
    model.forEach(this::check);
  }

  @Test
  void changesBetweenHashTableAndBitmap() {
    assertThat(isBitmap()).isFalse();
    IntStream.range(-50, 50).forEach(this::add);
    assertThat(isBitmap()).isTrue();
    add(100_000);
    assertThat(isBitmap()).isFalse();
    IntStream.range(50, 5000).forEach(this::add);
    assertThat(isBitmap()).isTrue();
    IntStream.range(-200, 5200).forEach(this::check);
    IntStream.range(99_900, 100_100).forEach(this::check);
  }

  @Test
  void freesTheArraysThatItReplaces() {
    IntStream.range(0, 1000).forEach(i -> add(i * i));
    memory.free(set);
    assertThat(memory.used()).isZero();
  }

  private void add(int code) {
    if (model.add(code)) {
      set = IntSets.add(set, code, memory);
    }
  }

  private void check(int code) {
    // A prefetch has no result to check, but it must stay within the array.
    IntSets.prefetch(set, code);
    assertThat(IntSets.contains(set, code)).as("%s", code).isEqualTo(model.contains(code));
  }

  private boolean isBitmap() {
    return set[0] % 32 == 0;
  }
}
