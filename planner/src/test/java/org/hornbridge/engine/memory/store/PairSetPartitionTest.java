package org.hornbridge.engine.memory.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.hornbridge.engine.memory.store.StoreFixtures.contents;
import static org.hornbridge.engine.memory.store.StoreFixtures.memory;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class PairSetPartitionTest {
  private static final int[] BOTH = {0, 1};

  static Stream<Arguments> countsAndCodes() {
    return Stream.of(1, 2, 5)
        .flatMap(count -> Stream.of(CodeDistribution.values()).map(c -> Arguments.of(count, c)));
  }

  @ParameterizedTest
  @MethodSource("countsAndCodes")
  void addsTheSameRowsInTheSameOrderAsOneThread(int count, CodeDistribution codes) {
    Random random = new Random(count);
    RowSet set = RowSet.of(2, memory());
    PairSetPartition[] partitions = new PairSetPartition[count];
    Arrays.setAll(partitions, number -> new PairSetPartition(set, number, count));
    Set<List<Integer>> model = new LinkedHashSet<>();
    // In the first batch every first code is new. Later ones mix new and known codes.
    for (int batch = 0; batch < 3; batch++) {
      List<int[]> chunks = new ArrayList<>();
      for (int pairs : new int[] {700, 0, 1, 300}) {
        // The first pair of each array lies outside the range to insert.
        int[] flat = new int[2 + 2 * pairs];
        for (int at = 0; at < flat.length; at += 2) {
          flat[at] = codes.draw(random, at + 200 * batch);
          flat[at + 1] = random.nextInt(12) * 1000;
          if (at > 0) {
            model.add(List.of(flat[at], flat[at + 1]));
          }
        }
        chunks.add(flat);
      }
      Stream.of(partitions).parallel().forEach(partition -> insert(partition, chunks));
      PairSetPartition.merge(partitions);
      assertThat(contents(set.rows())).isEqualTo(List.copyOf(model));
    }
    assertThat(model).allMatch(pair -> set.contains(new int[] {pair.get(0), pair.get(1)}, BOTH));
  }

  private static void insert(PairSetPartition partition, List<int[]> chunks) {
    int place = 0;
    for (int[] flat : chunks) {
      partition.insert(flat, 2, flat.length, place);
      place += flat.length / 2 - 1;
    }
  }
}
