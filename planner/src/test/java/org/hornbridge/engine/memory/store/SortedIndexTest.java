package org.hornbridge.engine.memory.store;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.LongStream;
import org.hornbridge.budget.MemoryAccount;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SortedIndexTest {
  private static final int[] KEY = {0};

  private final MemoryAccount memory = StoreFixtures.memory();
  private final ValueDictionary dictionary = new ValueDictionary(memory);
  private final MemoryTable table = MemoryTable.of(new RowStore(4, memory), memory);
  private final Random random = new Random(1);

  /**
   * A row is a key, two values and its own number. A scale above 1 puts the values in the
   * dictionary.
   */
  @ParameterizedTest
  @CsvSource({"1, 1", "-1, 1", "1, 4000000000", "-1, 4000000000"})
  void findsTheRowsWithinLimitsAsATableGrows(int sign, long scale) {
    SortedIndex index =
        table.sortedIndex(
            "shape", new SortedIndex.Layout(List.of(0), List.of(3), sign), dictionary);
    List<long[]> model = new ArrayList<>();
    for (int count : new int[] {1, 300, 0, 40, 7, 1, 1, 500}) {
      for (int i = 0; i < count; i++) {
        long[] row = {random.nextInt(3), draw(scale), draw(scale), model.size()};
        table
            .rows()
            .add(
                LongStream.of(row).mapToInt(dictionary::encode).toArray(),
                RowStore.identityPositions(4));
        model.add(row);
      }
      table.advance();
      index.update(table.visible(), row -> System.arraycopy(row, 1, row, 4, 2));
      for (int i = 0; i < 60; i++) {
        int key = random.nextInt(3);
        long lower = draw(scale);
        long limit = draw(scale);
        boolean strictly = random.nextBoolean();
        int least = strictly ? 1 : 0;
        assertThat(search(index, key, lower, limit, strictly, random.nextBoolean()))
            .containsExactlyInAnyOrderElementsOf(
                model.stream()
                    .filter(
                        row ->
                            row[0] == key
                                && row[1] - lower >= least
                                && sign * (row[2] - limit) >= least)
                    .map(row -> (int) row[3])
                    .toList());
      }
    }
    assertThat(index.runs()).hasSize(1);
  }

  @Test
  void leavesOutRowsWithNull() {
    table.rows().add(new int[] {0, ValueCodes.NULL, 5, 0}, RowStore.identityPositions(4));
    table.rows().add(new int[] {0, 5, ValueCodes.NULL, 1}, RowStore.identityPositions(4));
    table.rows().add(new int[] {0, 5, 5, 2}, RowStore.identityPositions(4));
    SortedIndex index =
        table.sortedIndex("shape", new SortedIndex.Layout(List.of(0), List.of(3), -1), dictionary);
    index.update(3, row -> System.arraycopy(row, 1, row, 4, 2));
    assertThat(search(index, 0, -9, 9, false, false)).containsExactly(2);
  }

  private long draw(long scale) {
    return (random.nextInt(50) - 25) * scale;
  }

  private List<Integer> search(
      SortedIndex index, int key, long lower, long limit, boolean strictly, boolean backwards) {
    List<Integer> found = new ArrayList<>();
    int group = index.find(new int[] {key}, KEY);
    for (SortedIndex.Run run : group == KeyMap.ABSENT ? List.<SortedIndex.Run>of() : index.runs()) {
      int to = run.start(group + 1);
      int from = run.search(run.start(group), to, dictionary.encode(lower), strictly);
      for (int entry;
          (entry = run.nextReaching(from, to, dictionary.encode(limit), strictly, backwards))
              >= 0; ) {
        int[] payload = new int[1];
        run.copyPayload(entry, payload, KEY);
        found.add(payload[0]);
        from = backwards ? from : entry + 1;
        to = backwards ? entry : to;
      }
    }
    return found;
  }
}
