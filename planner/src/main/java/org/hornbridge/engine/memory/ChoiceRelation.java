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
  private final RowSet offers;
  private final List<int[]> keyColumns;
  private final List<KeyMap> taken;
  private int decided;

  ChoiceRelation(
      int width, MergePolicy.Choice choice, ValueDictionary dictionary, MemoryAccount memory) {
    this.dictionary = dictionary;
    this.total = MemoryTable.distinct(width, memory);
    this.offers = RowSet.of(width, memory);
    this.keyColumns = choice.keys().stream().map(Ints::toArray).toList();
    this.taken = keyColumns.stream().map(key -> KeyMap.of(key.length, memory)).toList();
  }

  @Override
  public void add(int[] values, int[] positions) {
    offers.add(values, positions);
  }

  @Override
  public boolean advance() {
    int[] row = new int[total.width()];
    int[] inOrder = RowStore.inOrder(row.length);
    for (int candidate :
        IntStream.range(decided, offers.rows().size()).boxed().sorted(this::compare).toList()) {
      offers.rows().copy(candidate, row);
      if (IntStream.range(0, taken.size())
          .allMatch(key -> taken.get(key).find(row, keyColumns.get(key)) == KeyMap.ABSENT)) {
        IntStream.range(0, taken.size())
            .forEach(key -> taken.get(key).intern(row, keyColumns.get(key)));
        total.set().add(row, inOrder);
      }
    }
    decided = offers.rows().size();
    return total.advance();
  }

  private int compare(int left, int right) {
    int order = 0;
    for (int column = 0; column < total.width() && order == 0; column++) {
      order = dictionary.compare(offers.rows().get(left, column), offers.rows().get(right, column));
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
  public boolean ignoresRepeats() {
    return true;
  }

  @Override
  public long taken() {
    return offers.rows().size();
  }
}
