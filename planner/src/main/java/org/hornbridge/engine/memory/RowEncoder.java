package org.hornbridge.engine.memory;

import java.util.BitSet;
import org.hornbridge.engine.memory.join.EncodedRowSink;
import org.hornbridge.engine.memory.join.JoinContext;
import org.hornbridge.engine.memory.store.RowStore;
import org.hornbridge.engine.memory.store.ValueCodes;
import org.hornbridge.engine.memory.store.ValueDictionary;
import org.hornbridge.value.RowSink;
import org.jspecify.annotations.Nullable;

/** Encodes the rows that a backend or a procedure gives. */
final class RowEncoder implements RowSink {
  private static final int ROWS_BETWEEN_POLLS = 1 << 10;

  private final JoinContext context;
  private final ValueDictionary dictionary;
  private final EncodedRowSink sink;
  private final BitSet seenSymbols;
  private int count;
  private final int[] row;
  private final int[] positions;

  /** {@code seenSymbols} holds the dictionary entries that have been given as symbols so far. */
  RowEncoder(int width, EncodedRowSink sink, JoinContext context, BitSet seenSymbols) {
    this.seenSymbols = seenSymbols;
    this.context = context;
    this.dictionary = context.dictionary();
    this.sink = sink;
    this.row = new int[width];
    this.positions = RowStore.identityPositions(width);
  }

  @Override
  public void putInteger(int column, long value) {
    row[column] = dictionary.encode(value);
  }

  @Override
  public void put(int column, @Nullable Object value) {
    row[column] = dictionary.encode(value);
  }

  @Override
  public boolean putSymbol(int column, String text) {
    row[column] = dictionary.encode(text);
    int entry = ValueCodes.entryOf(row[column]);
    boolean isNew = !seenSymbols.get(entry);
    seenSymbols.set(entry);
    return isNew;
  }

  @Override
  public void endRow() {
    sink.add(row, positions);
    if (++count % ROWS_BETWEEN_POLLS == 0) {
      context.poll();
    }
  }
}
