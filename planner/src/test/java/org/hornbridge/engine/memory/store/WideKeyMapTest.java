package org.hornbridge.engine.memory.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.hornbridge.engine.memory.store.StoreFixtures.contents;
import static org.hornbridge.engine.memory.store.StoreFixtures.memory;
import static org.hornbridge.engine.memory.store.StoreFixtures.pick;
import static org.hornbridge.engine.memory.store.StoreFixtures.reversed;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class WideKeyMapTest {
  @ParameterizedTest
  @EnumSource(CodeDistribution.class)
  void numbersKeysInTheOrderTheyAreFirstSeen(CodeDistribution codes) {
    for (int width : new int[] {0, 2, 5}) {
      Random random = new Random(width);
      WideKeyMap map = new WideKeyMap(width, memory());
      Map<List<Integer>, Integer> model = new LinkedHashMap<>();
      List<int[]> added = new ArrayList<>();
      int[] positions = reversed(width);
      for (int step = 0; step < 1500; step++) {
        int[] values =
            step % 4 == 3 ? added.get(random.nextInt(step)) : codes.row(random, step, width + 1);
        List<Integer> key = pick(values, positions);
        assertThat(map.find(values, positions)).isEqualTo(model.getOrDefault(key, KeyMap.ABSENT));
        model.putIfAbsent(key, model.size());
        assertThat(map.intern(values, positions)).isEqualTo(model.get(key));
        added.add(values);
      }
      assertThat(map.size()).isEqualTo(model.size());
      assertThat(contents(map.keys())).isEqualTo(List.copyOf(model.keySet()));
    }
  }

  /** Among 300,000 random keys, about ten pairs share a 32-bit hash. */
  @Test
  void tellsApartKeysWhoseHashesCollide() {
    int[] seconds = new Random(1).ints(300_000).toArray();
    int[] positions = {0, 1};
    WideKeyMap map = new WideKeyMap(2, memory());
    IntStream.range(0, seconds.length)
        .forEach(i -> map.intern(new int[] {i, seconds[i]}, positions));
    assertThat(IntStream.range(0, seconds.length))
        .allMatch(i -> map.find(new int[] {i, seconds[i]}, positions) == i);
  }
}
