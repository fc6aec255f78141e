package org.hornbridge.engine.memory;

import com.google.common.primitives.Ints;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntBinaryOperator;
import java.util.function.IntUnaryOperator;
import org.hornbridge.algebra.MergePolicy;
import org.hornbridge.budget.MemoryAccount;
import org.hornbridge.engine.memory.join.EncodedRowSink;
import org.hornbridge.engine.memory.store.GroupAccumulators;
import org.hornbridge.engine.memory.store.KeyMap;
import org.hornbridge.engine.memory.store.MemoryTable;
import org.hornbridge.engine.memory.store.RowStore;
import org.hornbridge.engine.memory.store.SingleKeyMap;
import org.hornbridge.engine.memory.store.ValueDictionary;
import org.hornbridge.value.Type;
import org.jspecify.annotations.Nullable;

/**
 * A relation with one row for each key, whose other columns are merged by a lattice function such
 * as min. In those columns, the table that steps read holds the key's number in place of a value,
 * so its indexes stay valid as the values improve.
 */
final class LatticeRelation implements RecursiveRelation, EncodedRowSink {
  private final MemoryAccount memory;
  private final int[] keyColumns;
  private final int[] valueColumns;
  private final IntBinaryOperator[] latticeJoins;
  private final KeyMap keys;
  private final MemoryTable total;
  private final MemoryTable delta;
  private final int[] identity;
  private final int[] row;
  private final BitSet isChanged = new BitSet();

  /** The values that this round reads, and the best that it has found, by key and column. */
  private int[] current;

  private int[] best;
  private int[] changedKeys;
  private int changedCount;
  private long improvements;

  private int[] prefetched = {};

  LatticeRelation(
      List<Type> types,
      MergePolicy.Lattice lattice,
      ValueDictionary dictionary,
      MemoryAccount memory) {
    this.memory = memory;
    this.keyColumns = Ints.toArray(lattice.keys(types.size()));
    this.valueColumns = Ints.toArray(lattice.columns().keySet());
    this.latticeJoins =
        lattice.columns().entrySet().stream()
            .map(
                column ->
                    GroupAccumulators.latticeJoin(
                        column.getValue(), types.get(column.getKey()), dictionary))
            .toArray(IntBinaryOperator[]::new);
    this.keys = KeyMap.of(keyColumns.length, memory);
    this.total = MemoryTable.of(new RowStore(types.size(), memory), memory);
    this.delta = MemoryTable.of(new RowStore(types.size(), memory), memory);
    this.identity = RowStore.identityPositions(types.size());
    this.row = new int[types.size()];
    this.current = memory.allocateInts(valueColumns.length);
    this.best = memory.allocateInts(valueColumns.length);
    this.changedKeys = memory.allocateInts(1);
  }

  @Override
  public void add(int[] values, int[] positions) {
    for (int column = 0; column < row.length; column++) {
      row[column] = values[positions[column]];
    }
    int key = keys.intern(row, keyColumns);
    int at = key * valueColumns.length;
    boolean isNew = key == total.rows().size();
    if (at == best.length) {
      best = memory.grow(best, 2L * at);
      current = memory.grow(current, 2L * at);
      changedKeys = memory.grow(changedKeys, 2L * key);
    }
    boolean improved = isNew;
    for (int i = 0; i < valueColumns.length; i++) {
      int candidate = row[valueColumns[i]];
      int joined = isNew ? candidate : latticeJoins[i].applyAsInt(best[at + i], candidate);
      improved |= joined != best[at + i];
      best[at + i] = joined;
      row[valueColumns[i]] = key;
    }
    if (isNew) {
      total.rows().add(row, identity);
    }
    if (improved && !isChanged.get(key)) {
      isChanged.set(key);
      changedKeys[changedCount++] = key;
      improvements++;
    }
  }

  @Override
  public void prefetch(int[] flat, int from, int to) {
    if (!(keys instanceof SingleKeyMap single)) {
      return;
    }
    int count = (to - from) / row.length;
    prefetched = prefetched.length < count ? new int[count] : prefetched;
    for (int i = 0, at = from + keyColumns[0]; i < count; i++, at += row.length) {
      prefetched[i] = single.find(flat[at]);
    }
    for (int i = 0; i < count; i++) {
      prefetched[i] = best[Math.max(0, prefetched[i]) * valueColumns.length];
    }
  }

  @Override
  public boolean advance() {
    total.advance();
    delta.clear();
    for (int i = 0; i < changedCount; i++) {
      int at = changedKeys[i] * valueColumns.length;
      System.arraycopy(best, at, current, at, valueColumns.length);
      isChanged.clear(changedKeys[i]);
      delta.rows().add(fullRow(changedKeys[i]), identity);
    }
    changedCount = 0;
    return delta.advance();
  }

  @Override
  public MemoryTable finish() {
    RowStore rows = new RowStore(row.length, memory);
    for (int key = 0; key < keys.size(); key++) {
      rows.add(fullRow(key), identity);
    }
    return MemoryTable.of(rows, memory);
  }

  private int[] fullRow(int key) {
    total.rows().copy(key, row);
    for (int i = 0; i < valueColumns.length; i++) {
      row[valueColumns[i]] = current[key * valueColumns.length + i];
    }
    return row;
  }

  @Override
  public @Nullable IntUnaryOperator indirection(int column) {
    int i = Ints.indexOf(valueColumns, column);
    return i < 0 ? null : key -> current[key * valueColumns.length + i];
  }

  @Override
  public MemoryTable total() {
    return total;
  }

  @Override
  public MemoryTable delta() {
    return delta;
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
    return improvements;
  }
}
