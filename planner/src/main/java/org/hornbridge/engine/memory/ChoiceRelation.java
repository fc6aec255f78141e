package org.hornbridge.engine.memory;

import com.google.common.primitives.Ints;
import java.util.List;
import java.util.stream.IntStream;
import org.hornbridge.algebra.MergePolicy;
import org.hornbridge.budget.MemoryAccount;
import org.hornbridge.engine.memory.join.EncodedRowSink;
import org.hornbridge.engine.memory.store.KeyMap;
import org.hornbridge.engine.memory.store.MemoryTable;
import org.hornbridge.engine.memory.store.RowSet;
import org.hornbridge.engine.memory.store.RowStore;
import org.hornbridge.engine.memory.store.ValueDictionary;

/**
 * A relation with a choice constraint: no two rows share a key. When a round ends, it takes that
 * round's candidate rows in ascending order, and skips any whose key is taken.
 */
final class ChoiceRelation implements RecursiveRelation, EncodedRowSink {
  private final ValueDictionary dictionary;
  private final MemoryTable total;
  private final RowSet candidates;
  private final List<int[]> keyColumns;
  private final List<KeyMap> usedKeys;
  private int decidedCount;

  ChoiceRelation(
      int width, MergePolicy.Choice choice, ValueDictionary dictionary, MemoryAccount memory) {
    this.dictionary = dictionary;
    this.total = MemoryTable.distinct(width, memory);
    this.candidates = RowSet.of(width, memory);
    this.keyColumns = choice.keys().stream().map(Ints::toArray).toList();
    this.usedKeys = keyColumns.stream().map(key -> KeyMap.of(key.length, memory)).toList();
  }

  @Override
  public void add(int[] values, int[] positions) {
    candidates.add(values, positions);
  }

  @Override
  public boolean advance() {
    int[] row = new int[total.width()];
    int[] identity = RowStore.identityPositions(row.length);
    for (int candidate :
        IntStream.range(decidedCount, candidates.rows().size())
            .boxed()
            .sorted(this::compare)
            .toList()) {
      candidates.rows().copy(candidate, row);
      if (IntStream.range(0, usedKeys.size())
          .allMatch(key -> usedKeys.get(key).find(row, keyColumns.get(key)) == KeyMap.ABSENT)) {
        IntStream.range(0, usedKeys.size())
            .forEach(key -> usedKeys.get(key).intern(row, keyColumns.get(key)));
        total.set().add(row, identity);
      }
    }
    decidedCount = candidates.rows().size();
    return total.advance();
  }

  private int compare(int left, int right) {
    int order = 0;
    for (int column = 0; column < total.width() && order == 0; column++) {
      order =
          dictionary.compare(
              candidates.rows().get(left, column), candidates.rows().get(right, column));
    }
    return order;
  }

  @Override
  public MemoryTable total() {
    return total;
  }

  @Override
  public MemoryTable finish() {
    return total;
  }

  @Override
  public EncodedRowSink sink() {
    return this;
  }

  @Override
  public boolean ignoresDuplicates() {
    return true;
  }

  @Override
  public long acceptedRows() {
    return candidates.rows().size();
  }
}
