package org.hornbridge.engine.memory.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.hornbridge.engine.memory.store.StoreFixtures.contents;
import static org.hornbridge.engine.memory.store.StoreFixtures.memory;

import com.google.common.primitives.Ints;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class BackendLookupCacheTest {
  @ParameterizedTest
  @EnumSource(CodeDistribution.class)
  void keepsTheRowsOfEachKeyEvenIfThereAreNone(CodeDistribution codes) {
    for (int keyWidth = 1; keyWidth <= 2; keyWidth++) {
      Random random = new Random(keyWidth);
      int[] positions = RowStore.identityPositions(keyWidth);
      BackendLookupCache fetched = new BackendLookupCache(keyWidth, 2, memory());
      Map<List<Integer>, List<List<Integer>>> model = new HashMap<>();
      for (int step = 0; step < 600; step++) {
        int[] key = codes.row(random, step, keyWidth);
        if (model.containsKey(Ints.asList(key))) {
          continue;
        }
        assertThat(fetched.find(key, positions)).isEqualTo(KeyMap.ABSENT);
        List<List<Integer>> rows = new ArrayList<>();
        for (int left = random.nextInt(4); left > 0; left--) {
          fetched.rows().add(step, left);
          rows.add(List.of(step, left));
        }
        assertThat(fetched.add(key, positions)).isEqualTo(model.size());
        model.put(Ints.asList(key), rows);
      }
      List<List<Integer>> all = contents(fetched.rows());
      model.forEach(
          (key, rows) -> {
            int number = fetched.find(Ints.toArray(key), positions);
            assertThat(all.subList(fetched.start(number), fetched.start(number + 1)))
                .isEqualTo(rows);
          });
    }
  }
}
