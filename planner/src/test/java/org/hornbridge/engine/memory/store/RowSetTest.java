package org.hornbridge.engine.memory.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.hornbridge.engine.memory.store.StoreFixtures.contents;
import static org.hornbridge.engine.memory.store.StoreFixtures.memory;
import static org.hornbridge.engine.memory.store.StoreFixtures.pick;
import static org.hornbridge.engine.memory.store.StoreFixtures.reversed;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class RowSetTest {
  static Stream<Arguments> widthsAndCodes() {
    return Stream.of(0, 1, 2, 3, 7)
        .flatMap(width -> Stream.of(CodeDistribution.values()).map(c -> Arguments.of(width, c)));
  }

  @ParameterizedTest
  @MethodSource("widthsAndCodes")
  void agreesWithLinkedHashSet(int width, CodeDistribution codes) {
    Random random = new Random(width);
    RowSet set = RowSet.of(width, memory());
    Set<List<Integer>> model = new LinkedHashSet<>();
    List<int[]> added = new ArrayList<>();
    int[] positions = reversed(width);
    for (int step = 0; step < 6000; step++) {
      int[] values = codes.row(random, step, width + 1);
      if (step % 3 == 2) {
        // An earlier row, with at most one column changed.
        values = added.get(random.nextInt(added.size())).clone();
        values[random.nextInt(width + 1)] = codes.draw(random, step);
      }
      assertThat(set.contains(values, positions)).isEqualTo(!model.add(pick(values, positions)));
      set.add(values, positions);
      added.add(values);
    }
    assertThat(added).allMatch(values -> set.contains(values, positions));
    assertThat(contents(set.rows())).isEqualTo(List.copyOf(model));
  }

  @ParameterizedTest
  @MethodSource("widthsAndCodes")
  void findsExactlyTheRowsOfACompleteStore(int width, CodeDistribution codes) {
    Random random = new Random(width);
    RowStore rows = new RowStore(width, memory());
    int[] positions = RowStore.identityPositions(width);
    for (int step = 0; step < 5000; step++) {
      rows.add(codes.row(random, step, width), positions);
    }
    Set<List<Integer>> model = new HashSet<>(contents(rows));
    RowSet set = RowSet.over(rows, memory());
    int[] probe = new int[width];
    for (int row = 0; row < rows.size(); row++) {
      rows.copy(row, probe);
      assertThat(set.contains(probe, positions)).isTrue();
      if (width > 0) {
        probe[row % width] = CodeDistribution.near(probe[row % width], random);
      }
      set.prefetch(probe, 0, width, width, positions);
      assertThat(set.contains(probe, positions)).isEqualTo(model.contains(pick(probe, positions)));
    }
  }

  /** The varying position may feed any number of columns, including none. */
  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3})
  void addsARowForEachCodeInARange(int width) {
    Random random = new Random(width);
    RowSet set = RowSet.of(width, memory());
    Set<List<Integer>> model = new LinkedHashSet<>();
    for (int step = 0; step < 300; step++) {
      int[] values = random.ints(3, 0, 10).toArray();
      int[] positions = random.ints(width, 0, 3).toArray();
      int varying = random.nextInt(3);
      int[] codes = CodeDistribution.DENSE.row(random, step, 30);
      int from = random.nextInt(10);
      int to = from + random.nextInt(20);
      set.addEach(values.clone(), positions, varying, codes, from, to);
      for (int i = from; i < to; i++) {
        values[varying] = codes[i];
        model.add(pick(values, positions));
      }
    }
    assertThat(contents(set.rows())).isEqualTo(List.copyOf(model));
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3})
  void prefetchingAddsNothing(int width) {
    RowSet set = RowSet.of(width, memory());
    int[] flat = CodeDistribution.EXTREME.row(new Random(1), 0, 60);
    set.prefetch(flat, 0, flat.length, width, RowStore.identityPositions(width));
    assertThat(set.rows().size()).isZero();
    assertThat(set.contains(flat, RowStore.identityPositions(width))).isFalse();
  }
}
